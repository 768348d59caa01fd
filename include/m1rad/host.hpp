// Radiation for a GRMHD code that keeps its own grid, loops and time step. See docs/hosts.md.
#pragma once

#if __cplusplus < 201703L && !(defined(_MSVC_LANG) && _MSVC_LANG >= 201703L)
#error "m1rad needs C++17. Use -std=c++17, or the C interface: m1rad/host/m1rad.h (docs/hosts.md)."
#else
#define M1RAD_HAS_CXX17

#include "m1rad/host/hide_macros.inc"
// The host's macros are out of sight from here.
#include "m1rad/host/batch.hpp"
#ifndef M1RAD_GPU_COMPILER  // a Block is for the CPU's own compiler
#include "m1rad/host/block/block.hpp"
#endif
#include "m1rad/host/block/pack.hpp"
#include "m1rad/host/photons.hpp"
#include "m1rad/host/viscous.hpp"
#include "m1rad/opacity/absorbing.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "m1rad/opacity/function.hpp"
#include "m1rad/opacity/joined.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/opacity/simple.hpp"
#include "m1rad/opacity/synchrotron.hpp"
#include "m1rad/opacity/table.hpp"
#include "m1rad/version.hpp"
// And from here they are back.
#include "m1rad/host/restore_macros.inc"
#endif

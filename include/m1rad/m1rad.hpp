// The Solver with its policies and diagnostics. Host codes include m1rad/host.hpp instead, and
// files are in m1rad/io/.
#pragma once

#include "m1rad/diagnostics/layers.hpp"
#include "m1rad/diagnostics/optical_depth.hpp"
#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/absorbing.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "m1rad/opacity/function.hpp"
#include "m1rad/opacity/joined.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/opacity/simple.hpp"
#include "m1rad/opacity/synchrotron.hpp"
#include "m1rad/opacity/table.hpp"
#include "m1rad/solver/solver.hpp"
#include "m1rad/source/analytic.hpp"
#include "m1rad/source/explicit.hpp"
#include "m1rad/version.hpp"

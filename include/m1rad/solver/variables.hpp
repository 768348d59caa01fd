// What a Solver may evolve. Each part is described in its own header.
#pragma once

#include "m1rad/scheme/field/magnetic_field.hpp"
#include "m1rad/scheme/fixed_gas.hpp"
#include "m1rad/scheme/system.hpp"
#include "m1rad/scheme/tracers.hpp"
#include "m1rad/scheme/viscous_light.hpp"

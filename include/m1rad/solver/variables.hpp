// What a Solver may evolve. Each part is described in its own header.
#pragma once

#include "m1rad/scheme/field/dynamo.hpp"
#include "m1rad/scheme/field/magnetic_field.hpp"
#include "m1rad/scheme/fixed_gas.hpp"
#include "m1rad/scheme/light/photon_number.hpp"
#include "m1rad/scheme/light/viscous_light.hpp"
#include "m1rad/scheme/system.hpp"
#include "m1rad/scheme/tracers.hpp"

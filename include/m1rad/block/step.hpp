// The parameters of a stage that the passes read.
#pragma once

#include "m1rad/scheme/field/ceilings.hpp"
#include "m1rad/scheme/repairs/switches.hpp"

namespace m1rad::detail {

// A row of an integrator's table: see solver/integrators.hpp.
struct Stage {
  double keep, add, carry, implicit;
  double time;  // of U, in steps
};

// A stage of a particular step. By default it is all of one Euler step.
struct StageStep : Stage {
  StageStep(const Stage& stage = {0, 1, 0, 1, 1})  // NOLINT(google-explicit-constructor)
      : Stage(stage) {}

  int number = 0;
  bool last = true;
  double dt = 0;
};

struct Limits {
  double lorentz_ceiling = 0;
  FieldCeilings field_ceilings{};
  double cold_threshold = 1;
  Repairs repairs{};
};

}  // namespace m1rad::detail

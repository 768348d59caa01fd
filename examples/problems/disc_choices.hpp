// What a user chooses of either magnetised torus.
#pragma once

#include "m1rad/problems/field_loops.hpp"

namespace problems {

struct DiscChoices {
  bool mad = false;
  double tilt = 0;         // degrees
  bool coarsened = false;  // in phi, toward the poles

  [[nodiscard]] m1rad::Tilt axis() const { return {tilt * std::numbers::pi / 180}; }
};

}  // namespace problems

// What a user chooses of either magnetised torus.
#pragma once

#include "m1rad/problems/field_loops.hpp"
#include "m1rad/solver/ledger.hpp"

namespace problems {

struct DiscChoices {
  bool mad = false;
  double tilt = 0;         // degrees
  bool coarsened = false;  // in phi, toward the poles
  int wedges = 1;          // of which the grid is one

  [[nodiscard]] m1rad::Tilt axis() const { return {tilt * std::numbers::pi / 180}; }

  [[nodiscard]] m1rad::Axis azimuth(int cells) const {
    return {cells, 0, 2 * std::numbers::pi / wedges, m1rad::Boundary::periodic,
            m1rad::Boundary::periodic};
  }

  // The flow of all wedges, from that of one.
  [[nodiscard]] m1rad::Flow whole(m1rad::Flow flow) const {
    m1rad::detail::for_each_flow([this](const char* /*name*/, double& x) { x *= wedges; }, flow);
    return flow;
  }
};

}  // namespace problems

// All that a Solver's next step depends on, for checkpoints: with these values, and the same
// Setup and initial state, a run goes on bit for bit.
#pragma once

#include <vector>

#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/variables.hpp"

namespace m1rad::detail {

struct Restart {
  // The names of the values of a cell: its primitives, and then its conserved variables in the
  // normal observer's frame. f = Fhat/Ehat, and s = p^(1/gamma).
  template <class AnySolver>
  static std::vector<std::string> names(const AnySolver& /*solver*/) {
    if constexpr (is_radiative<typename AnySolver::closure_type>) {
      return {"rho", "p",   "ux", "uy", "uz", "s",  "Ehat", "fx", "fy", "fz", "chi",
              "D",   "tau", "Sx", "Sy", "Sz", "sW", "E",    "Fx", "Fy", "Fz"};
    }
    return {"rho", "p", "ux", "uy", "uz", "s", "D", "tau", "Sx", "Sy", "Sz", "sW"};
  }

  // One value of a cell of the block, to read or, if the solver is not const, to write.
  template <class AnySolver>
  static auto& value(AnySolver& solver, int variable, const Index& cell) {
    auto& cells = solver.work_.start;
    auto& conserved = solver.work_.conserved;
    auto* found = cells.at(cell) + std::min(variable, cells.variables() - 1) * cells.pitch();
    int number = cells.variables();
    for_each_member(
        [&](auto& pack) {
          if (number++ == variable) found = &lane_in(pack, conserved.lane(cell));
        },
        conserved[cell]);
    return *found;
  }

  // Sets the clock and the ledger, to the same on every rank.
  template <class AnySolver>
  static void resume(AnySolver& solver, double time, std::int64_t steps, const Ledger& ledger) {
    solver.time_ = time;
    solver.steps_ = steps;
    solver.earlier_ = ledger;
    for (Tally& tally : solver.work_.tallies) tally = {};
  }
};

}  // namespace m1rad::detail

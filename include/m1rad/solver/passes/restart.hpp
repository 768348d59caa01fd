// All that a Solver's next step depends on, for checkpoints: with these values, and the same
// Setup and initial state, a run goes on bit for bit.
#pragma once

#include <vector>

#include "m1rad/solver/mesh/stored.hpp"
#include "m1rad/solver/passes/accounts.hpp"

namespace m1rad::detail {

// flow(axis, layer).member, as ["member_axis"][layer]. One that a file lacks is resumed as 0.
using Flows = std::map<std::string, std::vector<double>>;

struct Restart {
  template <class AnySolver>
  static const auto& system(const AnySolver& solver) {
    return solver.stepper_.system;
  }

  // The GridState, to read or, if the solver is not const, to write.
  template <class AnySolver>
  static auto& state(AnySolver& solver) {
    return solver.stepper_.start;
  }

  // The flows through all layers of faces. It is collective, with one sum for each list.
  template <class AnySolver>
  static Flows flows(const AnySolver& solver) {
    const Domain& domain = solver.domain();
    Flows all;
    for (const int d : domain.directions) {
      std::vector<Flow> parts = solver.saved_flows_[d];
      const bool saved = !parts.empty();
      parts.resize(domain.grid[d].cells + 1);
      for (int layer = domain.block.lower[d]; !saved && layer <= domain.block.upper[d]; ++layer)
        parts[layer] = solver.own_flow(d, layer);
      const auto list = [&](const char* name) -> auto& {
        return all[fmt::format("{}_{}", name, d)];
      };
      for (const Flow& part : parts)
        for_each_flow(part, [&](const char* name, double x) { list(name).push_back(x); });
      if (!saved)
        for_each_flow(parts[0],
                      [&](const char* name, double) { domain.ranks.sum_each(list(name)); });
    }
    return all;
  }

  // Makes `flow` answer with these until the next step.
  template <class AnySolver>
  static void resume_flows(AnySolver& solver, Flows all) {
    for (const int d : Directions(solver.grid())) {
      std::vector<Flow>& saved = solver.saved_flows_[d];
      saved.resize(solver.grid()[d].cells + 1);
      for (std::size_t layer = 0; layer < saved.size(); ++layer) {
        for_each_flow(saved[layer], [&](const char* name, double& x) {
          const std::vector<double>& list = all[fmt::format("{}_{}", name, d)];
          x = layer < list.size() ? list[layer] : 0;
        });
      }
    }
  }

  // Sets the clock and the ledger, to the same on every rank.
  template <class AnySolver>
  static void resume(AnySolver& solver, double time, std::int64_t steps, const Ledger& ledger) {
    solver.time_ = time;
    solver.steps_ = steps;
    solver.earlier_ = ledger;
    for (StripLedger& strip : solver.stepper_.ledgers) strip = {};
  }
};

}  // namespace m1rad::detail

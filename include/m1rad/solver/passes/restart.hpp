// All that a Solver's next step depends on, for checkpoints: with these values, and the same
// Setup and initial state, a run goes on bit for bit.
#pragma once

#include <vector>

#include "m1rad/solver/mesh/stored.hpp"
#include "m1rad/solver/passes/accounts.hpp"

namespace m1rad::detail {

// flow(axis, layer).member, as ["member_axis"][layer]. One that a file lacks is resumed as 0.
using Flows = std::map<std::string, std::vector<double>>;

// The same as [axis][layer].
using LayerFlows = std::array<std::vector<Flow>, 3>;

inline std::string list_name(const char* member, int axis) {
  return fmt::format("{}_{}", member, axis);
}

inline Flows lists_of(const LayerFlows& flows) {
  Flows all;
  for (int d = 0; d < 3; ++d) {
    for (const Flow& flow : flows[d])
      for_each_flow(flow,
                    [&](const char* name, double x) { all[list_name(name, d)].push_back(x); });
  }
  return all;
}

inline LayerFlows layers_of(const Grid& grid, Flows all) {
  LayerFlows flows;
  for (const int d : Directions(grid)) {
    flows[d].resize(grid[d].cells + 1);
    for (std::size_t layer = 0; layer < flows[d].size(); ++layer) {
      for_each_flow(flows[d][layer], [&](const char* name, double& x) {
        const std::vector<double>& list = all[list_name(name, d)];
        x = layer < list.size() ? list[layer] : 0;
      });
    }
  }
  return flows;
}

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
    if (solver.saved_flows_) return lists_of(*solver.saved_flows_);
    LayerFlows parts;
    for (const int d : domain.directions) {
      parts[d].resize(domain.grid[d].cells + 1);
      for (int layer = domain.block.lower[d]; layer <= domain.block.upper[d]; ++layer)
        parts[d][layer] = solver.own_flow(d, layer);
    }
    Flows all = lists_of(parts);
    for (auto& [name, list] : all) domain.ranks.sum_each(list);
    return all;
  }

  // Makes `flow` answer with these until the next step.
  template <class AnySolver>
  static void resume_flows(AnySolver& solver, const Flows& all) {
    solver.saved_flows_ = layers_of(solver.grid(), all);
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

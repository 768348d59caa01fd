// All that a Solver's next step depends on, for checkpoints: with these values, and the same
// Setup and initial state, a run goes on bit for bit.
#pragma once

#include <vector>

#include "m1rad/solver/mesh/stored.hpp"
#include "m1rad/solver/passes/accounts.hpp"

namespace m1rad::detail {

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

  // The flows through all layers of faces. It is collective, with one sum.
  template <class AnySolver>
  static LayerFlows flows(const AnySolver& solver) {
    if (solver.saved_flows_) return *solver.saved_flows_;
    const Domain& domain = solver.domain();
    LayerFlows flows;
    for (const int d : domain.directions) {
      flows[d].resize(domain.grid[d].cells + 1);
      for (int layer = domain.block.lower[d]; layer <= domain.block.upper[d]; ++layer)
        flows[d][layer] = solver.own_flow(d, layer);
    }
    std::vector<double> numbers = numbers_of(flows);
    domain.ranks.sum_each(numbers);
    for_each_number(flows, [sum = numbers.begin()](double& x) mutable { x = *sum++; });
    return flows;
  }

  // Makes `flow` answer with these until the next step.
  template <class AnySolver>
  static void resume_flows(AnySolver& solver, const LayerFlows& flows) {
    solver.saved_flows_ = flows;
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

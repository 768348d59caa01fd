// A flux that a leader takes back after its step has ended, so that its follower can fall back to
// first order. As with a loan, the cell's conserved variables change at once, and its state in the
// next step.
#pragma once

#include "m1rad/solver/mesh/stored.hpp"
#include "m1rad/solver/passes/accounts.hpp"

namespace m1rad::detail {

// The share of its mass, its energies and all else that is positive, that a cell must keep.
inline constexpr double least_kept = 0.25;

template <class Conserveds>
bool can_bear(const Conserveds& before, const Conserveds& after) {
  bool bears = after.gas.energy >= least_kept * before.gas.energy;
  for_each_variable(
      [&bears](const Variable& variable, double x, double y) {
        bears = bears && (!variable.positive || y >= least_kept * x);
      },
      before, after);
  return bears;
}

// Gives the cell at one end of a row a further `inflow` along the first axis, for a time dt, if it
// can bear that. At an end of the grid, which is then periodic, the ledger has it too.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE bool take_inflow(const AnySystem& system, const AnyMesh& mesh, Index cell,
                                bool upper, const Conserved<AnySystem, double>& inflow, double dt,
                                GridState<AnySystem>& state, StripLedger& ledger) {
  const Domain& domain = mesh.domain;
  cell[0] = upper ? domain.block.upper[0] - 1 : domain.block.lower[0];
  const int lane = state.conserved.lane(cell);
  Conserved<AnySystem, Pack> rate;
  for_each_member([&](Pack& to, double x) { to = domain.inverse_spacing[0] * x; }, rate, inflow);
  const Conserved<AnySystem, double> before = state.conserved.get(cell);
  Conserved<AnySystem, double> change{};
  get_lane(change_over(dt, system, mesh, shifted(cell, 0, -lane), rate), lane, change);
  if (!can_bear(before, before + change)) return false;
  state.conserved.set(cell, before + change);
  restore_unstored(system, state, cell);
  if (domain.at_edge(0, upper)) {
    const double scale = dt * domain.cell_volume() * domain.inverse_spacing[0];
    ledger.inflow[0][upper ? 1 : 0].mass += scale * inflow.gas.mass;
    ledger.inflow[0][upper ? 1 : 0].energy += scale * total_four_momentum(system, inflow).energy;
  }
  return true;
}

}  // namespace m1rad::detail

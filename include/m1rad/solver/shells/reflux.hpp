// A flux that a leader takes back after its step has ended, so that its follower can fall back to
// first order. The cell's conserved variables change at once, and so does its density, or the next
// step's fluxes could take more mass than it has. The rest of its state follows in that step.
#pragma once

#include "m1rad/solver/mesh/stored.hpp"
#include "m1rad/solver/passes/accounts.hpp"

namespace m1rad::detail {

// The share of its mass, its energies and all else that is positive, that a cell must keep.
inline constexpr double least_kept = 0.25;

// The largest share of a change that leaves it so much.
template <class Conserveds>
double bearable_share(const Conserveds& before, const Conserveds& change) {
  double share = 1;
  const auto limit = [&share](double has, double gain) {
    const double spare = (1 - least_kept) * std::max(has, 0.0);
    if (-gain > spare) share = std::min(share, spare / -gain);
  };
  limit(before.gas.energy, change.gas.energy);
  for_each_variable(
      [&limit](const Variable& variable, double has, double gain) {
        if (variable.positive) limit(has, gain);
      },
      before, change);
  return share;
}

// Gives the cell at one end of a row a further `inflow` along the first axis, for a time dt, as far
// as it can bear that, and returns the share. At an end of the grid, which is then periodic, the
// ledger has it too.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE double take_inflow(const AnySystem& system, const AnyMesh& mesh, Index cell,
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
  const double share = bearable_share(before, change);
  state.conserved.set(cell, before + share * change);
  auto primitives = state.cells.get(cell);
  primitives.gas.rho *= 1 + share * change.gas.mass / before.gas.mass;
  state.cells.set(cell, primitives);
  restore_unstored(system, state, cell);
  if (domain.at_edge(0, upper)) {
    const double scale = share * dt * domain.cell_volume() * domain.inverse_spacing[0];
    ledger.inflow[0][upper ? 1 : 0].mass += scale * inflow.gas.mass;
    ledger.inflow[0][upper ? 1 : 0].energy += scale * total_four_momentum(system, inflow).energy;
  }
  return share;
}

}  // namespace m1rad::detail

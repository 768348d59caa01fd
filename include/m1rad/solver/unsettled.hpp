// A pack of cells after a stage's fluxes and sources, ready for the exchange.
#pragma once

#include "m1rad/solver/settle.hpp"
#include "m1rad/solver/workspace.hpp"

namespace m1rad::detail {

// A stage of a particular step.
struct StageStep {
  Stage stage;
  int number;
  bool last;
  double dt;
};

// U0 - dt div Phi, in the normal frame.
template <class Work, class Closure = typename Work::Closure>
Conserved<Closure, Pack> transported(const Work& work, const Index& first, double dt) {
  auto rate = filled<Conserved<Closure, Pack>>(Pack(0.0));
  if constexpr (!Work::Space::flat) rate = work.source[first];
  const auto add_along = [&](int d) {
    if (!work.domain.grid.evolves(d)) return;
    const auto& Phi = work.flux[d];
    rate = rate +
           Pack(work.domain.inverse_spacing[d]) * (Phi[first] - Phi.template beside<1>(first, d));
  };
  add_along(0), add_along(1), add_along(2);
  Pack weight(dt);
  if constexpr (!Work::Space::flat) {
    const CellGeometry<Pack>& at = work.geometry.cells[first];
    rate = converted<Closure, Pack>(
        rate, [&at](const auto& row, const Pack& mass) { return from_covariant(at, row, mass); });
    weight = weight * at.weight;
  }
  return work.conserved[first] + weight * rate;
}

template <class Closure>
struct Unsettled {
  unsigned lanes;                   // those to be settled
  Conserved<Closure, Pack> U;       // as transport left it
  Transfer<Closure, Pack> carried;  // the part of U that earlier stages' exchange gave
  ExchangeInput<Pack> input;
};

// A first-order cell takes the whole time up to this stage as one backward-Euler step.
template <class Work, class Closure = typename Work::Closure>
void gather(const Work& work, const StageStep& step, const Index& first, Unsettled<Closure>& cell) {
  const Mask<Pack> first_order = mask_of(work.marks[first][Event::first_order]);
  auto U = transported(work, first, step.dt);
  auto carried = filled<Transfer<Closure, Pack>>(Pack(0.0));
  if (step.number > 0) {
    carried = select(first_order, Pack(0.0), Pack(step.stage.carry)) *
              work.transfers[step.number - 1][first];
    U.entropy = U.entropy + carried.entropy;
    if constexpr (is_radiative<Closure>) {
      U.gas.energy = U.gas.energy + carried.handed.energy;
      U.gas.momentum = U.gas.momentum + carried.handed.momentum;
      U.radiation = U.radiation - carried.handed;
    }
  }
  cell.U = U;
  cell.carried = carried;
  cell.input.gas = U.gas;
  if constexpr (is_radiative<Closure>) {
    cell.input.radiation = U.radiation;
  } else {
    cell.input.radiation = {};
  }
  cell.input.guess = (step.number == 0 ? work.start : work.latest).load(first).state.gas;
  cell.input.dt = step.dt * select(first_order, Pack(step.stage.time), Pack(step.stage.implicit));
  if constexpr (!Work::Space::flat)
    cell.input.dt = cell.input.dt * work.geometry.cells[first].lapse;
}

// Gives the other lanes the first of these, so that they cost no further iteration.
M1RAD_NOINLINE inline void keep_only(unsigned lanes, ExchangeInput<Pack>& input) {
  const Mask<Pack> kept = mask_of(lanes);
  const auto fill = [&](Pack& x) {
    x = select(kept, x, Pack(lane_in(x, std::countr_zero(lanes))));
  };
  for_each_member(fill, input.gas);
  for_each_member(fill, input.radiation);
  for_each_member(fill, input.guess);
  fill(input.dt);
}

// Gives the cold lanes the energy that their entropy implies.
template <class Closure>
void heat_by_entropy(unsigned cold, const IdealGas& eos, Unsettled<Closure>& cell) {
  if (cold == 0) return;
  cell.input.gas.energy = energy_by_entropy(eos, cell.input, cell.U.entropy, mask_of(cold));
}

// The lanes whose radiation is unphysical where the gas is too thin to mend it. In an opaque cell
// |F| > E is routine before the exchange, which damps F.
template <class Work, class Closure = typename Work::Closure>
unsigned overshot_lanes(const Work& work, const Index& first, const Unsettled<Closure>& cell) {
  const Mask<Pack> thin = work.start.load(first).extinction * cell.input.dt < Pack(0.1);
  return bits_of(thin && !is_physical(M1{}, cell.input.radiation)) & cell.lanes;
}

inline ExchangeInput<double> lane_of(const ExchangeInput<Pack>& packs, int lane) {
  ExchangeInput<double> input{};
  get_lane(packs.gas, lane, input.gas);
  get_lane(packs.radiation, lane, input.radiation);
  get_lane(packs.guess, lane, input.guess);
  get_lane(packs.dt, lane, input.dt);
  return input;
}

}  // namespace m1rad::detail

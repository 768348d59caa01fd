// Where the energy equation cannot resolve the gas's heat, so that the entropy gives it instead.
#pragma once

#include "m1rad/solver/workspace.hpp"

namespace m1rad::detail {

// The gas `offset` cells along d from a pack, at the start of the step.
template <class Work>
GasState<Pack> gas_beside(const Work& work, const Index& first, int d, int offset) {
  return work.start.load(first, offset * work.start.stride(d)).state.gas;
}

// The least heat that the energy equation resolves. Its truncation error is a small part of the
// change in kinetic and potential energy across a cell's neighbours, and of the kinetic energy on
// the grid.
template <class Work>
Pack least_resolved_heat(const Work& work, const Index& first) {
  GasState<Pack> gas = gas_beside(work, first, 0, 0);
  Pack change(0.0);
  for (const int d : work.domain.directions) {
    change = change +
             abs(inner(gas.u, gas_beside(work, first, d, 1).u - gas_beside(work, first, d, -1).u));
    if constexpr (!Work::Space::flat) {
      const auto& faces = work.geometry.faces[d];
      change = change + 2 * abs(faces.template beside<1>(first, d).lapse - faces[first].lapse);
    }
  }
  Vec3<Pack> drift = gas.u;
  if constexpr (!Work::Space::flat) drift = drift - work.geometry.cells[first].shift;
  return work.setup.cold_threshold * gas.rho * min(change, norm2(drift)) / (1 + norm2(gas.u));
}

// The gas's heat, and the radiation's as far as it takes up an error in that: the gas sheds an
// excess at the rate 4 kappa J/heat, and has a cell's width to do so. The opacity law sees no
// gas in the lanes that are not `wanted`.
template <class Work>
Pack shared_heat(const Work& work, const Index& first, const Pack& heat, const Mask<Pack>& wanted) {
  auto P = work.start.load(first).state;
  P.gas.rho = select(wanted, P.gas.rho, Pack(0.0));
  const Pack width = work.geometry.width(work.domain, *work.domain.directions.begin(), first);
  const Pack depth =
      width * opacities(work.medium, P.gas.rho, P.gas.p / P.gas.rho, P.radiation.J).absorption;
  return heat + P.radiation.J * min(depth * (1 + 4 * P.radiation.J / heat), Pack(1.0));
}

// A shock may be near: the flow converges, and ln p bends by 3% within a cell of here, or u by 5%.
// Smooth infall does neither, however cold it is.
template <class Work>
Mask<Pack> may_shock(const Work& work, const Index& first) {
  Pack expansion(0.0);
  Mask<Pack> kinked(false);
  for (const int d : work.domain.directions) {
    const auto at = [&](int offset) { return gas_beside(work, first, d, offset); };
    const auto bends = [&](int i) {
      return abs(at(i - 1).p * at(i + 1).p - square(at(i).p)) > 0.03 * square(at(i).p);
    };
    expansion = expansion + inner(at(1).u - at(-1).u, unit_vector<Pack>(d));
    kinked = kinked || bends(-1) || bends(0) || bends(1) ||
             norm2(at(1).u + at(-1).u - 2 * at(0).u) > square(0.05) * norm2(at(0).u);
  }
  return expansion < Pack(0.0) && kinked;
}

// Only the energy equation heats a shock, so no cell near one is cold.
template <class Work>
Mask<Pack> is_cold(const Work& work, const Index& first, int lanes) {
  const Pack least = least_resolved_heat(work, first);
  const Pack heat = internal_energy(work.medium.gas, gas_beside(work, first, 0, 0).p);
  Mask<Pack> cold = first_lanes(lanes) && heat < least;
  if constexpr (is_radiative<typename Work::Closure>) {
    if (any(cold)) cold = cold && shared_heat(work, first, heat, cold) < least;
  }
  return any(cold) ? cold && !may_shock(work, first) : cold;
}

template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void find_cold_cells(Work& work, const Box& strip) {
  for_each_pack(strip, [&](const Index& first, int lanes) {
    work.marks[first] = {};
    work.marks[first].set(Event::cold_gas, bits_of(is_cold(work, first, lanes)));
  });
}

}  // namespace m1rad::detail

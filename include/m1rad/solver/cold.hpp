// Where the energy equation cannot resolve the gas's heat, so that the entropy gives it instead.
#pragma once

#include "m1rad/solver/workspace.hpp"

namespace m1rad::detail {

// The truncation error of the energy is a small part of the change in kinetic energy across a
// cell's neighbours. A cell is cold if its heat is less than that change, and the flow there does
// not converge: a converging flow may hold a shock, which only the energy equation heats. Radiation
// counts as heat as far as the cell absorbs it, since it then takes up the error.
template <class Work>
Mask<Pack> is_cold(const Work& work, const Index& first) {
  const auto P = work.start.load(first).state;
  Pack variation(0.0);
  Pack expansion(0.0);
  for (const int d : work.domain.directions) {
    const std::ptrdiff_t stride = work.start.stride(d);
    const Vec3<Pack> change =
        work.start.load(first, stride).state.gas.u - work.start.load(first, -stride).state.gas.u;
    variation = variation + abs(inner(P.gas.u, change));
    expansion = expansion + inner(change, unit_vector<Pack>(d));
  }
  const Pack unresolved = work.setup.cold_threshold * P.gas.rho * variation;
  const Pack heat = internal_energy(work.medium.gas, P.gas.p);
  const Mask<Pack> cold = heat * (1 + norm2(P.gas.u)) < unresolved && expansion >= Pack(0.0);
  if constexpr (is_radiative<typename Work::Closure>) {
    if (!any(cold)) return cold;
    const Pack width = work.geometry.width(work.domain, *work.domain.directions.begin(), first);
    const Pack depth =
        width * opacities(work.medium, P.gas.rho, P.gas.p / P.gas.rho, P.radiation.J).absorption;
    return cold &&
           (heat + min(depth, Pack(1.0)) * P.radiation.J) * (1 + norm2(P.gas.u)) < unresolved;
  }
  return cold;
}

template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void find_cold_cells(Work& work, const Box& strip) {
  for_each_pack(strip, [&](const Index& first, int lanes) {
    work.marks[first] = {};
    work.marks[first].set(Event::cold_gas, bits_of(is_cold(work, first)) & first_bits(lanes));
  });
}

}  // namespace m1rad::detail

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
    const int d = *work.domain.directions.begin();
    Pack width(work.domain.spacing[d]);
    if constexpr (!Work::Space::flat) {
      const FaceGeometry<Pack> at = work.geometry.faces[d].load(first);
      width = width * at.lapse / at.face.rate;
    }
    const Pack depth =
        width * opacities(work.medium, P.gas.rho, P.gas.p / P.gas.rho, P.radiation.J).absorption;
    return cold &&
           (heat + min(depth, Pack(1.0)) * P.radiation.J) * (1 + norm2(P.gas.u)) < unresolved;
  }
  return cold;
}

// Starts a step's plans for a strip.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void plan_cold_cells(Work& work, const Box& strip) {
  if (strip.size() == 0) return;
  std::fill_n(work.plans.at(strip.lower), strip.extent(0), 0);
  for_each_pack(strip, [&](const Index& first, int lanes) {
    for_each_lane(is_cold(work, first) && first_lanes(lanes),
                  [&](int lane) { work.plans.at(first)[lane] = Plan::cold; });
  });
}

}  // namespace m1rad::detail

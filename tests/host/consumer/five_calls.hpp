// A step of one cell between two equal neighbours, through all five calls.
#pragma once

#include <m1rad/host.hpp>

// The gas's internal energy afterwards, or -1. It is 2e-3 in equilibrium.
template <class Real, class Radiation>
M1RAD_HD Real five_calls(const Radiation& radiation, Real dt) {
  namespace host = m1rad::host;
  const Real gcov[4][4] = {{-4}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};
  const Real conn[4][4][4] = {};
  const Real dx = 1;
  const int direction = 0;
  const host::Primitives<Real> P{{1, Real(1e-3), {}}, {Real(2e-3), {}}};
  const host::Primitives<Real>&left = P, &right = P;
  host::Conserved<Real> U{1, {Real(-1.002), {}}, {}, {}};

  const auto at = host::geometry(gcov);
  U.radiation = radiation.to_conserved(at, P.radiation);
  const auto flux = radiation.flux(at, direction, dx, left, right);
  const auto source = radiation.source(at, P, host::Connection{conn});
  const auto recovered = radiation.to_primitives(at, U.radiation);
  const auto after = radiation.exchange(at, U, P, dt);

  const bool still = flux.radiation.energy == 0 && source.momentum.x == 0;
  return still && is_solved(recovered.status | after.status) ? after.primitives.gas.thermal : -1;
}

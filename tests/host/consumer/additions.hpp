// One cell between two equal neighbours, through the calls for photons and for viscosity.
#pragma once

#include <m1rad/host.hpp>

// The colour temperature after a step, of light that starts with `T_colour`.
template <class Real, class Radiation>
M1RAD_HD Real photon_calls(const Radiation& radiation, const m1rad::host::Geometry<Real>& at,
                           const m1rad::host::Conserved<Real>& U,
                           const m1rad::host::Primitives<Real>& P, Real T_colour, Real dt) {
  const int direction = 0;
  const Real dx = 1, extinction = 1;
  const auto found = radiation.flux(at, direction, dx, P, P);

  const m1rad::host::Photons photons{radiation};
  const Real N = photons.to_conserved(at, P, T_colour);
  const Real ratio = photons.to_primitive(at, P.radiation, N);
  const m1rad::host::PhotonState<Real> left{P, ratio, ratio, extinction}, right = left;
  const Real flux = photons.flux(at, direction, dx, found, left, right);
  const auto after = photons.exchange(at, U, P, dt, N);
  const Real colour = photons.colour(at, after.exchange.primitives, after.photons);
  return colour + 0 * flux;
}

// The sum of one component of each result.
template <class Real, class Curvature>
M1RAD_HD Real viscous_calls(const m1rad::host::Geometry<Real>& at, const Curvature& curvature,
                            const m1rad::host::Moments<Real>& light,
                            const m1rad::host::ViscousCell<Real>& cell) {
  const int direction = 0;
  const Real dx = 1, width = 1, radius = 1;
  const m1rad::host::Moments<Real>&left = light, &right = light;
  const m1rad::host::ViscousCell<Real>&below = cell, &above = cell;
  const m1rad::host::Beside<Real> lower{at, at, light}, upper = lower;

  const m1rad::host::Viscous viscous{{0.25, 1}};
  const auto flux = viscous.flux(at, direction, dx, left, right, below, above);
  const auto source = viscous.source(at, light, cell, width, curvature);
  const auto strain = viscous.strain(at, direction, dx, light, lower, upper);
  const auto rate = viscous.rate(at, light, cell, strain, radius, width);
  return flux.momentum.y + source.momentum.y + rate.xy;
}

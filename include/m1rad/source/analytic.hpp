// The analytic exchange (Sadowski et al. 2013, appendix A): backward Euler in the frame of the old
// gas, with the old opacities. It departs from the implicit answer in fast or light, opaque gas.
#pragma once

#include "m1rad/source/comoving_step.hpp"

namespace m1rad {

struct AnalyticExchange : detail::ComovingStep {};

namespace detail {

// H' = H/(1 + kx), and the new temperature solves
//   heat = cv (T' - T) = f (J - a_rad T'^4),   f = ka/(1 + ka),   cv = rho/(gamma-1).
// Of those two forms, the mean that is free of T's error to first order is taken.
template <class Opacity, class Real>
M1RAD_HD inline FourMomentum<Real> comoving_impulse(AnalyticExchange /*source*/,
                                                    const Medium<Opacity>& medium,
                                                    const Exchanged<Real>& old,
                                                    const Opacities<Real>& k) {
  const Real T = old.gas.p / old.gas.rho;
  const Real J = old.comoving.J;
  const Real cv = internal_energy(medium.gas, old.gas.rho);
  const Real f = k.absorption / (1 + k.absorption);
  const Real b = f * constant<Real>(medium.a_rad);
  Real next = T;
  for (int i = 0; i < 3; ++i) next = balanced_temperature(cv, b, cv * T + f * J, next);
  const Real emitted = planck_energy(b, next);
  const Real capacity = cv * next + 4 * emitted;
  const Real heat =
      (4 * emitted / capacity) * (cv * (next - T)) + (cv * next / capacity) * (f * J - emitted);
  return {heat, (k.extinction / (1 + k.extinction) * J) * old.comoving.f};
}

}  // namespace detail
}  // namespace m1rad

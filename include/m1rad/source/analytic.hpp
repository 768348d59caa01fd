// The analytic four-force step (Sadowski et al. 2013, eqs. A8-A16): backward Euler in the old fluid
// frame, with the old opacities. It errs in fast or low-density opaque gas.
#pragma once

#include "m1rad/source/comoving_step.hpp"

namespace m1rad {

struct AnalyticExchange : detail::ComovingStep {};

namespace detail {

// Ghat dt = (q, kx H/(1 + kx)). With f = ka/(1 + ka) and cv = rho/(gamma-1), the new T' solves
//   q = cv (T' - T) = f (J - a_rad T'^4).
// The two forms of q are averaged with weights that cancel the error of T' to first order.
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

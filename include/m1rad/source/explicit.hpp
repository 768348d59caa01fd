// The explicit four-force: forward Euler, stable only for chi dt < 1 and dt below the cooling time.
#pragma once

#include "m1rad/source/comoving_step.hpp"

namespace m1rad {

struct ExplicitExchange : detail::ComovingStep {};

namespace detail {

// Ghat dt = (ka (J - a_rad T^4), kx H)    (Sadowski et al. 2013, eq. 17)
template <class Opacity, class Real>
M1RAD_HD inline FourMomentum<Real> comoving_impulse(ExplicitExchange /*source*/,
                                                    const Medium<Opacity>& medium,
                                                    const Exchanged<Real>& old,
                                                    const Opacities<Real>& k) {
  const Real emission = planck_energy(constant<Real>(medium.a_rad), old.gas.p / old.gas.rho);
  return {k.absorption * (old.comoving.J - emission),
          (k.extinction * old.comoving.J) * old.comoving.f};
}

}  // namespace detail
}  // namespace m1rad

// The Eddington closure: the Eddington tensor is delta^ij/3 in the fluid frame (Sadowski et al.
// 2013, eq. 26), and the flux is unbounded. With the comoving energy J and flux H,
//   R^{mu nu} = (4/3) J u^mu u^nu + H^mu u^nu + u^mu H^nu + (J/3) g^{mu nu}.
#pragma once

#include "m1rad/core/boost.hpp"
#include "m1rad/core/state.hpp"

namespace m1rad {

struct Eddington {};

namespace detail {

// The fastest signal in gas at rest.
M1RAD_HD constexpr double fastest_wave(Eddington /*closure*/) { return 0.57735026918962576; }

// R^{mu nu} from the comoving moments.
template <class Real>
M1RAD_HD inline Stress<Real> stress(Eddington /*closure*/, const Comoving<Real>& rad,
                                    const Vec3<Real>& u, const Real& W) {
  const Real p = constant<Real>(1.0 / 3) * rad.J;
  FourMomentum<Real> H = boosted<Real>({Real(0), rad.J * rad.f}, u, W);
  return {{W * (4 * p * W + 2 * H.energy) - p, (4 * p * W + H.energy) * u + W * H.momentum},
          (4 * p) * u + 2 * H.momentum,
          u,
          p};
}

// The comoving moments from (E, F). Boosted to the fluid frame, that four-vector is
//   (K0, K) = (W J + u.H, W H + J u/3),   so   J = (W K0 - u.K) / (W^2 - u.u/3).
template <class Real>
M1RAD_HD inline Comoving<Real> comoving(Eddington /*closure*/, const FourMomentum<Real>& row,
                                        const Vec3<Real>& u, const Real& W) {
  FourMomentum<Real> K = boosted(row, -u, W);
  const Real J = 3 * (W * K.energy - inner(u, K.momentum)) / (3 + 2 * norm2(u));
  return {J, (1 / W) * ((1 / J) * K.momentum - constant<Real>(1.0 / 3) * u)};
}

// Signal speeds along n: 1/sqrt(3) in the fluid frame.
template <class Real>
M1RAD_HD inline Speeds<Real> speeds(Eddington /*closure*/, const Stress<Real>& /*R*/,
                                    const Vec3<Real>& u, const Real& W, const Vec3<Real>& n) {
  return boosted_speeds(Real(1), Real(2), W, inner(u, n));
}

template <class Real>
M1RAD_HD inline Vec3<Real> realizable(Eddington /*closure*/, const Vec3<Real>& f) {
  return f;
}

// R^{mu nu} from the normal frame's moments.
template <class Real>
M1RAD_HD inline Stress<Real> stress(Eddington closure, const Reduced<Real>& rad,
                                    const Vec3<Real>& u, const Real& W) {
  return stress(closure, comoving(closure, row_of(rad), u, W), u, W);
}

template <class Real>
M1RAD_HD inline Real anisotropy_of(Eddington /*closure*/, const Vec3<Real>& /*f*/,
                                   const Vec3<Real>& /*n*/) {
  return Real(0);
}

template <class Real>
M1RAD_HD inline Mask<Real> is_physical(Eddington /*closure*/, const FourMomentum<Real>& row) {
  return row.energy > Real(0);
}

}  // namespace detail
}  // namespace m1rad

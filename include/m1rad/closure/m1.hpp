// The M1 closure: radiation is isotropic in its own rest frame (Sadowski et al. 2013, eq. 27),
//   R^{mu nu} = 4 p u_R^mu u_R^nu + p g^{mu nu},   p = Ebar/3.
// We never form u_R, which is infinite in a beam: v_R = F/(E + p) and p stay regular at |F| = E.
#pragma once

#include "m1rad/core/boost.hpp"
#include "m1rad/core/state.hpp"

namespace m1rad {

struct M1 {};

namespace detail {

// The fastest signal in gas at rest.
M1RAD_HD constexpr double fastest_wave(M1 /*closure*/) { return 1; }

// p/E = (sqrt(4 - 3 f^2) - 1)/3 for f^2 = F.F/E^2 <= 1, in any orthonormal frame: the root of
// eqs. 32 and 33 with u_R^t > 0.
template <class Real>
M1RAD_HD inline Real m1_pressure_ratio(const Real& f2) {
  return constant<Real>(1.0 / 3) * (sqrt(max(4 - 3 * f2, Real(1))) - 1);
}

// v_R = F/(E + p), the velocity of the radiation's rest frame.
template <class Real>
M1RAD_HD inline Vec3<Real> frame_velocity(const Vec3<Real>& f) {
  return (1 / (1 + m1_pressure_ratio(norm2(f)))) * f;
}

// The radiation's primitive recovery, for E > 0 and |f| <= 1: R^ij = F^i F^j/(E + p) + p delta^ij.
// R^ij/E is Levermore's Eddington tensor (eqs. 34, 35). It does not depend on the gas.
template <class Real>
M1RAD_HD inline Stress<Real> stress(M1 /*closure*/, const Reduced<Real>& rad,
                                    const Vec3<Real>& /*u*/ = {}, const Real& /*W*/ = {}) {
  const Real p = rad.E * m1_pressure_ratio(norm2(rad.f));
  FourMomentum<Real> row = row_of(rad);
  return {row, row.momentum, (1 / (row.energy + p)) * row.momentum, p};
}

// R^{mu nu} from the comoving moments: R = (J + p) q q + p g, with q = (1, v_R) boosted by u.
template <class Real>
M1RAD_HD inline Stress<Real> stress(M1 /*closure*/, const Comoving<Real>& rad, const Vec3<Real>& u,
                                    const Real& W) {
  const Real ratio = m1_pressure_ratio(norm2(rad.f));
  const Real p = ratio * rad.J;
  FourMomentum<Real> q = boosted<Real>({1 + ratio, rad.f}, u, W);
  const Real weight = rad.J / (1 + ratio);
  Vec3<Real> left = weight * q.momentum;
  return {{weight * square(q.energy) - p, q.energy * left}, left, q.momentum, p};
}

// The comoving moments from (E, F), for E > 0 and |F| <= E: the inverse boost (eqs. 57-59).
template <class Real>
M1RAD_HD inline Comoving<Real> comoving(M1 /*closure*/, const FourMomentum<Real>& row,
                                        const Vec3<Real>& u, const Real& W) {
  Vec3<Real> f = (1 / row.energy) * row.momentum;
  const Real ratio = m1_pressure_ratio(norm2(f));
  FourMomentum<Real> q = boosted<Real>({1 + ratio, f}, -u, W);
  const Real J = square(q.energy) - ratio * (1 + ratio);
  return {J * row.energy / (1 + ratio), (q.energy / J) * q.momentum};
}

// Characteristic speeds along n. M1 radiation is a fluid with p = Ebar/3, so the extreme
// eigenvalues of eq. 45 are -+1/sqrt(3) in its rest frame. With m = 1 - v_R.v_R = 4p/(E + p):
//   lambda = (2 v_n -+ sqrt(m (2 + m - 2 v_n^2))) / (2 + m).
template <class Real>
M1RAD_HD inline Speeds<Real> speeds(M1 /*closure*/, const Stress<Real>& R, const Vec3<Real>& /*u*/,
                                    const Real& /*W*/, const Vec3<Real>& n) {
  const Real scale = 1 / (R.row.energy + 3 * R.p);
  const Real drift = scale * inner(R.row.momentum, n);
  const Real beamed = scale * inner(R.left, n) * inner(R.right, n);
  const Real spread = sqrt(max(2 * scale * R.p * (1 - beamed), Real(0)));
  return {drift - spread, drift + spread};
}

// The reduced flux, shortened to |f| = 1 if it is longer.
template <class Real>
M1RAD_HD inline Vec3<Real> realizable(M1 /*closure*/, const Vec3<Real>& f) {
  const Real f2 = norm2(f);
  if (!any(f2 > Real(1))) return f;
  return (1 / sqrt(max(f2, Real(1)))) * f;
}

// The Eddington factor along n, less 1/3: P^nn/E - 1/3.
template <class Real>
M1RAD_HD inline Real anisotropy_of(M1 /*closure*/, const Vec3<Real>& f, const Vec3<Real>& n) {
  const Real ratio = m1_pressure_ratio(norm2(f));
  return square(inner(f, n)) / (1 + ratio) + ratio - constant<Real>(1.0 / 3);
}

// E > 0 and |F| <= E, to round-off.
template <class Real>
M1RAD_HD inline Mask<Real> is_physical(M1 /*closure*/, const FourMomentum<Real>& row) {
  return row.energy > Real(0) && norm2((1 / row.energy) * row.momentum) <= 1 + 64 * epsilon<Real>();
}

}  // namespace detail
}  // namespace m1rad

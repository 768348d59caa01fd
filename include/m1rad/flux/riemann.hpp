// The HLL and Lax-Friedrichs Riemann fluxes, each as a sum over the two sides of a face,
//   flux = sum (share.flux F + share.state U),   with weights from the signal speeds alone.
#pragma once

#include "m1rad/core/boost.hpp"
#include "m1rad/core/state.hpp"

namespace m1rad {

struct LaxFriedrichs {};
struct Hll {};

namespace detail {

template <class Real>
struct Share {
  Real flux, state;
};

template <class Real>
struct Shares {
  Share<Real> left, right;
};

template <class Real>
M1RAD_HD inline Speeds<Real> hull(const Speeds<Real>& a, const Speeds<Real>& b) {
  return {min(a.lower, b.lower), max(a.upper, b.upper)};
}

// The largest |lambda - w|, for a face that moves with speed w.
template <class Real>
M1RAD_HD inline Real fastest(const Speeds<Real>& speeds, const Real& w) {
  return max(speeds.upper - w, w - speeds.lower);
}

// left (F_L - w U_L) + right (F_R - w U_R) - jump (U_R - U_L)
template <class Real>
M1RAD_HD inline Shares<Real> shares_at(const Real& w, const Real& left, const Real& right,
                                       const Real& jump) {
  return {{left, jump - left * w}, {right, -jump - right * w}};
}

// Lax-Friedrichs: (F_L + F_R - a (U_R - U_L)) / 2    (Sadowski et al. 2013, eq. 40)
template <class Real>
M1RAD_HD inline Shares<Real> shares(LaxFriedrichs /*solver*/, const Speeds<Real>& speeds,
                                    const Real& w) {
  const Real half = constant<Real>(0.5);
  return shares_at(w, half, half, half * fastest(speeds, w));
}

// HLL: (a+ F_L + a- F_R - a+ a- (U_R - U_L)) / (a+ + a-)    (Harten, Lax & van Leer 1983)
template <class Real>
M1RAD_HD inline Shares<Real> shares(Hll /*solver*/, const Speeds<Real>& speeds, const Real& w) {
  const Real least = square(epsilon<Real>());  // where nothing moves, the sides count equally
  const Real rightward = max(speeds.upper - w, least);
  const Real leftward = max(w - speeds.lower, least);
  const Real scale = 1 / (rightward + leftward);
  return shares_at(w, scale * rightward, scale * leftward, scale * rightward * leftward);
}

// The physical flux of the left state, F_L - w U_L.
struct PhysicalFlux {};

template <class Real>
M1RAD_HD inline Shares<Real> shares(PhysicalFlux /*solver*/, const Speeds<Real>& /*speeds*/,
                                    const Real& w) {
  return shares_at(w, Real(1), Real(0), Real(0));
}

// The flux of one side's U that moves with the gas.
template <class Real>
M1RAD_HD inline Real advection(const Share<Real>& share, const Real& vn) {
  return share.flux * vn + share.state;
}

// One side's term for the gas, whose flux is F = v_n U + p (0, v_n, n).
template <class Real>
M1RAD_HD inline GasConserved<Real> shared_flux(const Share<Real>& share,
                                               const GasConserved<Real>& U, const Real& p,
                                               const Real& vn, const Vec3<Real>& n) {
  const Real carried = advection(share, vn);
  const Real push = share.flux * p;
  return {carried * U.mass, carried * U.energy + push * vn, carried * U.momentum + push * n};
}

// One side's term for a stress-energy tensor, whose flux is F = (T^tj n_j, T^ij n_j).
template <class Real>
M1RAD_HD inline FourMomentum<Real> shared_flux(const Share<Real>& share, const Stress<Real>& T,
                                               const Vec3<Real>& n) {
  const Real half = constant<Real>(0.5) * share.flux;
  return {share.flux * inner(T.row.momentum, n) + share.state * T.row.energy,
          (half * inner(T.right, n)) * T.left + (half * inner(T.left, n)) * T.right +
              (share.flux * T.p) * n + share.state * T.row.momentum};
}

}  // namespace detail
}  // namespace m1rad

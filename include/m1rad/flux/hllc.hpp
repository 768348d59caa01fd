// The HLLC flux (Toro, Spruce & Speares 1994) of the mixture of gas, field and trapped radiation.
// Each has the flux v_n U + P (v_n, n), apart from the field's tension and the radiation's
// diffusion. A contact of speed lambda* and total pressure P* splits HLL's middle state in two:
//   F* = (lambda* - w) U* + P* (lambda*, n),
//   (lambda - lambda*) U* = (lambda - v_n) U + P* (lambda*, n) - P (v_n, n),
// through a face of speed w, with the upwind side's U and signal speed lambda.
#pragma once

#include "m1rad/flux/riemann.hpp"

namespace m1rad {

struct Hllc : Hll {};

namespace detail {

// What one side of a face shows to a fast wave. Its inertia along the normal is inertia / relief.
template <class Real>
struct AcousticSide {
  Real P, vn;
  Real inertia, relief;
};

// The flux is HLL's, moved by `weight` toward HLLC's. The other members have that factor.
template <class Real>
struct Contact {
  Real weight;
  Real carried[2];  // the flux of each side's U
  Real work, push;  // the pressure's flux of energy and of normal momentum
  Real excess;      // HLL's flux of a jump at lambda* is the upwind one less this times the jump

  M1RAD_RECORD(weight, carried[0], carried[1], work, push, excess)
};

// The outer waves' jump conditions, with v_n for lambda* in the impedance Z, are
//   |P* - P| = Z |lambda* - v_n|,   Z = inertia |lambda - v_n| / (1 - lambda v_n).
// Gas that crosses to a cell of another velocity dissipates inertia (Delta u)^2. That stiffness
// is added to the pressure's own, or a supersonic shear layer would limit the time step. So
// would a strong field, if the relief counted there: the contact's motion compresses that too.
template <class Real>
M1RAD_HD inline Contact<Real> contact_between(const AcousticSide<Real>& L,
                                              const AcousticSide<Real>& R,
                                              const Speeds<Real>& signals, const Real& w,
                                              const Real& slip2) {
  const Real lower = min(signals.lower, w), upper = max(signals.upper, w), fan = upper - lower;
  const Real below = L.relief * (1 - lower * L.vn), above = R.relief * (1 - upper * R.vn);
  const Real per_both = 1 / (below * above);
  const Real Z_L = (L.inertia * (L.vn - lower)) * (above * per_both);
  const Real Z_R = (R.inertia * (upper - R.vn)) * (below * per_both);
  const Real scale = 1 / (Z_L + Z_R + tiny<Real>());
  const Real P = (scale * Z_R) * (L.P + Z_L * (L.vn - R.vn)) + (scale * Z_L) * R.P;
  const Real stiffness =
      (Z_L * L.relief + Z_R * R.relief) * fan + 2 * max(L.inertia, R.inertia) * slip2;
  const Real driven = (L.P - R.P) * fan / (stiffness + tiny<Real>());
  const Real speed = min(max(scale * (Z_L * L.vn + Z_R * R.vn) + driven, lower), upper);

  const Mask<Real> rightward = speed > w;
  const Real signal = select(rightward, lower, upper), vn = select(rightward, L.vn, R.vn);
  const Real upwind = abs(speed - w) / (abs(speed - signal) + tiny<Real>());
  const Real carried = upwind * (vn - signal), own = upwind * select(rightward, L.P, R.P);
  const Real star = (1 - upwind) * P;
  return {Real(1),
          {select(rightward, carried, Real(0)), select(rightward, Real(0), carried)},
          star * speed + own * vn,
          star + own,
          min((w - lower) * (upper - speed), (upper - w) * (speed - lower)) / (fan + tiny<Real>())};
}

// The shares that carry U with the contact, between sides that move at these speeds.
template <class Real>
M1RAD_HD inline Shares<Real> carried_by(const Contact<Real>& contact, const Shares<Real>& hll,
                                        const Real& left_vn, const Real& right_vn) {
  const auto side = [&](const Share<Real>& share, const Real& vn, const Real& carried) {
    return Share<Real>{share.flux, share.state + carried - contact.weight * advection(share, vn)};
  };
  return {side(hll.left, left_vn, contact.carried[0]),
          side(hll.right, right_vn, contact.carried[1])};
}

// What replaces one part's pressures, P_L and P_R, by its portion of the contact's. For this `work`
// and `push` must have been divided by the sum of all parts' pressures on both sides.
template <class Real>
M1RAD_HD inline FourMomentum<Real> pressure_correction(const Contact<Real>& contact,
                                                       const Shares<Real>& share, const Real& P_L,
                                                       const Real& P_R, const Real& left_vn,
                                                       const Real& right_vn, const Vec3<Real>& n) {
  const Real left = contact.weight * share.left.flux * P_L;
  const Real right = contact.weight * share.right.flux * P_R;
  return {(P_L + P_R) * contact.work - (left * left_vn + right * right_vn),
          ((P_L + P_R) * contact.push - (left + right)) * n};
}

}  // namespace detail
}  // namespace m1rad

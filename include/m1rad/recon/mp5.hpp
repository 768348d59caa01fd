// Fifth-order monotonicity-preserving interpolation of point values (Suresh & Huynh 1997), and the
// flux correction that a finite-difference scheme needs with it (Del Zanna et al. 2007).
#pragma once

#include "m1rad/recon/minmod.hpp"

namespace m1rad {
namespace detail {

// The curvature at a face, from those of its two cells: minmod(4a - b, 4b - a, a, b).
template <class Real>
M1RAD_HD inline Real face_curvature(const Real& a, const Real& b) {
  return minmod(4 * a - b, 4 * b - a, minmod(a, b, b));
}

// The flux whose two-point difference is the derivative to fourth order: F - (Fm - 2F + Fp)/24.
template <class Real>
M1RAD_HD inline Real corrected_flux(const Real& Fm, const Real& F, const Real& Fp) {
  return F - constant<Real>(1.0 / 24) * ((Fm - F) + (Fp - F));
}

// Whether three pressures in a row mark a shock, where that correction would ring: the second
// difference of ln p exceeds ln 1.2. The logarithm spares an atmosphere, which is steep but smooth.
template <class Real>
M1RAD_HD inline Mask<Real> is_kinked(const Real& pm, const Real& p, const Real& pp) {
  return 5 * max(pm * pp, p * p) > 6 * min(pm * pp, p * p);
}

}  // namespace detail

struct Mp5 {
  static constexpr int reach = 2;  // cells read on each side
  static constexpr int order = 5;

  // The value at the face between q0 and q1, from q0's side, with alpha = 4. The limiter has no
  // threshold below which it is skipped, so it treats all scales alike.
  template <class Real>
  M1RAD_HD Real operator()(const Real& qm2, const Real& qm1, const Real& q0, const Real& q1,
                           const Real& q2) const {
    using detail::any, detail::constant, detail::max, detail::min, detail::select;
    const Real zero(0);
    const Real behind = q0 - qm1;
    const Real ahead = q1 - q0;
    const Real far_behind = qm1 - qm2;
    const Real far_ahead = q2 - q1;
    const Real rise =
        constant<Real>(1.0 / 128) * (17 * behind - 3 * far_behind + 55 * ahead - 5 * far_ahead);
    const Real monotone = detail::minmod(ahead, 4 * behind, ahead);
    const auto outside = rise < min(monotone, zero) || rise > max(monotone, zero);
    if (!any(outside)) return q0 + rise;

    const Real median = (ahead - detail::face_curvature(ahead - behind, far_ahead - ahead)) / 2;
    const Real curved =
        behind / 2 +
        constant<Real>(4.0 / 3) * detail::face_curvature(ahead - behind, behind - far_behind);
    const Real lowest = min(max(min(ahead, median), min(4 * behind, curved)), zero);
    const Real highest = max(min(max(ahead, median), max(4 * behind, curved)), zero);
    return q0 + select(outside, max(lowest, min(rise, highest)), rise);
  }
};

}  // namespace m1rad

// Linear reconstruction with the minmod-theta limiter (Kurganov & Tadmor 2000).
#pragma once

#include "m1rad/core/real.hpp"

namespace m1rad {
namespace detail {

// Whichever of a, b and c is nearest 0 if they share a sign, and otherwise 0.
template <class Real>
M1RAD_HD inline Real minmod(const Real& a, const Real& b, const Real& c) {
  const Real zero(0);
  return max(min(c, max(min(a, b), zero)), min(max(a, b), zero));
}

// The value at the face between q0 and q1, from q0's side:
//   q0 + minmod(theta (q0 - qm1), (q1 - qm1)/2, theta (q1 - q0)) / 2.
template <class Real>
M1RAD_HD inline Real minmod_face(const Real& half_theta, const Real& half_per_theta,
                                 const Real& qm1, const Real& q0, const Real& q1) {
  // A hair less than theta/2, so that round-off cannot take a positive density to 0.
  return q0 + (half_theta * (1 - 4 * epsilon<Real>())) *
                  minmod(q0 - qm1, q1 - q0, half_per_theta * (q1 - qm1));
}

}  // namespace detail

struct Minmod {
  double theta = 1.5;  // from 1, the most diffusive, to 2

  static constexpr int reach = 1;  // cells read on each side
  static constexpr int order = 2;

  // The value at the face between q0 and q1, from q0's side.
  template <class Real>
  M1RAD_HD Real operator()(const Real& qm1, const Real& q0, const Real& q1) const {
    using detail::constant;
    return detail::minmod_face(constant<Real>(0.5 * theta), constant<Real>(0.5 / theta), qm1, q0,
                               q1);
  }
};

}  // namespace m1rad

// Special-relativistic kinematics. u is the spatial part of a four-velocity and W its time part.
#pragma once

#include "m1rad/core/tensor.hpp"

namespace m1rad::detail {

// W = sqrt(1 + u.u)
template <class Real>
M1RAD_HD inline Real lorentz_factor(const Vec3<Real>& u) {
  return sqrt(1 + norm2(u));
}

// The Lorentz boost from the frame that moves with u (Sadowski et al. 2013, eq. 10):
//   a^t = W b^t + u.b,   a = b + (u.b/(W+1) + b^t) u.   Pass -u for the inverse.
template <class Real>
M1RAD_HD inline FourMomentum<Real> boosted(const FourMomentum<Real>& b, const Vec3<Real>& u,
                                           const Real& W) {
  const Real along = inner(u, b.momentum);
  return {W * b.energy + along, b.momentum + (along / (W + 1) + b.energy) * u};
}

// The slowest and the fastest signal along a direction.
template <class Real>
struct Speeds {
  Real lower, upper;
};

// Signal speeds along n of a wave with speed c in the frame that moves with u; un = u.n:
//   lambda = (W un (1-c^2) -+ c sqrt(d - un^2 (1-c^2))) / d,   d = c^2 + W^2 (1-c^2).
// Given as c^2 = stiffness / (stiffness + slack), it costs no division of its own.
template <class Real>
M1RAD_HD inline Speeds<Real> boosted_speeds(const Real& stiffness, const Real& slack, const Real& W,
                                            const Real& un) {
  const Real scale = 1 / (stiffness + W * W * slack);
  const Real drift = slack * scale * un;
  const Real spread = sqrt(max(stiffness * scale * (1 - drift * un), Real(0)));
  return {W * drift - spread, W * drift + spread};
}

}  // namespace m1rad::detail

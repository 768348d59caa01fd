// The optical depth that light meets on its way through a layer of the grid.
#pragma once

#include "m1rad/core/boost.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad::detail {

// Light that leaves a horizon stands still on the grid. It is taken to keep this share of its
// speed.
inline constexpr double least_headway = 1.0 / 16;

// dtau = chi (W - u.n) lapse dt, for light that the normal observer sees cross the faces along d at
// right angles, toward the `upper` ones or the lower. They lie a coordinate distance `spacing`
// apart.
template <class Real>
M1RAD_HD inline Real depth_across(const Frame<Real>& frame, int d, bool upper, const Real& spacing,
                                  const Real& extinction, const Vec3<Real>& u) {
  const Face<Real> face = face_of(frame, d);
  const Real sign(upper ? 1.0 : -1.0);
  const Real dt = spacing / (face.rate * max(1 - sign * face.speed, constant<Real>(least_headway)));
  return extinction * (lorentz_factor(u) - sign * inner(u, face.normal)) * frame.lapse * dt;
}

}  // namespace m1rad::detail

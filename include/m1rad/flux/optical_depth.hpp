// The optical depth of a cell along a ray.
#pragma once

#include "m1rad/core/boost.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad::detail {

// The floor on 1 -+ face.speed, an outgoing ray's speed across the grid, which is 0 at a horizon.
inline constexpr double min_ray_speed = 1.0 / 16;

// dtau = chi (W - u.n) lapse dt, along a ray normal to the faces along d, toward the `upper` ones
// or the lower. dt is its time to cross the coordinate distance `spacing`.
template <class Real>
M1RAD_HD inline Real depth_across(const Frame<Real>& frame, int d, bool upper, const Real& spacing,
                                  const Real& extinction, const Vec3<Real>& u) {
  const Face<Real> face = face_of(frame, d);
  const Real sign(upper ? 1.0 : -1.0);
  const Real dt = spacing / (face.rate * max(1 - sign * face.speed, constant<Real>(min_ray_speed)));
  return extinction * (lorentz_factor(u) - sign * inner(u, face.normal)) * frame.lapse * dt;
}

}  // namespace m1rad::detail

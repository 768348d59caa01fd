// Axisymmetric initial data about an axis other than the coordinates'. See docs/problems.md.
#pragma once

#include "m1rad/solver/point.hpp"

namespace m1rad {

// The axis n = (sin angle, 0, cos angle), in spherical coordinates. Its own angles are primed.
struct Tilt {
  double angle = 0;

  // theta' of the point (r, theta, phi), from n.r and |n x r|.
  [[nodiscard]] double theta(const Vec3<double>& x) const {
    if (angle == 0) return x.y;
    return std::atan2(
        std::hypot(rotation(x).y, std::sin(x.y) * rotation(x).z),
        std::cos(angle) * std::cos(x.y) + std::sin(angle) * std::sin(x.y) * std::cos(x.z));
  }

  // The components xi^i of d/dphi'.
  [[nodiscard]] Vec3<double> rotation(const Vec3<double>& x) const {
    if (angle == 0) return {0, 0, 1};
    return {0, -std::sin(angle) * std::sin(x.z),
            std::cos(angle) - std::sin(angle) * std::cos(x.z) / std::tan(x.y)};
  }

  // The components A_i of A_phi' dphi', where sin^2(theta') dphi' = xi^theta dtheta + sin^2(theta)
  // xi^phi dphi. A regular field has A_phi' = 0 on the axis.
  [[nodiscard]] Vec3<double> potential(const Vec3<double>& x, double A_phi) const {
    if (angle == 0 || A_phi == 0) return {0, 0, A_phi};
    const Vec3<double> xi = rotation(x), form{0, xi.y, detail::square(std::sin(x.y)) * xi.z};
    return (A_phi / detail::inner(xi, form)) * form;
  }
};

}  // namespace m1rad

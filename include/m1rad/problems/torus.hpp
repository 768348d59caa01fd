// A polytropic torus in equilibrium around a Kerr black hole. See docs/problems.md.
#pragma once

#include <numbers>

#include "m1rad/problems/tilt.hpp"

namespace m1rad {

// A Shape has r_in, peak_radius(), and as functions of (r, theta) enthalpy_excess, which is h - 1
// or 0, and angular_velocity. Angles are about the torus's own axis, except in a Point.
template <class Shape>
class PolytropicTorus {
 public:
  // p goes as rho^(1 + 1/index), and the peak has rho = 1.
  explicit PolytropicTorus(const Shape& its_shape, double index = 3, Tilt its_tilt = {})
      : shape(its_shape),
        tilt(its_tilt),
        index_(index),
        peak_(shape.enthalpy_excess(shape.peak_radius(), equator)) {}

  // rho = ((h - 1)/(h_peak - 1))^index
  [[nodiscard]] double density(double r, double theta = equator) const {
    return std::pow(shape.enthalpy_excess(r, theta) / peak_, index_);
  }

  // p = rho (h - 1)/(index + 1)
  [[nodiscard]] double pressure(double r, double theta = equator) const {
    return pressure_of(density(r, theta));
  }

  // It is empty outside the torus.
  [[nodiscard]] State state(const Point& at) const {
    const double r = at.x.x, theta = tilt.theta(at.x), rho = density(r, theta);
    if (rho == 0) return {};
    return {rho, pressure_of(rho),
            at.zamo_velocity(shape.angular_velocity(r, theta) * tilt.rotation(at.x))};
  }

  Shape shape;
  Tilt tilt;

 private:
  static constexpr double equator = std::numbers::pi / 2;

  [[nodiscard]] double pressure_of(double rho) const {
    return std::pow(rho, 1 + 1 / index_) * peak_ / (index_ + 1);
  }

  double index_, peak_;
};

}  // namespace m1rad

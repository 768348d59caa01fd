// The radiation pulse of Sadowski et al. (2013), section 4.4, in gas too dense to respond:
//   T_rad = T0 (1 + 100 exp(-d^2/w^2)),   T0 = 1e6 K,   w = 5.
#pragma once

#include <cmath>

#include "m1rad/core/units.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/point.hpp"

namespace problems::pulse {

inline const double T0 = 1e6 * m1rad::Units{}.kelvin();
inline const double a_rad = 4 * 1.56e-64 / std::pow(m1rad::Units{}.kelvin(), 4);
inline const double background = a_rad * std::pow(T0, 4);
inline constexpr double width = 5;

// Ehat above the background at a squared distance d2 from the centre. It is a sum of four
// Gaussians; in one dimension, diffusion adds `spread` = 4 D t to the squared width of each.
inline double excess(double d2, double spread = 0) {
  double sum = 0;
  double height = background;
  for (int n = 1; n <= 4; ++n) {
    height *= 100.0 * (5 - n) / n;
    const double initial = width * width / n;
    const double now = std::max(initial + spread, initial / 2);
    sum += height * std::sqrt(initial / now) * std::exp(-d2 / now);
  }
  return sum;
}

// The thin pulse at t = 0, and its grid.
inline m1rad::State at_rest(const m1rad::Point& at) {
  return {1, T0, {}, background + excess(at.x.x * at.x.x + at.x.y * at.x.y + at.x.z * at.x.z)};
}

inline m1rad::Grid cube(const m1rad::Index& cells) {
  return {{cells[0], -50, 50}, {cells[1], -50, 50}, {cells[2], -50, 50}};
}

}  // namespace problems::pulse

// The dipole field of a star. See docs/problems.md.
#pragma once

#include "m1rad/problems/tilt.hpp"

namespace m1rad {

// The vacuum field outside a mass M without spin (Wasserman & Shapiro 1983), for r > 2M:
//   A_phi = (moment sin^2(theta) / r) f(2M/r),   f(x) = -3 (ln(1 - x) + x + x^2/2) / x^3.
struct Dipole {
  double moment = 1;
  double mass = 1;  // 0 in flat space
  Tilt tilt{};

  // The vector potential A_i.
  Vec3<double> operator()(const Point& at) const {
    const double r = at.x.x, sin2 = detail::square(std::sin(tilt.theta(at.x)));
    return tilt.potential(at.x, moment * sin2 / r * enhancement(2 * mass / r));
  }

 private:
  // f(x). Far away its terms cancel, and their series, the sum of 3 x^n / (n + 3), stands in.
  static double enhancement(double x) {
    if (x > 0.1) return -3 * (std::log1p(-x) + x + x * x / 2) / (x * x * x);
    double sum = 0;
    for (int n = 15; n >= 0; --n) sum = x * sum + 3.0 / (n + 3);
    return sum;
  }
};

}  // namespace m1rad

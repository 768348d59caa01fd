// A root of a scalar function of a positive variable that may span hundreds of decades.
#pragma once

#include "m1rad/core/real.hpp"

namespace m1rad::detail {

struct Sample {
  double x, f;
};

// The root between two samples of opposite sign: regula falsi with the weights of Anderson and
// Bjorck, and a geometric bisection at every fourth step.
template <class F>
M1RAD_HD inline double root_between(const F& f, Sample far, Sample near) {
  constexpr int most_iterations = 200;
  const double tolerance = 16 * epsilon<double>();
  for (int i = 1; i <= most_iterations && near.f != 0; ++i) {
    const double lower = min(far.x, near.x);
    const double upper = max(far.x, near.x);
    if (upper - lower <= 4 * tolerance * upper) break;
    const double sum = abs(far.f) + abs(near.f);
    const double secant = far.x * (abs(near.f) / sum) + near.x * (abs(far.f) / sum);
    const double x = i % 4 == 0 || !is_finite(secant)
                         ? sqrt(lower) * sqrt(upper)
                         : min(max(secant, lower * (1 + tolerance)), upper * (1 - tolerance));
    const Sample next{x, f(x)};
    if ((next.f < 0) != (near.f < 0)) {
      far = near;
    } else {
      const double weight = 1 - next.f / near.f;
      far.f *= weight > 0 ? weight : 0.5;
    }
    near = next;
  }
  return near.x;
}

struct Crossing {
  double x;
  bool found;  // if not, x is the limit at which the search ended
};

// Where f rises through zero in [lowest, highest]. The search leaves `start` in the direction that
// the sign of f gives, by ever larger factors, and so tends to find the nearest crossing.
template <class F>
M1RAD_HD inline Crossing rising_root(const F& f, double start, double lowest, double highest) {
  constexpr int most_steps = 16;
  const double first = min(max(start, lowest), highest);
  Sample here{first, f(first)};
  const bool upward = here.f < 0;
  double factor = 1.25;
  for (int i = 0; i < most_steps && here.f != 0 && here.x != (upward ? highest : lowest); ++i) {
    const double x = upward ? min(here.x * factor, highest) : max(here.x / factor, lowest);
    const Sample next{x, f(x)};
    if ((next.f < 0) != upward) return {root_between(f, here, next), true};
    here = next;
    factor = min(factor * factor * factor, 1e40);
  }
  return {here.x, here.f == 0};
}

}  // namespace m1rad::detail

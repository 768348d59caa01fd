// Seeded random numbers for property tests.
#pragma once

#include <cmath>
#include <random>

#include "m1rad/core/tensor.hpp"

class Draws {
 public:
  double between(double a, double b) {
    return a + (b - a) * std::ldexp(static_cast<double>(engine_() >> 11U), -53);
  }
  double decades(double a, double b) { return std::pow(10.0, between(a, b)); }

  // A vector of the given length, in any direction.
  m1rad::Vec3<double> vector(double length) {
    const double z = between(-1, 1);
    const double phi = between(0, 6.283185307179586);
    const double R = length * std::sqrt(1 - z * z);
    return {R * std::cos(phi), R * std::sin(phi), length * z};
  }

 private:
  std::mt19937_64 engine_{2013};
};

inline double distance(const m1rad::Vec3<double>& a, const m1rad::Vec3<double>& b) {
  return std::hypot(a.x - b.x, a.y - b.y, a.z - b.z);
}

// The Shape of a PolytropicTorus whose angular momentum is a share of the Keplerian between two
// radii, and constant beyond (Penna, Kulkarni & Narayan 2013). In a barotropic torus l = -u_phi/u_t
// and Omega are constant on nested cylinders (von Zeipel 1924).
#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad {

struct PennaTorus {
  double spin, r_in, share, r_from, r_to;

  // h - 1, for the specific enthalpy h. It is 0 outside the torus. By Euler's equation,
  //   d ln h = -d ln(-u_t) + Omega dl / (1 - Omega l).
  [[nodiscard]] double enthalpy_excess(double r, double theta = equator) const {
    if (r * std::sin(theta) < r_in / 2) return 0;
    const Sym4<double> g = metric(r, theta);
    const double foot = foot_of_cylinder(g);
    const double ratio = orbit(metric(r_in), l_at(r_in)).energy2 / orbit(g, l_at(foot)).energy2;
    return ratio > 0 ? std::max(0.0, std::expm1(std::log(ratio) / 2 + spin_up_to(foot))) : 0;
  }

  // u^phi/u^t
  [[nodiscard]] double angular_velocity(double r, double theta) const {
    const Sym4<double> g = metric(r, theta);
    return orbit(g, l_at(foot_of_cylinder(g))).omega;
  }

  // Where the orbit is Kepler's, found by bisection. It throws InputError if there is no such
  // torus.
  [[nodiscard]] double peak_radius() const {
    double inner = r_in, outer = 4 * share * share * r_to;
    for (int n = 0; n < 50; ++n) {
      const double r = (inner + outer) / 2;
      (l_at(r) > keplerian(r) ? inner : outer) = r;
    }
    detail::require(r_in <= r_from && r_from <= r_to && enthalpy_excess(inner) > 0,
                    "there is no torus that begins at r = {}, with {} of the Keplerian angular "
                    "momentum from r = {} to {}",
                    r_in, share, r_from, r_to);
    return inner;
  }

 private:
  static constexpr double equator = std::numbers::pi / 2;

  struct Orbit {
    double omega, energy2;  // u^phi/u^t, and u_t u_t
  };

  [[nodiscard]] Sym4<double> metric(double r, double theta = equator) const {
    return BoyerLindquist{spin}(Vec3<double>{r, theta, 0});
  }

  static Orbit orbit(const Sym4<double>& g, double l) {
    return {-(g.ts.z + l * g.tt) / (g.ss.zz + l * g.ts.z),
            (g.ts.z * g.ts.z - g.tt * g.ss.zz) / (g.ss.zz + 2 * l * g.ts.z + l * l * g.tt)};
  }

  // l of a circular geodesic (Bardeen, Press & Teukolsky 1972).
  [[nodiscard]] double keplerian(double r) const {
    const double root = std::sqrt(r);
    return (r * r - 2 * spin * root + spin * spin) / (r * root - 2 * root + spin);
  }

  // On the cylinder that meets the equator at r.
  [[nodiscard]] double l_at(double r) const {
    return share * keplerian(std::clamp(r, r_from, r_to));
  }

  [[nodiscard]] double omega_at(double r) const { return orbit(metric(r), l_at(r)).omega; }

  // That r for a point with this metric, kept between r_from and r_to. The two Omegas of one l
  // differ by the square of the cylinders' radii, so each step gains some digits.
  [[nodiscard]] double foot_of_cylinder(const Sym4<double>& g) const {
    double r = r_from;
    for (double last = 0; std::abs(r - last) > 1e-12 * r;) {
      last = r;
      r = std::clamp(r * std::sqrt(omega_at(r) / orbit(g, l_at(r)).omega), r_from, r_to);
    }
    return r;
  }

  // The integral of Omega dl / (1 - Omega l) out to the cylinder at r, by the midpoint rule in ln r
  // with Richardson's correction.
  [[nodiscard]] double spin_up_to(double r) const {
    const auto sum_of = [&](int parts) {
      const double factor = std::pow(r / r_from, 0.5 / parts);
      double sum = 0, inner = r_from;
      for (int i = 0; i < parts; ++i, inner *= factor * factor) {
        const double omega = omega_at(inner * factor);
        sum += omega * (l_at(inner * factor * factor) - l_at(inner)) /
               (1 - omega * l_at(inner * factor));
      }
      return sum;
    };
    return r > r_from ? (4 * sum_of(16) - sum_of(8)) / 3 : 0;
  }
};

}  // namespace m1rad

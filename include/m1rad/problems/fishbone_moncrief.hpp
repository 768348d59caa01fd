// The Shape of a PolytropicTorus with constant u^t u_phi. See docs/problems.md.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/solver/errors.hpp"

namespace m1rad {

struct FishboneMoncrief {
  double spin, r_in, r_peak;

  // h - 1, for the specific enthalpy h. It is 0 outside the torus.
  [[nodiscard]] double enthalpy_excess(double r, double theta = std::numbers::pi / 2) const {
    return r < r_in ? 0
                    : std::max(0.0, std::expm1(orbit_at(r, theta).log_h - orbit_at(r_in).log_h));
  }

  // It throws InputError if there is no such torus, as for retrograde spin and a near inner edge.
  [[nodiscard]] double peak_radius() const {
    if (enthalpy_excess(r_peak) > 0) return r_peak;
    throw InputError(fmt::format(
        "with spin {} there is no torus that begins at r = {} and peaks at {}. Use a larger spin",
        spin, r_in, r_peak));
  }

  // u^phi/u^t, which Boyer-Lindquist and Kerr-Schild coordinates share, as u^r = 0.
  [[nodiscard]] double angular_velocity(double r, double theta) const {
    return orbit_at(r, theta).omega;
  }

 private:
  struct Orbit {
    double log_h, omega;  // the first up to a constant
  };

  // l = u^t u_phi of the circular geodesic at r_peak (Bardeen, Press & Teukolsky 1972).
  [[nodiscard]] double angular_momentum() const {
    const double root = std::sqrt(r_peak);
    const double cube = r_peak * root;
    return (cube + spin) * (r_peak * r_peak - 2 * spin * root + spin * spin) /
           (cube * (cube - 3 * root + 2 * spin));
  }

  // Fishbone & Moncrief (1976). With the ZAMO's lapse alpha, angular velocity omega and
  // X = sqrt(1 + 4 l^2 alpha^2/g_phiphi):   ln h = ln((1 + X)/alpha^2)/2 - X/2 - omega l.
  [[nodiscard]] Orbit orbit_at(double r, double theta = std::numbers::pi / 2) const {
    const Sym4<double> g = BoyerLindquist{spin}(Vec3<double>{r, theta, 0});
    const double l = angular_momentum();
    const double omega = -g.ts.z / g.ss.zz;
    const double alpha2 = -g.tt - omega * g.ts.z;
    const double X = std::sqrt(1 + 4 * l * l * alpha2 / g.ss.zz);
    return {std::log((1 + X) / alpha2) / 2 - X / 2 - omega * l,
            omega + 2 * alpha2 * l / ((X + 1) * g.ss.zz)};
  }
};

}  // namespace m1rad

// The shape and the orbits of a torus with constant u^t u_phi around a Kerr black hole.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/point.hpp"

namespace problems {

using namespace m1rad;

struct FishboneMoncrief {
  double spin, r_in, r_peak;

  // h - 1, for the specific enthalpy h. It is 0 outside the torus.
  [[nodiscard]] double enthalpy_excess(double r, double theta = std::numbers::pi / 2) const {
    return r < r_in ? 0
                    : std::max(0.0, std::expm1(orbit_at(r, theta).log_h - orbit_at(r_in).log_h));
  }

  // For retrograde spin, an inner edge so near can have no torus behind it.
  void check() const {
    if (enthalpy_excess(r_peak) > 0) return;
    throw InputError(fmt::format(
        "with spin {} there is no torus that begins at r = {} and peaks at {}. Use a larger spin",
        spin, r_in, r_peak));
  }

  // State::u
  [[nodiscard]] Vec3<double> velocity(const Point& at) const {
    const Orbit orbit = orbit_at(at.x.x, at.x.y);
    return at.zamo_velocity(orbit.ut, {0, 0, orbit.uphi});
  }

 private:
  struct Orbit {
    double log_h;     // ln h, up to a constant
    double ut, uphi;  // the same in Boyer-Lindquist and Kerr-Schild coordinates, as u^r = 0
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
    const double ut = std::sqrt((X + 1) / (2 * alpha2));
    return {std::log((1 + X) / alpha2) / 2 - X / 2 - omega * l, ut,
            omega * ut + l / (ut * g.ss.zz)};
  }
};

}  // namespace problems

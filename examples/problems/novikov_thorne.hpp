// The steady thin disc around a Kerr black hole, with no torque at the innermost stable circular
// orbit (Novikov & Thorne 1973; Page & Thorne 1974), for a unit accretion rate.
#pragma once

#include <cmath>
#include <numbers>

#include "m1rad/scheme/field/dynamo.hpp"

namespace problems {

struct NovikovThorne {
  double spin;

  // A circular geodesic: Omega, -u_t and u_phi (Bardeen, Press & Teukolsky 1972).
  struct Orbit {
    double omega, E, L;
  };

  [[nodiscard]] Orbit orbit(double r) const {
    const double x = std::sqrt(r), norm = std::sqrt(r * x * (r * x - 3 * x + 2 * spin));
    return {1 / (r * x + spin), (r * x - 2 * x + spin) / norm,
            (r * r - 2 * spin * x + spin * spin) / norm};
  }

  [[nodiscard]] double inner_edge() const { return m1rad::detail::innermost_orbit(spin); }
  [[nodiscard]] double efficiency() const { return 1 - orbit(inner_edge()).E; }

  // The square of the frequency of vertical oscillations, in proper time.
  [[nodiscard]] double vertical_gravity(double r) const {
    const Orbit o = orbit(r);
    return (o.L * o.L + spin * spin * (1 - o.E * o.E)) / (r * r * r * r);
  }

  // The comoving flux from each face: F = -Omega' / (4 pi r (E - Omega L)^2) int (E - Omega L) dL.
  [[nodiscard]] double flux(double r) const {
    if (r <= inner_edge()) return 0;
    const double work = integral(r, [this](double inner, double middle, double outer) {
      return redshift(middle) * (orbit(outer).L - orbit(inner).L);
    });
    const double shear = 1.5 * std::sqrt(r) * std::pow(orbit(r).omega, 2);
    return shear * work / (4 * std::numbers::pi * r * std::pow(redshift(r), 2));
  }

  // The energy at infinity that both faces emit inside r, in unit time.
  [[nodiscard]] double luminosity(double r) const {
    return integral(std::max(r, inner_edge()), [this](double inner, double middle, double outer) {
      return 4 * std::numbers::pi * middle * orbit(middle).E * flux(middle) * (outer - inner);
    });
  }

 private:
  [[nodiscard]] double redshift(double r) const {
    const Orbit o = orbit(r);
    return o.E - o.omega * o.L;
  }

  // From the inner edge, by the midpoint rule in ln r.
  template <class Part>
  [[nodiscard]] double integral(double r, const Part& part) const {
    constexpr int parts = 64;
    const double factor = std::pow(r / inner_edge(), 0.5 / parts);
    double sum = 0, inner = inner_edge();
    for (int i = 0; i < parts; ++i, inner *= factor * factor)
      sum += part(inner, inner * factor, inner * factor * factor);
    return sum;
  }
};

}  // namespace problems

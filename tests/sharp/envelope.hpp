// A static envelope that carries a known luminosity.
#pragma once

#include "solver/states.hpp"

namespace states {

// Eddington's standard model as a star's envelope, from r = 20 to `top`: a polytrope of index 3
// whose gas has the share beta of the pressure. It is static, and at any opacity carries 1 - beta
// of the Eddington luminosity.
struct Envelope {
  double top, beta, kappa;

  [[nodiscard]] double excess(double r) const { return std::sqrt((1 - 2 / top) / (1 - 2 / r)) - 1; }
  [[nodiscard]] double T0() const { return beta * excess(20) / 4; }
  [[nodiscard]] double a_rad() const { return 3 * (1 - beta) / beta / std::pow(T0(), 3); }
  [[nodiscard]] double luminosity() const {
    return (1 - beta) * 4 * pi * std::sqrt(1 - 2 / top) / kappa;
  }

  State operator()(const Point& at) const {
    const double r = at.x.x, x = std::max(excess(r) / excess(20), 0.0);
    const double rho = std::max(x * x * x, 1e-4 / kappa), F = luminosity() / (4 * pi * r * (r - 2));
    return {rho,
            rho * T0() * std::max(x, 0.01),
            at.zamo_velocity({0, 0, 0}),
            a_rad() * std::pow(T0() * x, 4) + 2 * F,
            {F, 0, 0}};
  }

  // Checks the mean luminosity from t = 1000 to 2000, and all the power halfway up.
  template <class Closure = M1, class Metric>
  void check(const Metric& metric, double lower, double upper, const Axis& theta) const {
    const Axis radius{.cells = 20,
                      .lower = lower,
                      .upper = upper,
                      .lower_edge = Boundary::fixed,
                      .upper_edge = Boundary::diode,
                      .upper_radiation = RadiationBoundary::vacuum()};
    SharpSolver<Metric, Closure, WenoZ, OpacityPerMass> solver(
        {.grid = {radius, theta, {1, 0, 2 * pi}},
         .metric = metric,
         .a_rad = a_rad(),
         .opacity = {0.01 * kappa, 0.99 * kappa}},
        *this);
    solver.set_floors([this](const Point&) { return Floor{1e-6 / kappa, 1e-14 / kappa, 1e-20}; });
    double light = 0, inside = 0;
    for (int k = 1; k <= 200; ++k) {
      solver.advance(1000 + 5 * k);
      light += solver.flow(0, 20).radiation_energy / luminosity() / 200;
      inside += solver.flow(0, 5).energy() / luminosity() / 200;
    }
    CAPTURE(top, beta, kappa);
    CHECK(light == Approx(1).margin(0.05));
    CHECK(inside == Approx(1).margin(0.3));
  }
};

}  // namespace states

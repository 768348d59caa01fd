// Flat space on a grid whose cells differ in width, so that it has shells.
#pragma once

#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

namespace states {

// It repeats after 1. Cells at x = 1/2 are 7 times narrower than those at 0.
struct Stretch {
  static constexpr Symmetry symmetry{false, true, true};

  template <class Real>
  Vec3<Real> operator()(const Vec3<Real>& x) const {
    using detail::sin;
    return {x.x + (0.75 / (2 * pi)) * sin((2 * pi) * x.x), x.y, x.z};
  }
};

using Stretched = Mapped<Minkowski, Stretch>;

// The steps of the mean cell in one of the solver's.
template <class AnySolver>
double steps_in_a_step(const AnySolver& solver) {
  return solver.zone_cycles() / static_cast<double>(solver.steps() * solver.block().size());
}

// The circularly polarised Alfven wave of Del Zanna et al. (2007) with rho = p = B0 = eta = 1 and
// gamma = 4/3, which has one wavelength in the unit of x, and `waves` in that of y.
struct AlfvenWave {
  double waves;

  [[nodiscard]] Vec3<double> along() const {
    return (1 / std::hypot(1, waves)) * Vec3<double>{1, waves, 0};
  }
  [[nodiscard]] double k() const { return 2 * pi * std::hypot(1, waves); }
  [[nodiscard]] static double speed() { return (3 - std::sqrt(5)) / 2; }

  [[nodiscard]] Vec3<double> turning(const Point& at, double t) const {
    const double phase = k() * (detail::inner(along(), at.x) - speed() * t);
    return {-along().y * std::cos(phase), along().x * std::cos(phase), std::sin(phase)};
  }

  // Without the turning field, which is the curl of the potential.
  [[nodiscard]] State background(const Point& at) const {
    return {.rho = 1,
            .p = 1,
            .u = (-speed() / std::sqrt(1 - speed() * speed())) * turning(at, 0),
            .Ehat = 1,
            .B = along()};
  }

  [[nodiscard]] Vec3<double> potential(const Point& at) const {
    return (-1 / k()) * turning(at, 0);
  }

  // The mean error in B after half a period.
  template <class AnySolver>
  [[nodiscard]] double error(int cells) const {
    AnySolver solver(
        {.grid = {periodic(cells), periodic(waves > 0 ? cells / 4 : 1)},
         .gas = {4.0 / 3},
         .local_steps = true},
        [&](const Point& at) { return background(at); },
        [&](const Point& at) { return potential(at); });
    const Totals before = solver.totals();
    solver.advance(pi / (k() * speed()));
    CHECK(steps_in_a_step(solver) > 1.5);
    CHECK(solver.field_divergence() < 1e-13);
    CHECK(std::abs(solver.totals().mass / before.mass - 1) < 1e-13);
    CHECK(std::abs((solver.totals().energy - solver.ledger().added.energy) / before.energy - 1) <
          1e-13);
    return mean(solver, [&](const Point& at, const State& s) {
      return length(s.B - along() - turning(at, solver.time()));
    });
  }
};

}  // namespace states

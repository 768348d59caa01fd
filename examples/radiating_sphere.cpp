// A homogeneous, emitting sphere with a sharp surface radiates into vacuum.
// Smit, Cernohorsky & Dullemond (1997), against the exact solution of the transfer equation.
#include <numbers>

#include "m1rad/metric/flat.hpp"
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
using std::numbers::pi;

// The sphere has radius 1, and a black body at its temperature has E = 1. A ray that has run a
// length s through it has the intensity (1 - exp(-kappa s)) / (4 pi).
FourMomentum<double> exact_moments(double kappa, double r) {
  constexpr int rays = 2000;
  const double least = r < 1 ? -1 : std::sqrt(1 - 1 / (r * r));  // the cosine of a ray that is lit
  FourMomentum<double> sum{};
  for (int i = 0; i < rays; ++i) {
    const double mu = least + (1 - least) * (i + 0.5) / rays;
    const double half_chord = std::sqrt(1 - r * r * (1 - mu * mu));
    const double s = r < 1 ? r * mu + half_chord : 2 * half_chord;
    sum = sum -
          (std::expm1(-kappa * s) * (1 - least) / (2 * rays)) * FourMomentum<double>{1, {mu, 0, 0}};
  }
  return sum;
}

template <class Closure>
void solve(Driver& driver, double kappa, Closure /*closure*/) {
  const Axis radius{.cells = driver.cells()[0],
                    .lower = 0,
                    .upper = 3,
                    .lower_edge = Boundary::mirror,
                    .upper_radiation = RadiationBoundary::vacuum()};
  typename Solver<SphericalMinkowski, Closure, Minmod,
                  OpacityPerMass>::template With<FixedGasAndTemperature>
      solver({.grid = {radius, {1, pi / 2 - 1, pi / 2 + 1}, {1, 0, 2 * pi}},
              .opacity = {.absorption = kappa},
              .cfl = driver.cfl()},
             [](const Point& at) {
               const double rho = at.x.x < 1 ? 1 : 1e-30;
               return State{.rho = rho, .p = rho, .Ehat = 1e-12};
             });
  driver.run(solver);

  example::Columns exact{{"x", {}}, {"Ehat", {}}, {"Fhat", {}}};
  for (int i = 0; i < 600; ++i) {
    const double r = (i + 0.5) / 200;
    const FourMomentum<double> light = exact_moments(kappa, r);
    example::append_row(exact, {r, light.energy, light.momentum.x});
  }
  driver.table("reference", exact);

  const auto off = [kappa](const Point& at, const State& s) {
    return std::abs(s.Ehat / exact_moments(kappa, at.x.x).energy - 1);
  };
  const double luminosity = solver.flow(0, radius.cells).radiation_energy;
  const double expected = 4 * pi * 9 * exact_moments(kappa, 3).momentum.x;
  driver.result("luminosity", luminosity);
  // M1 itself is furthest from exact transfer near kappa = 4.
  const double tolerance = example::is_m1<Closure> ? 0.12 : 0.02;
  driver.check("luminosity", std::abs(luminosity / expected - 1), tolerance);
  driver.check("energy", example::sum_over(solver, off) / radius.cells, tolerance);
}

int problem(Driver& driver) {
  double kappa = 4;
  driver.option("--kappa", kappa, "The absorption depth from centre to surface", example::above(0));
  example::M1OrOrdinates<160> closure;
  example::closure_option(driver, closure);
  driver.parse("A glowing sphere in vacuum.", {.cells = {150}, .t_end = 15, .cfl = 0.8});
  std::visit([&](auto policy) { solve(driver, kappa, policy); }, closure);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "radiating_sphere", problem); }

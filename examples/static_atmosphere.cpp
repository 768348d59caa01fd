// A polytropic atmosphere supported by gas pressure and by the radiation force of scattering.
// Sadowski et al. (2013), section 4.6, against the Newtonian equilibrium.
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/driver.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
using std::numbers::pi;

// The base has rho = 1.
constexpr Units units{.solar_masses = 1, .density_scale = 1e-15};
constexpr double r_in = 1e6, r_out = 1.4e6, T_in = 1e6 * units.kelvin();
constexpr IdealGas gas{1.4};

// dp/dr = -(1 - f) rho / r^2 with p ~ rho^gamma, under the luminosity f L_Edd.
State equilibrium(double r, double f) {
  const double enthalpy_in = gas.gamma / (gas.gamma - 1) * T_in;
  const double T = T_in * (1 - (1 - f) * (1 / r_in - 1 / r) / enthalpy_in);
  const double rho = std::pow(T / T_in, 1 / (gas.gamma - 1));
  const double F = f * units.eddington_luminosity() / (4 * pi * r * r);
  return {rho, rho * T, {}, F / 0.99, {F, 0, 0}};
}

int problem(Driver& driver) {
  double f = 0.5;
  driver.option("--eddington-ratio", f, "L/L_Edd; the paper has 1e-10, 0.1, 0.5 and 1",
                example::above(0).at_most(1));
  driver.parse("A static atmosphere that radiation helps to support.",
               {.cells = {40}, .t_end = 2e9});

  const auto exact = [f](const Point& at) { return equilibrium(at.x.x, f); };
  PaperSolver<Schwarzschild, M1, Mp5, Thomson> solver(
      {.grid = {{driver.cells()[0], r_in, r_out, Boundary::fixed, Boundary::fixed}, {1, 0, pi}},
       .gas = gas,
       .a_rad = units.a_rad(),
       .opacity = Thomson(units),
       .cfl = driver.cfl()},
      exact);
  driver.set_units(units);
  driver.run(solver);

  const auto worst = [&](const auto& ratio) {
    return example::max_over(
        solver, [&](const Point& at, const State& s) { return std::abs(ratio(s, exact(at)) - 1); });
  };
  driver.check("density", worst([](const State& s, const State& e) { return s.rho / e.rho; }),
               1e-4);
  driver.check("flux", worst([](const State& s, const State& e) { return s.Fhat.x / e.Fhat.x; }),
               1e-3);

  example::Columns reference{{"x", {}}, {"rho", {}}, {"Fhat", {}}};
  for (const double r : driver.profile()[0].second) {
    example::append_row(reference, {r, equilibrium(r, f).rho, equilibrium(r, f).Fhat.x});
  }
  driver.table_in_parts("reference", reference);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "static_atmosphere", problem); }

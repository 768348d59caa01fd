// The code of docs/solver.md.
#include "m1rad/m1rad.hpp"
#include "support/catch.hpp"

TEST_CASE("the solver's manual: hot gas lights up a slab") {
  using namespace m1rad;
  using Slab = Solver<Minkowski, M1, Minmod, OpacityPerMass>;

  Slab solver({.grid = {{100, 0, 10, Boundary::mirror, Boundary::outflow}},
               .gas = {5.0 / 3},
               .a_rad = 1e4,
               .opacity = {.absorption = 1, .scattering = 5}},
              [](const Point& at) {
                const double rho = at.x.x < 2 ? 1 : 1e-3;
                return State{.rho = rho, .p = 0.01 * rho, .Ehat = 1e-8};
              });
  solver.advance(20);
  const State centre = solver.state({0, 0, 0});
  const double luminosity = solver.flow(0, 100).radiation_energy;

  // Twelve optical depths down, the light is near equilibrium.
  CHECK(centre.Ehat == Approx(1e4 * std::pow(centre.p / centre.rho, 4)).epsilon(0.1));

  // The luminosity is the flux in the last cell.
  const State edge = solver.state({99, 0, 0});
  CHECK(luminosity > 0);
  CHECK(luminosity == Approx(zamo_radiation(M1{}, edge).momentum.x).epsilon(0.02));
}

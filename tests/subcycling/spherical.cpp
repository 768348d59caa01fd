// Local time steps in spherical coordinates, with the code of docs/local-steps.md.
#include "subcycling/stretched.hpp"

namespace {

using namespace states;

TEST_CASE("The manual's blast takes less than half the work of one step for all") {
  using Radial = Solver<Mapped<SphericalMinkowski, LogRadius>, NoRadiation, Minmod>;

  const Axis radius{64, 0, std::log(100.0), Boundary::mirror, Boundary::outflow};
  Radial blast({.grid = {radius, {1, 1.5, pi - 1.5}}, .local_steps = true},
               [](const Point& at) { return State{.rho = 1, .p = at.x.x < 2 ? 10.0 : 1.0}; });
  blast.advance(50);
  const double work = blast.zone_cycles();

  const double sound = std::sqrt((5.0 / 3) / 3.5);  // in the gas around it
  CHECK(work < 0.5 * 64 * 50 * sound / (0.5 * radius.spacing()));
}

// Its trailing edge needs redistribution, which takes at most 5% of a neighbour's heat in a step.
// So the steps are short: at cfl = 0.5 it gains 3%, as docs/solver.md says.
TEST_CASE("A fast, cold shell of gas keeps its energy on its way out through the borders") {
  using Radial = Solver<Mapped<SphericalMinkowski, LogRadius>, NoRadiation, Minmod>;
  Radial solver({.grid = {{48, 0, 4.6}, {1, 1.5, pi - 1.5}}, .cfl = 0.05, .local_steps = true},
                [](const Point& at) {
                  return at.x.x < 4.65 ? State{1, 0.008, {3, 0, 0}} : State{3e-5, 2e-6};
                });
  const double energy = solver.totals().energy;
  solver.advance(50);
  CHECK(std::abs(solver.ledger().added.energy) < 1e-4 * energy);
  CHECK(std::abs(solver.totals().energy - energy - solver.ledger().gained().energy) <
        1e-13 * energy);
}

}  // namespace

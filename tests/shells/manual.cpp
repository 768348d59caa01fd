// The code of docs/local-steps.md.
#include "shells/stretched.hpp"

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

}  // namespace

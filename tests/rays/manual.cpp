// The code of docs/observer.md.
#include "m1rad/diagnostics/observer.hpp"
#include "m1rad/io/run_plan.hpp"
#include "m1rad/metric/flat.hpp"
#include "solver/states.hpp"

using namespace states;

TEST_CASE("the manual's observer sees a black sphere") {
  const Solver<SphericalMinkowski, M1, Minmod, OpacityPerMass>::With<FixedGasAndTemperature> solver(
      {.grid = {{8, 0, 10, Boundary::mirror}, {1, 1, 2}}, .opacity = {.absorption = 100}},
      [](const Point&) { return State{.rho = 1, .p = 1, .Ehat = 1}; });
  RunPlan plan;

  const Camera camera{.inclination = 1.0, .width = 40, .pixels = 64};
  const Observation seen = observe(solver, camera);
  plan.observations = [&] { return observe_each(solver, {camera, {.inclination = 0.2}}); };

  CHECK(seen.luminosity == Approx(100 * pi).epsilon(0.02));
  CHECK(plan.observations().at(1).luminosity == Approx(100 * pi).epsilon(0.002));
}

// Cold gas that coasts over a stretched grid cools adiabatically: rho ~ r^-2 and p ~ r^(-10/3).
#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

using Space = Mapped<SphericalMinkowski, LogRadius>;
using Default = Solver<Space, NoRadiation, Minmod>;
using Sharp = SharpSolver<Space, NoRadiation, WenoZ>;

// The largest |ln| of p over its adiabat, away from the outer end, after two crossings of the grid.
template <class Wind>
double departure(int cells, double shift, double u, double T, bool local_steps) {
  const auto exact = [=](const Point& at) {
    return State{.rho = std::pow(at.x.x, -2), .p = T * std::pow(at.x.x, -10.0 / 3), .u = {u, 0, 0}};
  };
  const Axis radius{cells, std::log(1 - shift), std::log(100 - shift), Boundary::fixed};
  Wind wind(
      {.grid = {radius, {1, 1.56, pi - 1.56}}, .metric = {{}, {shift}}, .local_steps = local_steps},
      exact);
  wind.advance(200 * std::hypot(1, u) / u);
  return largest(wind, [&](const Point& at, const State& s) {
    return at.x.x < 60 ? std::abs(std::log(s.p / exact(at).p)) : 0;
  });
}

}  // namespace

TEST_CASE("a relativistic wind on a logarithmic grid stays on its adiabat") {
  const bool local_steps = GENERATE(false, true);
  CHECK(departure<Default>(96, 0, 5, 1e-4, local_steps) < 0.02);
  CHECK(departure<Sharp>(96, 0, 5, 1e-4, local_steps) < 0.002);
}

TEST_CASE("so does a slow wind, on a coarse grid that is stretched otherwise") {
  const bool local_steps = GENERATE(false, true);
  CHECK(departure<Default>(48, 0.5, 0.1, 1e-7, local_steps) < 0.05);
  CHECK(departure<Sharp>(48, 0.5, 0.1, 1e-7, local_steps) < 0.01);
}

// The code of docs/magnetic.md.
#include <numbers>

#include "m1rad/solver/solver.hpp"
#include "support/catch.hpp"

TEST_CASE("the manual of magnetic fields: the vortex of Orszag and Tang") {
  using namespace m1rad;
  using std::numbers::pi;
  using Mhd = Solver<Minkowski, NoRadiation, Minmod>::With<MagneticField>;

  const Axis side{32, 0, 2 * pi, Boundary::periodic, Boundary::periodic};
  const auto gas = [](const Point& at) {
    return State{.rho = 1, .p = 1, .u = {-0.5 * std::sin(at.x.y), 0.5 * std::sin(at.x.x), 0}};
  };
  const auto potential = [](const Point& at) {
    return Vec3<double>{0, 0, 0.5 * std::cos(at.x.y) + 0.25 * std::cos(2 * at.x.x)};
  };
  Mhd vortex({.grid = {side, side}}, gas, potential);
  CHECK(vortex.state({3, 5, 0}).B.x ==
        Approx(-0.5 * std::sin(vortex.point({3, 5, 0}).x.y)).epsilon(0.01));
  vortex.advance(2);
  const double monopoles = vortex.field_divergence();

  CHECK(monopoles < 1e-14);
  // Half a turn about the centre leaves it as it is.
  CHECK(vortex.state({3, 5, 0}).B.y == Approx(-vortex.state({28, 26, 0}).B.y).epsilon(1e-10));
}

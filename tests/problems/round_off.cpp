// A change in the last digit of a symmetric problem stays there.
#include "m1rad/metric/flat.hpp"
#include "m1rad/opacity/simple.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

// The largest relative difference of two radiating explosions, whose densities differ by 1e-15.
double difference(const Grid& grid, double contrast, double t_end) {
  const auto blast = [&](double dense) {
    Solver<SphericalMinkowski, M1, Minmod, OpacityPerMass> solver(
        {.grid = grid, .a_rad = 1e4, .opacity = {.absorption = 30, .scattering = 100}},
        [&](const Point& at) {
          const bool hot = at.x.x < 0.3;
          const double rho = hot ? dense : dense / contrast, T = hot ? 0.1 : 1e-3;
          return State{.rho = rho, .p = rho * T, .Ehat = 1e4 * std::pow(T, 4)};
        });
    solver.advance(t_end);
    return solver;
  };
  const auto one = blast(1), other = blast(1 + 1e-15);
  REQUIRE(one.ledger().repairs.at("cold_gas") > 0);
  double worst = 0;
  one.block().for_each([&](const Index& cell) {
    const State a = one.state(cell), b = other.state(cell);
    worst = std::max({worst, std::abs(a.rho / b.rho - 1), std::abs(a.p / b.p - 1),
                      std::abs(a.Ehat / b.Ehat - 1)});
  });
  return worst;
}

}  // namespace

TEST_CASE("round-off does not grow in a spherical blast") {
  const Axis poles{8, 0, pi, Boundary::mirror, Boundary::mirror};
  CHECK(difference({{48, 0, 1, Boundary::mirror}, poles}, 100, 0.6) < 1e-11);
}

TEST_CASE("nor in a weaker one, on a wedge in three dimensions") {
  const Axis wedge{5, 0.7, 1.3, Boundary::mirror, Boundary::mirror};
  CHECK(difference({{56, 0, 1, Boundary::mirror}, wedge, periodic(2)}, 80, 0.7) < 1e-11);
}

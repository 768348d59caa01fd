// Gas at rest under gravity, and the luminosity of a surface that no cell resolves.
#include "m1rad/diagnostics/layers.hpp"
#include "m1rad/metric/maps.hpp"
#include "sharp/envelope.hpp"

using namespace states;

namespace {

const Axis equator{1, pi / 2 - 1, pi / 2 + 1};

// The largest speed on the grid at t = 200, where rho > 0.02, in a static polytrope of index n.
double stirring(double n, int cells) {
  const auto x = [n](double r) { return (std::sqrt((1 - 2 / 31.3) / (1 - 2 / r)) - 1) / (n + 1); };
  SharpSolver<KerrSchild, NoRadiation, WenoZ> solver(
      {.grid = {{cells, 20, 40, Boundary::fixed, Boundary::diode}, equator}, .gas = {1 + 1 / n}},
      [&](const Point& at) {
        const double T = std::max(x(at.x.x), 1e-6), rho = std::max(std::pow(T / x(20), n), 1e-9);
        return State{rho, rho * T, at.zamo_velocity({0, 0, 0})};
      });
  solver.set_floors([](const Point&) { return Floor{1e-11, 1e-18}; });
  solver.advance(200);
  double most = 0;
  solver.block().for_each([&](const Index& cell) {
    const State s = solver.state(cell);
    if (s.rho > 0.02)
      most = std::max(most, std::abs(solver.point(cell).coordinate_velocity(s.u).x));
  });
  return most / std::sqrt(x(20));
}

}  // namespace

TEST_CASE("an opaque envelope of ten cells has its luminosity, at any depth") {
  for (const double kappa : {1e3, 1e5})
    Envelope{21, 0.3, kappa}.check(Schwarzschild{}, 20, 22, equator);
}

TEST_CASE("wherever in a cell its surface lies, and in coordinates that have a shift") {
  using Logarithmic = Mapped<KerrSchild, LogRadius>;
  for (const Envelope& envelope : {Envelope{21.03, 0.05, 3e4}, {21.07, 0.6, 3e4}})
    envelope.check(Logarithmic{}, std::log(20.0), std::log(22.0), equator);
}

TEST_CASE("a layer that radiation holds up stays smooth where its cells are not opaque") {
  const Envelope layer{23, 0.05, GENERATE(10.0, 30.0)};
  SharpSolver<Schwarzschild, M1, WenoZ, OpacityPerMass> solver(
      {.grid = {{20, 20, 21, Boundary::fixed, Boundary::fixed}, equator},
       .a_rad = layer.a_rad(),
       .opacity = {layer.kappa, 0}},
      layer);
  solver.advance(150);
  const auto rho = [&](int i) { return solver.state({i, 0, 0}).rho; };
  for (int i = 3; i < 17; ++i) CHECK(rho(i - 1) + rho(i + 1) == Approx(2 * rho(i)).epsilon(0.02));
}

TEST_CASE(
    "a wall carries the weight of an isothermal atmosphere, also of one cell's scale height") {
  const double height = GENERATE(1.0, 3.0), T = height / 1e4;
  const auto exact = [T](const Point& at) {
    const double rho = std::pow((1 - 2 / at.x.x) / 0.98, -(1 + 2.5 * T) / (2 * T));
    return State{rho, rho * T};
  };
  SharpSolver<Schwarzschild, NoRadiation, WenoZ> solver(
      {.grid = {{20, 100, 120, Boundary::mirror, Boundary::mirror}, equator}}, exact);
  solver.advance(1e4);
  for (int i = 0; i < 4; ++i)
    CHECK(solver.state({i, 0, 0}).rho == Approx(exact(solver.point({i, 0, 0})).rho).epsilon(0.02));
}

TEST_CASE("a wall that gives light passes no gas, and holds up an envelope") {
  const Envelope layer{21.5, 0.3, 1e3};
  const double base =
      std::pow(layer(Point(Schwarzschild{}, {20, pi / 2, 0})).Ehat / layer.a_rad(), 0.25);
  const Axis radius{20,
                    20,
                    22,
                    Boundary::mirror,
                    Boundary::diode,
                    RadiationBoundary::temperature(base),
                    RadiationBoundary::vacuum()};
  SharpSolver<Schwarzschild, M1, WenoZ, OpacityPerMass> solver(
      {.grid = {radius, equator}, .a_rad = layer.a_rad(), .opacity = {layer.kappa, 0}}, layer);
  solver.set_floors([](const Point&) { return Floor{1e-9, 1e-17, 1e-20}; });
  solver.advance(400);
  CHECK(solver.ledger().inflow[0][0].mass == 0);
  for (int i = 0; i < 5; ++i)
    CHECK(solver.state({i, 0, 0}).rho == Approx(layer(solver.point({i, 0, 0})).rho).epsilon(0.05));
}

TEST_CASE("a polytrope of index 3 stays at rest on a coarse grid, and another to second order") {
  CHECK(stirring(3, 16) < 5e-3);
  CHECK(stirring(1.5, 16) < 2e-2);
  CHECK(stirring(1.5, 64) < 2e-3);
}

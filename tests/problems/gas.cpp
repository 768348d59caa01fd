// Gas alone: signals that speed up within a step, noise in two dimensions, and poles that are
// missed.
#include "m1rad/metric/flat.hpp"
#include "solver/states.hpp"
#include "support/draws.hpp"

using namespace states;
using Linear = Solver<Minkowski, NoRadiation, Minmod>;

namespace {

// The largest velocity across the axis d, at t = 4, around a standing shock in cold gas that enters
// with the Lorentz factor W and a density noise of 1e-6.
double noise_behind_shock(double g, double W, int d) {
  const auto behind = [g](double w) { return (g - 1) * std::sqrt((w - 1) / (w + 1)); };
  double low = 1, high = W, w = 0;  // the Lorentz factor between the two sides
  for (int n = 0; n < 80; ++n) {
    w = (low + high) / 2;
    const double v = behind(w);
    ((w + v * std::sqrt(w * w - 1)) / std::sqrt(1 - v * v) > W ? high : low) = w;
  }
  const double rho = (g * w + 1) / (g - 1), v = behind(w);
  Grid grid;
  grid[d] = {100, 0, 1, Boundary::fixed, Boundary::outflow}, grid[1 - d] = periodic(16, 0.16);
  Draws draw;
  Solver<Minkowski, NoRadiation, Mp5> solver({.grid = grid, .gas = {g}}, [&](const Point& at) {
    State state = at.x[d] < 0.3 ? State{1, 1e-8} : State{rho, rho * (g - 1) * (w - 1)};
    state.u[d] = at.x[d] < 0.3 ? std::sqrt(W * W - 1) : v / std::sqrt(1 - v * v);
    if (at.x[d] > 0) state.rho *= 1 + draw.between(-1e-6, 1e-6);
    return state;
  });
  solver.advance(4);
  return largest(solver, [d](const Point&, const State& s) { return std::abs(s.u[1 - d]); });
}

// The largest difference between the densities at x and -x, around a hot ellipse.
double asymmetry_of_blast(int cells, double p, double stretch, double theta) {
  const Axis side{cells, -1, 1, Boundary::mirror, Boundary::mirror};
  Linear solver({.grid = {side, side}, .recon = {theta}}, [&](const Point& at) {
    return State{.rho = 1, .p = std::hypot(at.x.x, at.x.y / stretch) < 0.2 ? p : 1e-6};
  });
  solver.advance(0.7);
  double worst = 0;
  solver.block().for_each([&](const Index& i) {
    const double ratio = solver.state({cells - 1 - i[0], i[1], 0}).rho / solver.state(i).rho;
    worst = std::max(worst, std::abs(ratio - 1));
  });
  return worst;
}

// Isentropic gas in rigid rotation at a distance R from its axis: h/W is uniform.
State spinning(double R, int azimuth) {
  const double v = 0.1 * R, W = 1 / std::sqrt(1 - v * v);
  const double T = (1.25 * W - 1) / 2.5, rho = std::pow(T / 0.1, 1.5);
  State state{.rho = rho, .p = rho * T};
  state.u[azimuth] = W * v;
  return state;
}

auto spinning_sphere(double top, Boundary edge = Boundary::mirror) {
  return Solver<SphericalMinkowski, NoRadiation, Minmod>(
      {.grid = {{24, 1, 2, Boundary::fixed, Boundary::fixed},
                {32, 0, top, Boundary::mirror, edge}}},
      [](const Point& at) { return spinning(at.x.x * std::sin(at.x.y), 2); });
}

}  // namespace

TEST_CASE("an inflow that rises within a step is resolved") {
  const double T = GENERATE(1e-2, 1e-4, 1e-5, 1e-6);
  Linear solver({.grid = {{200, 0, 1, Boundary::user, Boundary::outflow}}}, [T](const Point&) {
    return State{1, T};
  });
  solver.advance(1, [T](const Ghost& ghost) {
    return State{1, T, {2 * std::min(ghost.time / 0.1, 1.0), 0, 0}};
  });
  CHECK(solver.ledger().inflow[0][0].mass == Approx(1.9).epsilon(0.01));
}

TEST_CASE("a jet that starts after the last stage of a long step is not missed") {
  Linear solver({.grid = {periodic(4), {100, 0, 1, Boundary::mirror, Boundary::user}}},
                [](const Point&) {
                  return State{1, 1e-8};
                });
  solver.advance(1, [](const Ghost& ghost) {
    return State{1, 1e-8, {0, ghost.time > 0.6 ? -3.0 : 0, 0}};
  });
  CHECK(solver.ledger().inflow[1][1].mass == Approx(3 * 0.4).epsilon(0.02));
  CHECK(solver.ledger().repairs.at("shortened_step") > 0);
}

TEST_CASE("noise does not grow at a standing shock under MP5") {
  CHECK(noise_behind_shock(4.0 / 3, 10, 0) < 1e-4);
  CHECK(noise_behind_shock(5.0 / 3, 2, 1) < 1e-4);
}

TEST_CASE("round-off does not grow in a fast rarefaction") {
  CHECK(asymmetry_of_blast(64, 100, 1, 1.5) < 1e-6);
  CHECK(asymmetry_of_blast(80, 200, 1.3, 2) < 1e-6);
}

TEST_CASE("cold gas in shear keeps its energy") {
  Linear solver({.grid = {periodic(32)}}, [](const Point& at) {
    return State{1, 0.01, {0, at.x.x < 0.5 ? 0.5 : -0.5, 0}};
  });
  const double before = solver.totals().energy;
  solver.advance(1);
  CHECK(solver.totals().energy == Approx(before).epsilon(1e-3));
}

// Behind the shocks, rho = (gamma W + 1)/(gamma - 1).
TEST_CASE("cold streams that collide under MP5 leave no waves") {
  Solver<Minkowski, NoRadiation, Mp5> solver(
      {.grid = {{400, -1, 1}}, .gas = {4.0 / 3}}, [](const Point& at) {
        return State{1, 1e-4, {at.x.x < 0 ? 30.0 : -30.0, 0, 0}};
      });
  solver.advance(2);
  CHECK(largest(solver, [](const Point& at, const State& s) {
          return std::abs(std::abs(at.x.x) - 0.35) < 0.2
                     ? std::abs(s.rho / (4 * std::sqrt(901) + 3) - 1)
                     : 0;
        }) < 0.03);
}

TEST_CASE("nor do they make energy in curved coordinates") {
  Solver<CylindricalMinkowski, NoRadiation, Minmod> solver(
      {.grid = {{100, 10, 11}}}, [](const Point& at) {
        return State{1, 0.1, {at.x.x < 10.5 ? 5.0 : -5.0, 0, 0}};
      });
  solver.advance(0.3);
  CHECK(std::abs(solver.ledger().added.energy) < 1e-4 * solver.totals().energy);
}

TEMPLATE_TEST_CASE("a blast from the cell at a sphere's centre keeps its energy", "",
                   (Solver<SphericalMinkowski, NoRadiation, Minmod>),
                   (SharpSolver<SphericalMinkowski, NoRadiation, WenoZ>)) {
  TestType solver({.grid = {{64, 0, 1, Boundary::mirror}, {1, 1, pi - 1}}, .cfl = 0.8},
                  [](const Point& at) {
                    return State{1, at.x.x < 1.0 / 64 ? 0.1 : 1e-10};
                  });
  const double before = solver.totals().energy;
  solver.advance(100);
  CHECK(solver.totals().energy == Approx(before).epsilon(1e-10));
  CHECK(repairs(solver.ledger()) == 0);
}

// The cell on the axis has twice the face for its volume that the Courant number knows of.
TEST_CASE("a step that empties a cell on the axis is halved") {
  Solver<CylindricalMinkowski, NoRadiation, Minmod> solver(
      {.grid = {{16, 0, 1, Boundary::mirror}}, .cfl = 1}, [](const Point&) {
        return State{1, 0.01, {10, 0, 0}};
      });
  const double before = solver.totals().mass;
  solver.advance(0.5);
  CHECK(solver.ledger().repairs.at("halved_step") > 0);
  CHECK(solver.totals().mass == Approx(before + solver.ledger().gained().mass).epsilon(1e-12));
}

TEST_CASE("a pole is one, to however many digits pi is typed") {
  auto solver = spinning_sphere(GENERATE(3.141593, 3.14159, 3.1416));
  solver.advance(5);
  const auto ratio = [&solver](int j) {
    const Point at = solver.point({12, j, 0});
    return solver.state({12, j, 0}).u.z / spinning(at.x.x * std::sin(at.x.y), 2).u.z;
  };
  CHECK(ratio(31) == Approx(ratio(0)).margin(0.01));
}

TEST_CASE("a cylinder that starts just beside its axis has that axis") {
  const auto innermost = [](double start) {
    Solver<CylindricalMinkowski, NoRadiation, Minmod> solver(
        {.grid = {{32, start, 2, Boundary::mirror, Boundary::fixed}}},
        [](const Point& at) { return spinning(at.x.x, 1); });
    solver.advance(5);
    return solver.state({}).u.y;
  };
  CHECK(innermost(1e-5) == Approx(innermost(0)).epsilon(0.01));
}

TEST_CASE("other near misses are refused") {
  CHECK_THROWS_WITH(spinning_sphere(3.16), containing("beyond a pole"));
  CHECK_THROWS_WITH(spinning_sphere(3.14159, Boundary::outflow), containing("needs a mirror"));
  const auto still = [](const Point&) { return State{1, 1}; };
  using Cylinder = Solver<CylindricalMinkowski, NoRadiation, Minmod>;
  CHECK_THROWS_WITH(Cylinder({.grid = {{8, 1, 2, Boundary::periodic, Boundary::periodic}}}, still),
                    containing("differs at its two ends"));
  Linear solver({.grid = {periodic(4)}}, still);
  CHECK_THROWS_WITH(solver.advance(std::nan("")), containing("cannot end"));
  CHECK_THROWS_WITH(solver.set_floors([](const Point&) { return Floor{std::nan("")}; }),
                    containing("floor is NaN"));
}

TEST_CASE("round-off does not grow in a relativistic blast under MP5") {
  const Axis side{64, -1, 1};
  Solver<Minkowski, NoRadiation, Mp5> solver(
      {.grid = {side, side}, .gas = {1.3333}}, [](const Point& at) {
        return State{1, std::hypot(at.x.x, at.x.y) < 0.25 ? 1000 : 1e-3};
      });
  solver.advance(0.65);
  double worst = 0;
  solver.block().for_each([&](const Index& i) {
    worst =
        std::max(worst, std::abs(solver.state({63 - i[0], i[1]}).rho / solver.state(i).rho - 1));
  });
  CHECK(worst < 1e-5);
}

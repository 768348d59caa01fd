// Pure hydrodynamics in flat space: order, boundaries, floors and errors.
#include "solver/states.hpp"

using namespace states;
using Linear = Solver<Minkowski, NoRadiation, Minmod>;
using Fifth = PaperSolver<Minkowski, NoRadiation, Mp5>;

namespace {

// A simple wave of large amplitude, before it breaks. Along each characteristic x = x0 + lambda t,
// the state is constant; across them, so are the entropy and the Riemann invariant
//   artanh(v) - (2/sqrt(gamma-1)) artanh(c/sqrt(gamma-1)).
State simple_wave(double x, double t) {
  const double root = std::sqrt(2.0 / 3);
  const auto sound = [](double T) { return std::sqrt(5.0 / 3 * T / (1 + 2.5 * T)); };
  State state;
  double x0 = x;
  for (int i = 0; i < 60; ++i) {
    const double rho = 1 + 0.3 * std::sin(2 * pi * x0);
    const double T = 0.2 * std::pow(rho, 2.0 / 3);
    const double rapidity =
        2 / root * (std::atanh(sound(T) / root) - std::atanh(sound(0.2) / root));
    state = {rho, rho * T, {std::sinh(rapidity), 0, 0}};
    x0 = x - t * std::tanh(rapidity + std::atanh(sound(T)));
  }
  return state;
}

template <class AnySolver>
double wave_error(int cells, double cfl = 0.5) {
  AnySolver solver({.grid = {periodic(cells)}, .cfl = cfl},
                   [](const Point& at) { return simple_wave(at.x.x, 0); });
  solver.advance(0.3);
  return mean(solver, [](const Point& at, const State& s) {
    return std::abs(s.rho - simple_wave(at.x.x, 0.3).rho);
  });
}

State colliding(const Point& at) { return {1, 1e-6, {at.x.x < 0 ? 2.0 : -2.0, 0, 0}}; }

}  // namespace

TEST_CASE("a smooth flow converges at second order with minmod, and at third with MP5") {
  CHECK(std::log2(wave_error<Linear>(256) / wave_error<Linear>(512)) == Approx(2).margin(0.1));
  // MP5's fluxes are of fourth order and its steps of third. With long steps, these dominate.
  CHECK(std::log2(wave_error<Fifth>(64, 0.1) / wave_error<Fifth>(128, 0.1)) > 3.5);
  CHECK(std::log2(wave_error<Fifth>(256) / wave_error<Fifth>(512)) == Approx(3).margin(0.05));
}

TEST_CASE("pure hydrodynamics stores nothing for radiation") {
  using System = detail::SystemOf<NoRadiation, Transparent, ImplicitExchange>;
  STATIC_REQUIRE(sizeof(detail::Cell<System, double>) == 6 * sizeof(double));
  STATIC_REQUIRE(sizeof(detail::Conserved<System, detail::Pack>) == 6 * sizeof(detail::Pack));
}

// The shocked gas has rho = (gamma W + 1)/(gamma - 1) (Blandford & McKee 1976).
TEST_CASE("a wall does not swallow a fast stream that arrives through thin gas") {
  const double u = GENERATE(5, 10);
  Linear solver({.grid = {{100, 0, 1, Boundary::mirror, Boundary::fixed}}, .gas = {4.0 / 3}},
                [u](const Point& at) {
                  const double rho = at.x.x < 0.2 ? 0.01 : 1;
                  return State{rho, 1e-4 * rho, {-u, 0, 0}};
                });
  solver.advance(1);
  CHECK(solver.state({10, 0, 0}).rho == Approx(4 * std::hypot(1, u) + 3).epsilon(0.05));
}

TEMPLATE_TEST_CASE("a mirror is a plane of symmetry, and cold gas shocks against it", "", Linear,
                   Fifth) {
  TestType whole({.grid = {{200, -1, 1}}}, colliding);
  TestType half({.grid = {{100, 0, 1, Boundary::mirror, Boundary::fixed}}}, colliding);
  whole.advance(1);
  half.advance(1);
  CHECK(mean(half, [&](const Point& at, const State& s) {
          return std::abs(s.rho - whole.state({100 + static_cast<int>(100 * at.x.x), 0, 0}).rho);
        }) < 1e-6);

  // Cold gas that stops has the compression (gamma W + 1)/(gamma - 1) (Blandford & McKee 1976).
  const auto shocked = [](const Point& at, const State& s) {
    return at.x.x > 0.1 && at.x.x < 0.35 ? 4 * s.rho : 0;
  };
  CHECK(mean(half, shocked) == Approx((5.0 / 3 * std::sqrt(5.0) + 1) * 1.5).epsilon(0.01));
}

TEST_CASE("a user's boundary sees its place, its neighbour and the stage's time") {
  const auto exact = [](double x, double t) {
    return State{2 + std::sin(x - 0.6 * t), 0.01, {0.75, 0, 0}};
  };
  Linear solver({.grid = {{64, 0, 1, Boundary::user, Boundary::user}}},
                [&](const Point& at) { return exact(at.x.x, 0); });
  CHECK_THROWS_WITH(solver.step(), containing("no function"));
  CHECK_THROWS_WITH(solver.step(1,
                                [](const Ghost&) {
                                  return State{-1, 1};
                                }),
                    containing("boundary state"));
  solver.advance(3, [&](const Ghost& ghost) {
    REQUIRE(ghost.nearest_point.x.x == (ghost.upper ? 1 - 0.5 / 64 : 0.5 / 64));
    REQUIRE(ghost.nearest.rho ==
            Approx(exact(ghost.nearest_point.x.x, ghost.time).rho).epsilon(1e-3));
    return exact(ghost.point.x.x, ghost.time);
  });
  CHECK(mean(solver, [&](const Point& at, const State& s) {
          return std::abs(s.rho - exact(at.x.x, 3).rho);
        }) < 5e-5);
}

TEMPLATE_TEST_CASE("gas that tears open stays positive, and the ledger holds what was added", "",
                   Linear, Fifth) {
  TestType solver({.grid = {{100, -1, 1}}, .lorentz_ceiling = 4}, [](const Point& at) {
    return State{1, 1e-3, {at.x.x < 0 ? -3.0 : 3.0, 1, 0}};
  });
  solver.set_floors([](const Point&) { return Floor{.rho = 1e-3}; });
  const Totals before = solver.totals();
  solver.advance(0.8);
  const Ledger ledger = solver.ledger();
  CHECK(largest(solver, [](const Point&, const State& s) { return -s.rho; }) == -1e-3);
  CHECK(ledger.repairs.at("floor") > 0);
  CHECK(ledger.added.mass > 0);
  CHECK(solver.totals().mass == Approx(before.mass + ledger.gained().mass).epsilon(1e-12));
  CHECK(solver.totals().energy == Approx(before.energy + ledger.gained().energy).epsilon(1e-12));
  CHECK(solver.flow(0, 100).mass == Approx(3).epsilon(1e-5));
}

TEST_CASE("a run that goes wrong names the step and the cell, and keeps its last state") {
  Linear solver({.grid = {{100, -1, 1}}, .cfl = 30}, [](const Point& at) {
    return State{1, 1, {at.x.x < 0 ? -3.0 : 3.0, 0, 0}};
  });
  CHECK_THROWS_AS(solver.step(), RunError);
  CHECK_THROWS_WITH(solver.step(),
                    containing("step 1") && containing("cell (49, 0, 0)") && containing("density"));
  CHECK(solver.state({49, 0, 0}).rho == 1);
}

TEST_CASE("bad input is refused with its cause") {
  const auto start = [](const Linear::Setup& setup, const State& state = {1, 1}) {
    Linear(setup, [&](const Point&) { return state; });
  };
  CHECK_THROWS_WITH(start({.grid = {{0, 0, 1}}}), containing("0 cells"));
  CHECK_THROWS_WITH(start({.grid = {{8, 1, 0}}}), containing("lower one first"));
  CHECK_THROWS_WITH(start({.grid = {{8, 0, 1, Boundary::periodic}}}), containing("one end only"));
  CHECK_THROWS_WITH(start({.grid = {periodic(90000), periodic(90000), periodic(90000)}}),
                    containing("too large for memory") && containing("GB"));
  CHECK_THROWS_WITH(start({.grid = {periodic(1 << 30), periodic(1 << 30), periodic(1 << 30)}}),
                    containing("too large for memory"));
  CHECK_THROWS_WITH(start({.gas = {1}}), containing("gamma"));
  CHECK_THROWS_WITH(start({.recon = {3}}), containing("theta"));
  CHECK_THROWS_WITH(start({.cfl = 0}), containing("cfl"));
  CHECK_THROWS_WITH(start({}, {-1, 1}), containing("density"));
  CHECK_THROWS_WITH(start({}, {1, std::nan("")}), containing("NaN"));
}

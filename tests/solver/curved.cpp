// Geometric sources, poles and cold inflow.
#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/simple.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

using Stretched = Mapped<SphericalMinkowski, EquatorialTheta>;
using Hole = Mapped<KerrSchild, LogRadius>;
using BalancedSphere = Solver<Stretched, M1, Mp5, OpacityPerMass>;
using PaperSphere =
    PaperSolver<Stretched, Eddington, Minmod, OpacityPerMass, AnalyticExchange, PaperSources>;
using BalancedHole = Solver<Hole, NoRadiation, Minmod>;
using PaperHole =
    PaperSolver<Hole, NoRadiation, Minmod, Transparent, ImplicitExchange, PaperSources>;

constexpr Axis equator{1, pi / 2 - 0.01, pi / 2 + 0.01};

// Free fall from rest at infinity, u^r = -sqrt(2/r), of gas too cold to feel its pressure.
State falling(const Point& at) {
  const double r = at.x.x;
  const double v = std::sqrt(2 / r);
  const double rho = std::pow(r, -1.5);
  return {rho, 1e-9 * std::pow(rho, 5.0 / 3),
          at.zamo_velocity((1 + v + v * v) / (1 + v), {-v, 0, 0})};
}

template <class AnySolver>
AnySolver fallen(int cells, double cold_threshold = 1) {
  const Axis radius{cells, std::log(1.5), std::log(100.0), Boundary::fixed, Boundary::fixed};
  AnySolver solver({.grid = {radius, equator}, .cold_threshold = cold_threshold}, falling);
  solver.advance(600);
  return solver;
}

template <class AnySolver>
double error_of(const AnySolver& solver, double State::*quantity) {
  return mean(solver, [&](const Point& at, const State& s) {
    return std::abs(s.*quantity / (falling(at).*quantity) - 1);
  });
}

}  // namespace

TEMPLATE_TEST_CASE("uniform gas and radiation stay at rest on a sphere with its axis", "",
                   BalancedSphere, PaperSphere) {
  const Grid grid{{9, 1, 3}, {14, 0, 1, Boundary::mirror, Boundary::mirror}, periodic(4, 2 * pi)};
  TestType solver({.grid = grid, .metric = {{}, {0.5}}, .a_rad = 32, .opacity = {3, 3}},
                  [](const Point&) {
                    return State{1, 0.5, {}, 2};
                  });
  solver.advance(2);
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.u) + length(s.Fhat); }) <
        1e-13);
  CHECK(largest(solver, [](const Point&, const State& s) {
          return std::abs(s.Ehat - 2) + std::abs(s.p - 0.5);
        }) < 1e-13);
}

TEMPLATE_TEST_CASE("a uniform stream along the axis stays uniform on a sphere", "", BalancedSphere,
                   PaperSphere) {
  const auto stream = [](const Point& at) {
    const Vec3<double> up{std::cos(at.x.y), -std::sin(at.x.y), 0};
    return State{1, 0.5, 0.3 * up, 2, 0.5 * up};
  };
  const auto error = [&](int n) {
    const Grid grid{{n, 1, 3, Boundary::fixed, Boundary::fixed},
                    {2 * n, 0, 1, Boundary::mirror, Boundary::mirror}};
    TestType solver({.grid = grid, .opacity = {0, 0}}, stream);
    solver.advance(1);
    return mean(solver, [&](const Point& at, const State& s) {
      return length(s.u - stream(at).u) + length(s.Fhat - stream(at).Fhat);
    });
  };
  CHECK(error(24) < 2e-3);
  CHECK(error(12) > 3 * error(24));
}

TEMPLATE_TEST_CASE("the cell beside a pole converges too", "", BalancedSphere, PaperSphere) {
  const auto drift = [](int n) {
    const Grid grid{{n, 1, 3, Boundary::fixed, Boundary::fixed},
                    {2 * n, 0, 1, Boundary::mirror, Boundary::mirror}};
    TestType solver({.grid = grid, .opacity = {0, 0}}, [](const Point& at) {
      return State{1, 0.5, {0.3 * std::cos(at.x.y), -0.3 * std::sin(at.x.y), 0}, 2};
    });
    solver.step(1e-5);
    return std::abs(solver.state({n / 2, 0, 0}).rho - 1);
  };
  CHECK(drift(12) > 3 * drift(24));
}

TEST_CASE("no mass passes a spherical mirror") {
  const Grid shell{{32, 3, 10, Boundary::mirror, Boundary::mirror}, {1, 0, 1}};
  const auto uneven = [](const Point& at) { return State{1, 0.3 + 0.2 * std::sin(at.x.x), {}, 1}; };
  BalancedSphere solver({.grid = shell, .opacity = {0, 0}}, uneven);
  const double before = solver.totals().mass;
  solver.advance(20);
  CHECK(solver.totals().mass == Approx(before).epsilon(1e-13));
  CHECK_THROWS_WITH(BalancedHole({.grid = {shell.x, equator}}, uneven), containing("would leak"));
}

TEST_CASE("cold gas that starts at rest falls in steps short enough to keep its adiabat") {
  Solver<BoyerLindquist, NoRadiation, Minmod> solver({.grid = {{100, 4, 24}, equator}},
                                                     [](const Point&) {
                                                       return State{1, 1e-6};
                                                     });
  solver.advance(10);
  const State state = solver.state({20, 0, 0});
  CHECK(state.p == Approx(1e-6 * std::pow(state.rho, 5.0 / 3)).epsilon(0.01));
}

TEST_CASE("a floor on cold gas gives the floor's pressure, with no ceiling too") {
  const Grid grid{{64, std::log(4.0), std::log(24.0)}, equator};
  BalancedHole solver({.grid = grid, .lorentz_ceiling = HUGE_VAL}, falling);
  solver.set_floors([](const Point&) { return Floor{0, 1e-8}; });
  solver.step();
  CHECK(solver.state({30, 0, 0}).p == Approx(1e-8).epsilon(0.01));
  CHECK(std::isfinite(solver.state({30, 0, 0}).u.x));
}

TEMPLATE_TEST_CASE("cold gas falls through the horizon on its adiabat", "", BalancedHole,
                   PaperHole) {
  const auto coarse = fallen<TestType>(50);
  const auto fine = fallen<TestType>(100);
  CHECK(std::log2(error_of(coarse, &State::rho) / error_of(fine, &State::rho)) > 1.8);
  CHECK(error_of(fine, &State::p) < 0.01);
  CHECK(fine.ledger().repairs.at("cold_gas") > 0);
  CHECK(error_of(fallen<TestType>(100, 0), &State::p) > 100 * error_of(fine, &State::p));
}

// Dust that falls from rest at infinity brings no energy but its rest mass. Without the entropy
// switch's draw on the motion, 3e-4 of that is lost here.
TEST_CASE("cold infall keeps its energy at infinity") {
  const Grid grid{{64, std::log(1.6), std::log(100.0), Boundary::outflow, Boundary::fixed},
                  equator};
  BalancedHole solver({.grid = grid}, [](const Point& at) {
    const double v = std::sqrt(2 / at.x.x), rho = v * v * v;
    return State{rho, 1e-8 * std::pow(rho, 5.0 / 3),
                 at.zamo_velocity(1 + v * v / (1 + v), {-v, 0, 0})};
  });
  solver.advance(1500);
  CHECK(std::abs(solver.flow(0, 4).energy() / solver.flow(0, 4).mass) < 1e-5);
}

TEST_CASE("a repair that is switched off does not act") {
  const auto counts = [](const Repairs& repairs) {
    Solver<BoyerLindquist, NoRadiation, Minmod> solver(
        {.grid = {{100, 4, 24}, equator}, .repairs = repairs}, [](const Point&) {
          return State{1, 1e-6};
        });
    solver.advance(10);
    return solver.ledger().repairs;
  };
  const auto [kind, on] = GENERATE(
      table<const char*, bool Repairs::*>({{"cold_gas", &Repairs::entropy_switch},
                                           {"first_order", &Repairs::fofc},
                                           {"entropy_fallback", &Repairs::entropy_inversion},
                                           {"borrowed_heat", &Repairs::redistribution}}));
  Repairs repairs;
  CHECK(counts(repairs)[kind] > 0);
  repairs.*on = false;
  CHECK(counts(repairs)[kind] == 0);
}

TEST_CASE("around a spinning hole, the ledger balances mass and energy") {
  const Grid grid{{20, std::log(3.0), std::log(20.0)},
                  {12, 0, pi, Boundary::mirror, Boundary::mirror}};
  BalancedHole solver({.grid = grid, .metric = {{0.9}, {}}}, [](const Point& at) {
    return State{1, 1, {0, 0, 0.3 * std::sin(at.x.y)}};
  });
  const Totals before = solver.totals();
  solver.advance(10);
  const Ledger ledger = solver.ledger();
  CHECK(ledger.inflow[0][0].mass < 0);
  CHECK(ledger.inflow[1][0].mass == 0);
  CHECK(solver.totals().mass == Approx(before.mass + ledger.gained().mass).epsilon(1e-13));
  CHECK(solver.totals().energy == Approx(before.energy + ledger.gained().energy).epsilon(1e-13));
}

TEST_CASE("between mirrors around a spinning hole, angular momentum is conserved") {
  const Grid grid{{20, 3, 12, Boundary::mirror, Boundary::mirror},
                  {12, 0, pi, Boundary::mirror, Boundary::mirror}};
  Solver<BoyerLindquist, NoRadiation, Minmod> solver(
      {.grid = grid, .metric = {0.9}}, [](const Point& at) {
        return State{1, 1, {0, 0, 0.3 * std::sin(at.x.y)}};
      });
  const double before = solver.totals().momentum.z;
  solver.advance(10);
  CHECK(solver.totals().momentum.z == Approx(before).epsilon(1e-13));
}

TEST_CASE("a grid that reaches a coordinate singularity is refused") {
  const auto still = [](const Point&) { return State{1, 1}; };
  CHECK_THROWS_WITH(BalancedHole({.grid = {{8, 1, 2}, {8, 0, 1}}}, still),
                    containing("needs a mirror"));
  CHECK_THROWS_WITH(BalancedHole({.grid = {{8, 1, 2}}}, still),
                    containing("coordinate singularity"));
  CHECK_THROWS_WITH(BalancedHole({.grid = {{8, 1, 2}, {8, -0.3, 1}}}, still),
                    containing("coordinate singularity"));
  using Cube = Solver<CartesianKerrSchild, NoRadiation, Minmod>;
  const Axis around{8, -4.1, 4};
  CHECK_THROWS_WITH(Cube({.grid = {around, around, around}}, still),
                    containing("coordinate singularity"));
  CHECK_NOTHROW(Cube({.grid = {around, around, {4, 1, 5}}}, still));
}

TEST_CASE("a logarithmic axis is not taken for one with a pole, however few its cells") {
  const Axis radius{2, std::log(3.0), std::log(GENERATE(1e3, 1e8))};
  CHECK_NOTHROW(BalancedHole({.grid = {radius, equator}}, falling));
}

TEST_CASE("a point converts velocities between coordinates and the ZAMO frame") {
  // A circular orbit at r = 6 moves at c/2 past a static observer.
  const Point at(Mapped{Schwarzschild{}, LogRadius{}}, {std::log(6.0), pi / 2, 0});
  const Vec3<double> u = at.zamo_velocity({0, 0, std::pow(6, -1.5)});
  CHECK(u.z == Approx(0.5 / std::sqrt(0.75)));
  CHECK(at.coordinate_velocity(u).z == Approx(std::pow(6, -1.5)));
  CHECK(at.g.ss.xx == Approx(1.5));

  // Light that is isotropic for the gas has E = (4 W^2 - 1) Ehat/3 for the ZAMO.
  const FourMomentum<double> seen = zamo_radiation(M1{}, {1, 1, u, 9});
  CHECK(seen.energy == Approx(13));
  CHECK(with_zamo_radiation(M1{}, {1, 1, u}, seen.energy, seen.momentum).Ehat == Approx(9));
}

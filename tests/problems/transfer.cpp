// Gas that is held fixed, a user's heating, and the radiation's own boundaries.
#include "m1rad/opacity/simple.hpp"
#include "solver/states.hpp"

using namespace states;
using Free = Solver<Minkowski, M1, Minmod, OpacityPerMass>;
using Still = Free::With<FixedGas>;
using Frozen = Free::With<FixedGasAndTemperature>;

namespace {

Axis lit_by(int cells, const RadiationBoundary& lower,
            const RadiationBoundary& upper = RadiationBoundary::vacuum()) {
  return {
      .cells = cells, .lower = 0, .upper = 1, .lower_radiation = lower, .upper_radiation = upper};
}

// Dense matter absorbs, and all else scatters.
struct Coated {
  template <class Real>
  Opacities<Real> operator()(const Conditions<Real>& at) const {
    using namespace m1rad::math;
    return {select(at.rho > Real(1e3), at.rho, Real(0)), at.rho};
  }
};

template <class AnySolver>
void check_budget(const AnySolver& solver, const Totals& before) {
  const Ledger ledger = solver.ledger();
  CHECK(solver.totals().energy == Approx(before.energy + ledger.gained().energy).epsilon(1e-11));
}

}  // namespace

TEST_CASE("a given flux enters, and moving matter absorbs it as exp(-kappa W (1 - v) x)") {
  const double u = GENERATE(0.0, 0.75, -0.75);
  Frozen solver(
      {.grid = {lit_by(200, RadiationBoundary::flux(3))}, .a_rad = 1e-30, .opacity = {2, 0}},
      [u](const Point& at) {
        return State{0.5 + at.x.x, 1e-3, {u, 0, 0}, 1e-20};
      });
  const Totals before = solver.totals();
  solver.advance(3);
  CHECK(solver.flow(0, 0).radiation_energy == Approx(3).epsilon(1e-6));
  CHECK(solver.flow(0, 200).radiation_energy ==
        Approx(3 * std::exp(-2 * (std::hypot(1, u) - u))).epsilon(0.01));
  const State state = solver.state({0, 0, 0});
  CHECK((state.rho == 0.5025 && state.p == 1e-3 && state.u.x == u));
  check_budget(solver, before);
}

TEST_CASE("fixed gas takes the temperature of the light that it sees, whatever its velocity") {
  // It emits isotropically in its own frame, so the light comes to rest there.
  const double u = GENERATE(0.0, 2.0);
  Still solver({.grid = {periodic(2)}, .a_rad = 1e4, .opacity = {30, 0}}, [u](const Point&) {
    return State{1, 0.01, {u, 0, 0}, 5};
  });
  const Totals before = solver.totals();
  solver.advance(10);
  const State state = solver.state({});
  CHECK((state.rho == 1 && state.u.x == u));
  CHECK(state.Ehat == Approx(1e4 * std::pow(state.p, 4)));
  CHECK(state.Ehat + 1.5 * state.p == Approx(5 + 1.5 * 0.01).epsilon(1e-3));  // -u.(R + T).n/W
  check_budget(solver, before);
}

TEST_CASE("a slab between two black bodies carries the flux of diffusion") {
  Still solver(
      {.grid = {lit_by(10, RadiationBoundary::temperature(2), RadiationBoundary::temperature(1))},
       .opacity = {20, 80}},
      [](const Point&) {
        return State{1, 1, {}, 1};
      });
  solver.advance(400);
  CHECK(solver.flow(0, 5).radiation_energy ==
        Approx((16 - 1) / (3 * (100 + 4.0 / 3))).epsilon(0.01));
}

TEST_CASE("a thin cell between opaque ones carries the flux that they do") {
  const double depth = GENERATE(10.0, 300.0);
  Still solver({.grid = {lit_by(7, RadiationBoundary::temperature(1))}, .opacity = {0, 7}},
               [depth](const Point& at) {
                 return State{std::abs(at.x.x - 0.5) < 0.01 ? 0.01 : depth, 1, {}, 1 - at.x.x};
               });
  solver.advance(20 * depth);
  CHECK(solver.state({3, 0, 0}).Fhat.x == Approx(1 / (3 * (6 * depth + 4.0 / 3))).epsilon(0.03));
}

TEST_CASE("a cold absorber is as black as a vacuum to light that diffuses up to it") {
  using Layers = Solver<Minkowski, M1, Minmod, Coated>::With<FixedGasAndTemperature>;
  const double depth = GENERATE(1.0, 10.0);
  Layers solver({.grid = {lit_by(9, RadiationBoundary::temperature(1))}}, [depth](const Point& at) {
    return at.x.x < 2.0 / 3 ? State{9 * depth, 1, {}, 0.5} : State{9e3, 1, {}, 1e-15};
  });
  solver.advance(20 * depth);
  CHECK(solver.flow(0, 6).radiation_energy ==
        Approx(1 / (3 * (6 * depth + 4.0 / 3))).epsilon(0.04));
}

TEST_CASE("light that runs along a vacuum boundary does not leak through it") {
  Free solver({.grid = {periodic(4), lit_by(8, RadiationBoundary::vacuum())}, .opacity = {0, 0}},
              [](const Point&) {
                return State{1, 1, {}, 1, {1, 0, 0}};
              });
  solver.advance(5);
  CHECK(solver.state({0, 0, 0}).Ehat == Approx(1).epsilon(1e-6));
}

TEST_CASE("gas is walled in while a heating's light escapes") {
  Grid grid{lit_by(20, RadiationBoundary::vacuum())};
  grid.x.lower_edge = grid.x.upper_edge = Boundary::mirror;
  Free solver({.grid = grid, .a_rad = 1e4, .opacity = {3, 0}}, [](const Point&) {
    return State{1, 0.02, {}, 1e-3};
  });
  solver.set_heating(
      [](const Point&, const State&, double) { return Heating{.gas = 1e-3, .radiation = 2e-3}; });
  const Totals before = solver.totals();
  solver.advance(200);
  CHECK(solver.flow(0, 20).radiation_energy == Approx(1.5e-3).epsilon(0.01));
  CHECK(solver.totals().mass == Approx(before.mass).epsilon(1e-13));
  CHECK(solver.ledger().supplied == Approx(0.6).epsilon(1e-3));
  CHECK(solver.ledger().radiated ==
        Approx(solver.ledger().supplied - solver.ledger().gained().energy).epsilon(1e-6));
  check_budget(solver, before);
}

TEST_CASE("a heating sees the time and the state, and gives no push in the fluid frame") {
  // d(1.5 p)/d tau = t - p, with tau = t/W: p = t - k + (1 + k) exp(-t/k), where k = 1.5 W.
  Free solver({.grid = {periodic(32)}, .opacity = {0, 0}}, [](const Point&) {
    return State{1, 1, {0.75, 0, 0}, 1};
  });
  solver.set_heating(
      [](const Point&, const State& s, double t) { return Heating{.gas = t - s.p}; });
  solver.advance(2);
  const double k = 1.5 * 1.25;
  // Its pressure does work on its own inertia, which changes u by a part of v.v.
  const State state = solver.state({});
  CHECK(state.p == Approx(2 - k + (1 + k) * std::exp(-2 / k)).epsilon(0.05));
  solver.set_heating([](const Point&, const State&, double) { return Heating{std::nan("")}; });
  CHECK_THROWS_WITH(solver.step(), containing("heating is NaN"));
}

TEST_CASE("a RadiationBoundary that cannot be is refused") {
  const auto start = [](const Axis& axis) {
    Free({.grid = {axis}}, [](const Point&) { return State{1, 1, {}, 1}; });
  };
  CHECK_THROWS_WITH(start(lit_by(4, RadiationBoundary::flux(-1))),
                    containing("must not be negative"));
  CHECK_THROWS_WITH(start(lit_by(1, RadiationBoundary::flux(1))), containing("no end"));
}

// Rays from a line source at the origin are steady with E = g(angle)/R.
TEST_CASE("a beam that fans out in flat space is of second order") {
  const auto exact = [](const Point& at) {
    const double R = length(at.x), E = (1.1 + 0.3 * std::sin(6 * std::atan2(at.x.y, at.x.x))) / R;
    return State{.rho = 1, .p = 1, .Ehat = E, .Fhat = (E * (1 - 1e-14) / R) * at.x};
  };
  const auto error = [&](int n) {
    const Boundary fixed = Boundary::fixed;
    Free solver({.grid = {{n, 0.5, 1.5, fixed, fixed}, {n, -0.3, 0.7, fixed, fixed}}}, exact);
    solver.advance(2);
    return mean(solver,
                [&](const Point& at, const State& s) { return std::abs(s.Ehat - exact(at).Ehat); });
  };
  CHECK(std::log2(error(24) / error(48)) > 1.8);
}

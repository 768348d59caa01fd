// Radiation hydrodynamics in flat space, under both schemes.
#include "m1rad/opacity/function.hpp"
#include "m1rad/opacity/simple.hpp"
#include "solver/states.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

using namespace states;
using Default = Solver<Minkowski, M1, Minmod, OpacityPerMass>;
using Paper = PaperSolver<Minkowski, M1, Minmod, OpacityPerMass>;

namespace {

// Smooth, far from equilibrium, and from transparent to opaque.
State stirred(const Point& at) {
  const double a = std::sin(2 * pi * at.x.x);
  const double b = std::cos(2 * pi * at.x.y);
  const double c = std::sin(2 * pi * (at.x.z + at.x.x));
  return {std::exp(2 * a * b),
          0.3 + 0.1 * c,
          {0.2 + 0.3 * b, 0.3 * c, 0.1 - 0.2 * a},
          1 + 0.5 * b,
          {0.2 * c, 0.1 * a, 0.1}};
}

// Light too faint to move or heat the gas, which only scatters it.
constexpr double faint = 1e-30;

Default::Setup scattering(const Grid& grid, double chi) {
  return {.grid = grid, .opacity = {0, chi}};
}

}  // namespace

TEMPLATE_TEST_CASE("a periodic box keeps its mass and four-momentum", "", Default, Paper) {
  TestType solver(
      {.grid = {periodic(13), periodic(10), periodic(6)}, .a_rad = 50, .opacity = {5, 20}},
      stirred);
  const Totals before = solver.totals();
  solver.advance(1);
  const Totals after = solver.totals();
  CHECK(after.mass == Approx(before.mass).epsilon(1e-12));
  CHECK(after.energy == Approx(before.energy).epsilon(1e-12));
  CHECK(length(after.momentum - before.momentum) < 1e-12 * length(before.momentum));
  CHECK(repairs(solver.ledger()) == 0);
}

TEMPLATE_TEST_CASE("a tube is the same along each axis, whatever the other spacings", "", Default,
                   Paper) {
  const auto tube = [](int d) {
    Grid grid{periodic(2, 7), periodic(3, 0.9), periodic(2, 30)};
    grid[d] = {50, -5, 5};
    TestType solver({.grid = grid, .a_rad = 1.388e8, .opacity = {7, 0}}, [d](const Point& at) {
      State state = at.x[d] < 0 ? State{1, 6e-3, {}, 0.18} : State{3.65, 3.59e-2, {}, 1.3};
      state.u[d] = at.x[d] < 0 ? 0.69 : 0.189;
      return state;
    });
    for (int step = 1; step <= 100; ++step) solver.step(0.03 * step);
    return solver;
  };
  const TestType along_x = tube(0);
  REQUIRE(along_x.time() == 3);
  for (const int d : {1, 2}) {
    const TestType other = tube(d);
    for (int i = 0; i < 50; ++i) {
      const State a = along_x.state({i, 0, 0});
      const State b = other.state(detail::shifted({}, d, i));
      REQUIRE(b.rho == Approx(a.rho).epsilon(1e-11));
      REQUIRE(b.u[d] == Approx(a.u.x).epsilon(1e-11));
      REQUIRE(b.Ehat == Approx(a.Ehat).epsilon(1e-11));
    }
  }
}

#ifdef _OPENMP
TEST_CASE("one and two threads give the same bits") {
  const auto run = [](int threads) {
    omp_set_num_threads(threads);
    Default solver({.grid = {periodic(301), periodic(9)}, .a_rad = 50, .opacity = {5, 200}},
                   stirred);
    solver.advance(0.02);
    return solver;
  };
  const Default two = run(2);
  const Default one = run(1);
  int different = 0;
  one.block().for_each([&](const Index& i) {
    different += one.state(i).Ehat != two.state(i).Ehat || one.state(i).p != two.state(i).p ? 1 : 0;
  });
  CHECK(different == 0);
}
#endif

TEST_CASE("the diffusion coefficient is 1/(3 chi) at any optical depth of a cell") {
  const double tau = GENERATE(10, 100, 1e4, 1e6);
  const auto wave = [](const Point& at) { return std::cos(2 * pi * at.x.x / 32); };
  Default solver(scattering({periodic(32, 32)}, tau), [&](const Point& at) {
    return State{1, 1e-3, {}, faint * (1 + 0.5 * wave(at))};
  });
  solver.advance(300);
  const double amplitude =
      4 * mean(solver, [&](const Point& at, const State& s) { return wave(at) * s.Ehat / faint; });
  CHECK(-std::log(amplitude) / (300 * std::pow(2 * pi / 32, 2)) ==
        Approx(1 / (3 * tau)).epsilon(0.005));
}

TEST_CASE("a checkerboard decays as diffusion between neighbours makes it") {
  const double tau = GENERATE(1e2, 1e4, 1e6);
  const double Ehat = GENERATE(as<double>{}, faint, 0.1);
  const auto sign = [](const Point& at) {
    return (static_cast<int>(at.x.x) + static_cast<int>(at.x.y)) % 2 == 0 ? 1 : -1;
  };
  Default solver(scattering({periodic(8, 8), periodic(8, 8)}, tau), [&](const Point& at) {
    return State{1, 1e-3, {}, Ehat * (1 + 0.1 * sign(at))};
  });
  solver.advance(50);
  const double left =
      10 * mean(solver, [&](const Point& at, const State& s) { return sign(at) * s.Ehat / Ehat; });
  CHECK(1 - std::abs(left) > 0.98 * (1 - std::exp(-8 * 50 / (3 * tau))));
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.u); }) < 1e-12);
}

TEST_CASE("noise does not grow at a Courant number of 0.9, at any depth and velocity") {
  const double tau = GENERATE(0.7, 1.5, 3, 10, 1e3);
  const double Ehat = GENERATE(as<double>{}, faint, 1.0);
  const auto u = GENERATE(Vec3<double>{}, Vec3<double>{2, 0, 0}, Vec3<double>{10, 0, 0},
                          Vec3<double>{0, 0, 2}, Vec3<double>{0, 0, 10});
  Default solver({.grid = {periodic(32, 32)}, .opacity = {0, tau}, .cfl = 0.9},
                 [&](const Point& at) {
                   return State{1, 1e-2, u, Ehat * (1 + 1e-6 * std::sin(1e3 * at.x.x * at.x.x))};
                 });
  for (int step = 0; step < 1000; ++step) solver.step();
  CAPTURE(tau, Ehat, u.x, u.z);
  CHECK(largest(solver, [&](const Point&, const State& s) { return std::abs(s.Ehat / Ehat - 1); }) <
        2e-5);
}

TEST_CASE("the ceiling slows transparent gas, and leaves its radiation alone") {
  // Gas at W = 4.9 is pushed past the ceiling, through isotropic light.
  Default solver({.grid = {periodic(32)}, .opacity = {0, 0}, .lorentz_ceiling = 5},
                 [](const Point& at) {
                   const State gas{1, 10 + 9 * std::sin(2 * pi * at.x.x), {4.8, 0, 0}};
                   return with_zamo_radiation(M1{}, gas, 1, {});
                 });
  solver.advance(2);
  CHECK(solver.ledger().repairs.at("floor") > 0);
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.u); }) <
        std::sqrt(24.001));
  CHECK(mean(solver, [](const Point&, const State& s) { return zamo_radiation(M1{}, s).energy; }) ==
        Approx(1).epsilon(1e-11));
}

TEST_CASE("a user's opacity routine sees only states like the grid's") {
  int strange = 0;
  const OpacityFunction law{[&strange](const Conditions<double>& at) {
    strange += at.rho > 5e-4 && at.rho < 2e-3 && at.T > 0 && at.T_rad >= 0 ? 0 : 1;
    return Opacities<double>{at.rho, at.rho};
  }};
  Solver<Minkowski, M1, Minmod, std::remove_const_t<decltype(law)>> solver(
      {.grid = {periodic(33)}, .a_rad = 1e10, .opacity = law}, [](const Point& at) {
        return State{1e-3, 1e-9, {0.1 + 0.01 * std::sin(2 * pi * at.x.x), 0, 0}, 1e-14};
      });
  solver.advance(1);
  CHECK(solver.ledger().repairs.at("cold_gas") > 0);
  CHECK(strange == 0);
}

TEMPLATE_TEST_CASE("a beam enters a vacuum with no floor", "", Default, Paper) {
  const double f = GENERATE(0.99999, 1.0);
  const Grid grid{{40, 0, 1, Boundary::fixed, Boundary::outflow}, {30, -0.5, 1}};
  TestType solver({.grid = grid, .opacity = {0, 0}}, [f](const Point& at) {
    const bool source = at.x.x < 0 && std::abs(at.x.y) < 0.2;
    return source ? State{1, 1, {}, 1, {0.8 * f, 0.6 * f, 0}} : State{1, 1, {}, 1e-30};
  });
  solver.advance(0.8);
  CHECK(repairs(solver.ledger()) == solver.ledger().repairs.at("flux_limited"));
  CHECK(solver.ledger().added.energy == 0);
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.Fhat) / s.Ehat; }) <=
        1 + 1e-13);
  CHECK(largest(solver, [](const Point&, const State& s) { return -s.Ehat; }) < 0);
  CHECK(solver.state({12, 14, 0}).Ehat > 0.8);
  CHECK(solver.state({39, 25, 0}).Ehat < 1e-3);
}

TEST_CASE("the exchange of the default scheme is of second order in time") {
  // At rest, with scattering alone, the flux of faint light decays as exp(-chi t).
  const auto error = [](int steps) {
    Default solver(scattering({}, 2), [](const Point&) {
      return State{1, 1, {}, faint, {faint / 2, 0, 0}};
    });
    for (int step = 1; step <= steps; ++step) solver.step(1.0 * step / steps);
    return std::abs(solver.state({}).Fhat.x / faint - std::exp(-2) / 2);
  };
  CHECK(std::log2(error(20) / error(40)) == Approx(2).margin(0.05));
}

TEST_CASE("radiation that is not physical is refused, with its cell") {
  const auto start = [](const State& state, double kappa) {
    Default({.grid = {{4, 0, 4}}, .opacity = {kappa, 0}}, [&](const Point& at) {
      return at.x.x > 2 ? state : State{1, 1, {}, 1};
    });
  };
  CHECK_THROWS_WITH(start({1, 1, {}, 1, {0.8, 0.8, 0}}, 0),
                    containing("cell (2, 0, 0)") && containing("|Fhat| exceeds Ehat"));
  CHECK_THROWS_WITH(start({1, 1, {}, 0}, 0), containing("Ehat is not positive"));
  CHECK_THROWS_WITH(start({1, 1, {}, 1}, -1), containing("opacity is negative"));
}

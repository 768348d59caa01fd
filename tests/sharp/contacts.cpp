// What SharpSolver keeps that HLL smears, and where it must give way.
#include <random>

#include "solver/states.hpp"

using namespace states;
using detail::norm2;

namespace {

using Mhd = SharpSolver<Minkowski, NoRadiation, WenoZ>::With<MagneticField>;
using Radiating = SharpSolver<Minkowski, M1, WenoZ, OpacityPerLength>::With<MagneticField>;

// The largest change of any variable, from the profile along x that the solver was given.
template <class AnySolver, class Profile>
double change_of(typename AnySolver::Setup setup, const Profile& profile) {
  setup.grid = {{40, -1, 1}}, setup.cfl = 0.8;
  AnySolver solver(setup, [&](const Point& at) { return profile(at.x.x); });
  solver.advance(4);
  double most = 0;
  solver.block().for_each([&](const Index& cell) {
    const State a = solver.state(cell), b = profile(solver.point(cell).x.x);
    most = std::max({most, std::abs(a.rho / b.rho - 1), std::abs(a.p / b.p - 1),
                     std::abs(a.Ehat - b.Ehat), std::sqrt(norm2(a.u - b.u)),
                     std::sqrt(norm2(a.B - b.B))});
  });
  return most;
}

}  // namespace

TEST_CASE("a contact, a shear layer and a current sheet stay as they are") {
  const auto change = [](const auto& profile) { return change_of<Mhd>({}, profile); };
  CHECK(change([](double x) { return State{x < 0 ? 10 : 0.01, 1}; }) < 1e-10);
  CHECK(change([](double x) {
          return State{x < 0 ? 10.0 : 1, 1, {0, x < 0 ? 0.8 : -0.5, 0.3}};
        }) < 1e-10);
  for (const double width : {1e-9, 0.15}) {
    CHECK(change([width](double x) {
            const double B = 0.3 + std::tanh(x / width);
            return State{.rho = 1, .p = 0.85 - B * B / 2, .B = {0, B, 0}};
          }) < 1e-10);
  }
}

TEST_CASE("so does a contact that field lines cross") {
  CHECK(change_of<Mhd>({}, [](double x) {
          return State{.rho = x < 0 ? 10.0 : 1, .p = 1, .u = {0, 1, 0.3}, .B = {5, 1, 0.5}};
        }) < 1e-10);
}

TEST_CASE(
    "and one in opaque gas, across which only the pressure of gas and radiation together is "
    "constant") {
  for (const double Bx : {0.0, 0.3}) {
    CHECK(change_of<Radiating>({.a_rad = 300, .opacity = {1e14, 0}}, [Bx](double x) {
            const double T = x < 0 ? 0.3 : 0.1, E = 300 * std::pow(T, 4);
            return State{.rho = (1 - E / 3) / T, .p = 1 - E / 3, .Ehat = E, .B = {Bx, 0.2, 0}};
          }) < 1e-10);
  }
}

TEST_CASE("gas cools as it should in a force-free field of 5e4 times its pressure") {
  // dT/dt ~ -T^4 gives T = T0 (1 + 0.3 t)^(-1/3), and the radiation gets the rest.
  const double T0 = 1e-3, kappa = 1e-6, exact = T0 / std::cbrt(4);
  Radiating box(
      {.grid = {periodic(32)}, .a_rad = 0.15 / (kappa * T0 * T0 * T0), .opacity = {kappa, 0}},
      [&](const Point& at) {
        const double turn = 2 * pi * at.x.x;
        return State{
            .rho = 1, .p = T0, .Ehat = 1e-10, .B = {0, 10 * std::sin(turn), 10 * std::cos(turn)}};
      });
  box.advance(10);
  box.block().for_each([&](const Index& cell) {
    CHECK(box.state(cell).p == Approx(exact).epsilon(1e-3));
    CHECK(box.state(cell).Ehat == Approx(1.5 * (T0 - exact)).epsilon(1e-3));
  });
}

TEST_CASE("noise does not grow in any uniform, magnetised flow") {
  std::mt19937 engine(1);
  const auto draw = [&engine] { return std::ldexp(static_cast<double>(engine()), -31) - 1; };
  for (int n = 0; n < 100; ++n) {
    const double u = std::pow(10, 0.8 * draw() - 0.4), B = std::pow(10, draw());
    const State mean{.rho = 1,
                     .p = std::pow(10, 1.5 * draw() - 0.5),
                     .u = {n % 3 == 0 ? 0 : u * draw(), u * draw(), u * draw()},
                     .B = {B * draw(), B * draw(), B * draw()}};
    Mhd solver({.grid = {periodic(24)}, .cfl = 0.8}, [&](const Point& at) {
      State noisy = mean;
      const double noise = 1e-10 * std::sin(1e4 * at.x.x * at.x.x);
      return noisy.p *= 1 + noise, noisy.u.y += noise, noisy;
    });
    while (solver.steps() < 400) solver.step();
    CAPTURE(n);
    CHECK(norm2(solver.state({5, 0, 0}).u - mean.u) < 1e-16);
  }
}

TEST_CASE("a planar shock along the grid has no carbuncle") {
  // The stream is stopped by a wall, and alternate rows ahead of that start with a ripple.
  Mhd solver({.grid = {{60, 0, 1, Boundary::mirror, Boundary::fixed},
                       {8, 0, 8.0 / 60, Boundary::periodic, Boundary::periodic}},
              .gas = {1.2}},
             [](const Point& at) {
               const double ripple = at.x.x < 0.5 ? 1e-4 * std::sin(1e4 * at.x.x * at.x.y) : 0;
               return State{1 + ripple, 1e-4, {-0.3, 0, 0}};
             });
  solver.advance(25);
  double most = 0;
  for (int i = 25; i < 60; ++i)
    most = std::max(most, std::abs(solver.state({i, 0, 0}).rho / solver.state({i, 3, 0}).rho - 1));
  CHECK(most < 1e-6);
}

TEST_CASE("noise does not grow in a strong, oblique field at rest") {
  Mhd solver({.grid = {periodic(32)}, .cfl = 0.8}, [](const Point& at) {
    return State{
        .rho = 1, .p = 0.1, .u = {1e-12 * std::sin(1e4 * at.x.x * at.x.x), 0, 0}, .B = {9, 5, 0}};
  });
  solver.advance(1);
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.u); }) < 1e-11);
}

TEST_CASE("a uniform tracer stays so, where a field crosses contacts") {
  Mhd::With<Tracers<1>> solver({.grid = {periodic(32)}, .tracers = {{"dye", 0, 2}}},
                               [](const Point& at) {
                                 return State{.rho = at.x.x < 0.5 ? 1 : 0.1,
                                              .p = 1,
                                              .u = {0.1, 0, 0},
                                              .tracers = {1},
                                              .B = {1, 0, 0}};
                               });
  solver.advance(0.5);
  CHECK(largest(solver, [](const Point&, const State& s) { return std::abs(s.tracers[0] - 1); }) <
        1e-12);
}

TEST_CASE("gas that flies apart at W = 10 leaves little pressure, and gains none") {
  Mhd solver({.grid = {{96, -48, 48}}}, [](const Point& at) {
    return State{1, 1, {at.x.x < 0 ? -10.0 : 10.0, 0, 0}};
  });
  solver.advance(35);
  CHECK(solver.state({48, 0, 0}).p < 2e-3);
  CHECK(largest(solver, [](const Point&, const State& s) { return s.p; }) < 1.01);
}

TEST_CASE("a standing radiative shock at W = 10 leaves no ripples") {
  SharpSolver<Minkowski, M1, WenoZ, OpacityPerMass> solver(
      {.grid = {{120, -3, 3, Boundary::fixed}},
       .gas = {2},
       .a_rad = 4 * 3.858e-8,
       .opacity = {25, 0}},
      [](const Point& at) {
        return at.x.x < 0 ? State{1, 60, {10, 0, 0}, 2} : State{8, 2340, {1.25, 0, 0}, 1140};
      });
  solver.advance(30);
  for (int i = 80; i < 119; ++i)
    CHECK(solver.state({i, 0, 0}).p == Approx(solver.state({119, 0, 0}).p).epsilon(3e-3));
}

TEST_CASE("a black body shines into a vacuum without flicker") {
  SharpSolver<Minkowski, M1, WenoZ, OpacityPerMass> solver(
      {.grid = {{64, 0, 1, Boundary::outflow, Boundary::outflow, RadiationBoundary::temperature(1),
                 RadiationBoundary::vacuum()}}},
      [](const Point&) {
        return State{1, 1, {}, 1e-8};
      });
  for (int t = 12; t < 24; t += 2) {
    solver.advance(t);
    CHECK(solver.flow(0, 64).radiation_energy == Approx(0.25).epsilon(0.02));
  }
}

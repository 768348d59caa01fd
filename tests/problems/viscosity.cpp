// Radiative viscosity acts on sheared light in thin gas, and on nothing else.
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/simple.hpp"
#include "problems/blob.hpp"
#include "solver/states.hpp"

using namespace states;
using namespace m1rad::detail;
using Viscous = Solver<Minkowski, M1, Minmod, OpacityPerMass>::With<RadiativeViscosity>;

// With pi = -l E dv/dx after the delay 4 l, and F = 4 E v/3, a wave has 4 l s^2 + s + 3 l k^2/4 =
// 0.
TEST_CASE("a weak shear wave in light is damped as the relaxation has it, and keeps its momentum") {
  const double l = 0.025, k = 2 * pi;
  Viscous solver({.grid = {periodic(64)}, .viscosity = {.coefficient = l}}, [k](const Point& at) {
    return State{1, 1, {}, 1, {0, 1e-4 * (1 + std::sin(k * at.x.x)), 0}};
  });
  const Totals before = solver.totals();
  solver.advance(2);
  const double root = std::sqrt(1 - 12 * l * l * k * k);
  const double slow = (root - 1) / (8 * l), fast = (-root - 1) / (8 * l);
  CHECK(mean(solver, [k](const Point& at, const State& s) {
          return 2e4 * s.Fhat.y * std::sin(k * at.x.x);
        }) == Approx(fast / (fast - slow) * std::exp(2 * slow)).epsilon(0.02));
  CHECK(solver.totals().momentum.y == Approx(before.momentum.y).epsilon(1e-12));
  CHECK(solver.totals().energy == Approx(before.energy).epsilon(1e-13));
}

TEST_CASE("a shadow stays dark") {
  namespace blob = problems::blob;
  Viscous solver({.grid = {{100, -1, 3, Boundary::fixed, Boundary::outflow},
                           {25, 0, 1, Boundary::mirror, Boundary::mirror}},
                  .gas = blob::gas,
                  .a_rad = blob::a_rad,
                  .opacity = {1, 0},
                  .recon = {1}},
                 [](const Point& at) { return at.x.x < -1 ? blob::lit(at, 0) : blob::unlit(at); });
  solver.advance(10);
  CHECK(solver.state({90, 24, 0}).Ehat > 0.9 * blob::beam_energy);
  CHECK(largest(solver, [](const Point& at, const State& s) {
          return at.x.x > 1 && at.x.y < 0.22 ? s.Ehat : 0;
        }) < 1e-3 * blob::beam_energy);
}

TEST_CASE("it does not hold back the light that leaves a black body") {
  for (const int cells : {16, 128}) {
    Viscous solver({.grid = {{cells, 0, 1, Boundary::outflow, Boundary::outflow,
                              RadiationBoundary::temperature(1), RadiationBoundary::vacuum()}}},
                   [](const Point&) {
                     return State{1, 1, {}, 1e-8};
                   });
    solver.advance(20);
    CHECK(solver.flow(0, cells).radiation_energy == Approx(0.25).epsilon(0.05));
  }
}

TEST_CASE("nor that which leaves a black sphere") {
  const Axis radius{64,
                    0,
                    3,
                    Boundary::outflow,
                    Boundary::outflow,
                    RadiationBoundary::temperature(1),
                    RadiationBoundary::vacuum()};
  Solver<Mapped<SphericalMinkowski, LogRadius>, M1, Minmod,
         OpacityPerMass>::With<FixedGasAndTemperature, RadiativeViscosity>
      solver({.grid = {radius, {1, pi / 2 - 0.5, pi / 2 + 0.5}}}, [](const Point&) {
        return State{1, 1, {}, 1e-8};
      });
  solver.advance(60);
  CHECK(solver.flow(0, 64).radiation_energy == Approx(0.25).epsilon(0.05));
}

TEST_CASE("opaque cells do not feel it") {
  const auto pulse = [](double coefficient) {
    Viscous solver(
        {.grid = {{40, -20, 20}}, .a_rad = 1e-9, .opacity = {0, 4}, .viscosity = {coefficient}},
        [](const Point& at) {
          return State{1,
                       1e-3,
                       {0, 0.1 * std::sin(at.x.x), 0},
                       1e-6 + 1e-4 * std::exp(-at.x.x * at.x.x / 25)};
        });
    solver.advance(20);
    return solver.state({22, 0, 0}).Ehat;
  };
  CHECK(pulse(1) == pulse(1e-9));
}

TEST_CASE("rigid rotation around a spinning hole has no strain, and Kepler's has") {
  const auto strain_of = [](double power) {
    const auto frame = [](const Vec3<double>& x) { return frame_of(KerrSchild{0.9}(x)); };
    const auto flow = [&](const Vec3<double>& x) {
      return orthonormal(frame(x), {0, 0, 0.1 * std::pow(x.x / 4, power)});
    };
    const Vec3<double> x{4, 1, 0};
    Sym3<double> sum{};
    for (const int d : {0, 1}) {
      const Vec3<double> h = 1e-5 * unit_vector<double>(d);
      sum = sum + 5e4 * strain_along(d, frame(x).triad, flow(x), flow(x + h) - flow(x - h),
                                     frame(x + h).cotriad - frame(x - h).cotriad);
    }
    return std::pair{sum, frame(x)};
  };
  const Sym3<double> rigid = strain_of(0).first;
  for_each_member([](double s) { CHECK(std::abs(s) < 1e-9); }, rigid);
  // In coordinates, its r-phi component is g_phiphi dOmega/dr.
  const auto [kepler, frame] = strain_of(-1.5);
  const Vec3<double> e_r = orthonormal(frame, {1, 0, 0}), e_phi = orthonormal(frame, {0, 0, 1});
  CHECK(inner(contract(kepler, e_r), e_phi) == Approx(norm2(e_phi) * -1.5 * 0.1 / 4).epsilon(1e-7));
}

// A fluid with p = e/3 that falls from rest has e ~ r^-2 or less near the horizon (Michel 1972).
TEST_CASE("radiation does not pile up at the horizon of a rapidly spinning black hole") {
  using Hole = Solver<Mapped<KerrSchild, LogRadius>, M1, Minmod>::With<RadiativeViscosity>;
  const auto from = [](double radius) {
    return Hole({.grid = {{16, std::log(radius), std::log(30.0), Boundary::diode, Boundary::fixed},
                          {17, 0, pi, Boundary::mirror, Boundary::mirror}},
                 .metric = {{0.998}, {}}},
                [](const Point&) {
                  return State{1, 0.1, {}, 1};
                });
  };
  Hole solver = from(0.95);
  solver.advance(150);
  CHECK(largest(solver, [](const Point&, const State& s) {
          return zamo_radiation(M1{}, s).energy;
        }) < 30 * 30);
  CHECK_THROWS_WITH(from(0.925), containing("inner horizon"));
}

// Radiating, magnetised flows across the borders of shells with local time steps.
#include "m1rad/opacity/simple.hpp"
#include "subcycling/stretched.hpp"

namespace {

using namespace states;
using Shelled = Solver<Stretched, M1, Minmod, OpacityPerMass>::With<MagneticField>;

// With local steps, or without.
template <class Initial>
Shelled solver_of(bool local, Shelled::Setup setup, const Initial& initial) {
  setup.local_steps = local;
  return {setup, initial};
}

TEST_CASE("An oblique Alfven wave crosses shells at second order") {
  const AlfvenWave wave{1};
  CHECK(wave.error<Shelled>(64) / wave.error<Shelled>(128) > 3.5);
}

// The two have the same grid, so what parts them is the error in time, that of the borders
// included.
TEST_CASE("A smooth flow of coupled gas, field and light tends to that with one step") {
  const double absorption = GENERATE(1.0, 3000.0);
  const auto apart = [&](int cells) {
    const auto run = [&](bool local) {
      Shelled solver = solver_of(
          local, {.grid = {periodic(cells)}, .opacity = {absorption, 1}}, [](const Point& at) {
            const double s = 0.1 * std::sin(2 * pi * at.x.x), c = 0.1 * std::cos(2 * pi * at.x.x);
            return State{
                .rho = 1 + s, .p = 1 + s, .u = {0.3 + c, s, 0}, .Ehat = 1, .B = {0.5, 1 + c, s}};
          });
      solver.advance(0.5);
      return solver;
    };
    const Shelled local = run(true), global = run(false);
    CHECK(local.zone_cycles() < 0.7 * global.zone_cycles());
    CHECK(repairs(local.ledger()) == 0);
    return mean(local, [&, i = std::make_shared<int>(0)](const Point&, const State& s) {
      const State other = global.state({(*i)++});
      return std::abs(s.rho - other.rho) + std::abs(s.Ehat - other.Ehat) + length(s.B - other.B);
    });
  };
  CHECK(apart(128) / apart(256) > 3.5);
}

// Gas that runs into a wall at x = 0 sends a shock toward the narrow cells, and on into wide ones.
TEST_CASE("A shock leaves under 1% of its jump at the borders") {
  const double u = GENERATE(0.3, 3.0);
  const auto run = [&](bool local) {
    Shelled solver = solver_of(
        local,
        {.grid = {{256, 0, 1, Boundary::mirror, Boundary::fixed}}, .gas = {4.0 / 3}, .cfl = 0.8},
        [&](const Point&) {
          return State{.rho = 1, .p = 1e-3, .u = {-u, 0, 0}, .Ehat = 1e-6, .B = {0, 0.05, 0}};
        });
    const Totals before = solver.totals();
    const double W = std::hypot(1, u);
    solver.advance(0.9 * 3 * (W + 1) / u);  // in cold gas its speed is u / (3 (W + 1))
    CHECK(std::abs(solver.totals().mass - before.mass - solver.ledger().gained().mass) < 1e-11);
    CHECK(std::abs(solver.totals().energy - before.energy - solver.ledger().gained().energy) <
          1e-10);
    return solver;
  };
  const Shelled local = run(true), global = run(false);
  CHECK(local.state({228}).rho > 5);
  // A fast shock leaves ripples of 1.5% with any step, whose phase depends on that step.
  for (const auto member : {&State::p, &State::rho}) {
    const double plateau = global.state({128}).*member;
    double local_ripple = 0, global_ripple = 0, apart = 0;
    for (int i = 16; i < 228; ++i) {
      const double a = local.state({i}).*member / plateau, b = global.state({i}).*member / plateau;
      local_ripple = std::max(local_ripple, std::abs(a - 1));
      global_ripple = std::max(global_ripple, std::abs(b - 1));
      apart += std::abs(a - b) / (228 - 16);
    }
    CHECK(local_ripple < global_ripple + 0.01);
    CHECK(apart < 0.004);
  }
}

TEST_CASE("A beam with steep ends leaves under 1% of its energy behind") {
  Shelled solver = solver_of(true, {.grid = {{256, 0, 1}}, .cfl = 0.8}, [](const Point& at) {
    const double E = std::abs(at.x.x - 0.1) < 0.05 ? 1 : 1e-10;
    return State{.rho = 1, .p = 1, .Ehat = E, .Fhat = {E, 0, 0}};
  });
  const auto energy_of = [&](const auto& share) {
    return mean(solver, [&](const Point& at, const State& s) { return share(at, s) * s.Ehat; });
  };
  const double energy = solver.totals().energy;
  double backward = 0;
  while (solver.time() < 0.75) {
    solver.step(0.75);
    backward = std::max(
        backward, energy_of([](const Point&, const State& s) { return 1 - s.Fhat.x / s.Ehat; }));
  }
  CHECK(steps_in_a_step(solver) > 1.5);
  const double all = energy_of([](const Point&, const State&) { return 1; });
  CHECK(backward < 0.01 * all);
  CHECK(energy_of([](const Point& at, const State&) { return at.x.x < 0.7 ? 1 : 0; }) < 0.01 * all);
  CHECK(std::abs(solver.totals().energy - energy - solver.ledger().gained().energy) < 1e-14);
}

// The wall takes each place in turn, so it also lies on every border. The entropy switch makes up
// to 4e-6 of the inflow, with subcycling or without.
TEST_CASE("Light that falls on a cold, opaque wall makes no energy, wherever the wall is") {
  for (int face = 8; face < 48; face += 8) {
    const Axis axis{
        48, 0, 1, Boundary::outflow, Boundary::mirror, RadiationBoundary::temperature(1)};
    const double wall = Stretch{}(Vec3<double>{face / 48.0, 0, 0}).x;
    Shelled solver = solver_of(true, {.grid = {axis}, .opacity = {1e-3, 0}}, [&](const Point& at) {
      return at.x.x < wall ? State{.rho = 1, .p = 1e-9, .Ehat = 1e-12}
                           : State{.rho = 1e7, .p = 1e-3, .Ehat = 1e-12};
    });
    solver.advance(2);
    CHECK(std::abs(solver.ledger().added.energy) < 1e-5 * solver.ledger().inflow[0][0].energy);
    CHECK(largest(solver, [](const Point&, const State& s) { return s.Ehat; }) < 1.1);
  }
}

// Behind the shock the gas rests, with rho = (gamma W + 1) / (gamma - 1) and e = rho (W - 1).
TEST_CASE("A wall stops a cold, relativistic stream on a stretched grid") {
  const double W = std::sqrt(10), rho = 4 * W + 3;
  Shelled solver({.grid = {{128, 0, 1, Boundary::mirror, Boundary::fixed}},
                  .gas = {4.0 / 3},
                  .cfl = GENERATE(0.5, 0.6, 0.8)},
                 [](const Point&) {
                   return State{1, 1e-3, {-3, 0, 0}, 1e-9};
                 });
  solver.advance(2);
  CHECK(solver.state({20, 0, 0}).p == Approx(rho * (W - 1) / 3).epsilon(0.03));
}

// Cold, fast gas has hardly any diffusion across its motion, so these stripes last.
TEST_CASE("A weak field with stripes a few cells wide is carried through the borders") {
  const double u = GENERATE(-0.5, 0.5);
  const auto run = [&](bool local) {
    Shelled solver(
        {.grid = {periodic(48), periodic(6)}, .cfl = 0.8, .local_steps = local},
        [&](const Point&) {
          return State{.rho = 1, .p = 1e-6, .u = {u, 0, 0}, .Ehat = 1e-9};
        },
        [](const Point& at) {
          const double stripes = std::cos(6 * pi * at.x.y) + std::cos(4 * pi * at.x.y);
          return Vec3<double>{0, 0, 1e-8 * std::sin(2 * pi * at.x.x) * stripes};
        });
    solver.advance(3);
    return solver;
  };
  const Shelled local = run(true), global = run(false);
  double apart = 0, size = 0;
  local.block().for_each([&](const Index& cell) {
    apart += length(local.state(cell).B - global.state(cell).B),
        size += length(global.state(cell).B);
  });
  CHECK(apart < 0.01 * size);
}

TEST_CASE("Noise does not grow at the borders") {
  const double scattering = GENERATE(0.0, 100.0, 1e5);
  Shelled solver =
      solver_of(true,
                {.grid = {periodic(48), periodic(4, 0.1)},
                 .opacity = {scattering / 10, scattering},
                 .cfl = 0.8},
                [](const Point& at) {
                  const double noise = 1e-3 * std::sin(1e4 * at.x.x + 1e5 * at.x.x * at.x.y);
                  return State{.rho = 1, .p = 1 + noise, .Ehat = 1 - noise, .B = {1, 0, 0}};
                });
  solver.advance(10);
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.u); }) < 1e-3);
}

}  // namespace

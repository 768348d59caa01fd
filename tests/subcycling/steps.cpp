// What else goes on working with local time steps.
#include "m1rad/solver/driver/levels.hpp"
#include "subcycling/stretched.hpp"

namespace {

using namespace states;
using Hydro = Solver<Stretched, NoRadiation, Minmod>;

TEST_CASE("Every shell keeps the Courant number, and is within a level of its neighbours") {
  std::vector<detail::Pace> paces{{0, 8, 100}, {8, 16, 10}, {16, 24, 10}, {24, 32, 1}, {32, 40, 1}};
  const bool ring = GENERATE(false, true);
  const double most = GENERATE(1e9, 0.011);
  const double dt = detail::planned_step(paces, most, 0.5, ring);
  CHECK(dt <= most);
  for (std::size_t i = 0; i < paces.size(); ++i) {
    CHECK(std::ldexp(dt, -paces[i].level) * paces[i].rate < 0.5 + 1e-9);
    if (ring || i > 0) CHECK(std::abs(paces[i].level - paces[(i + 4) % 5].level) <= 1);
  }
  if (most > 1) CHECK(std::ldexp(dt, -paces[0].level) * 100 > 0.5 - 1e-9);
}

TEST_CASE("MP5 with three stages crosses shells at second order") {
  using Paper = PaperSolver<Stretched, NoRadiation, Mp5>::With<MagneticField>;
  const AlfvenWave wave{1};
  CHECK(wave.error<Paper>(48) / wave.error<Paper>(96) > 3.5);
}

// The heat of gas at rest grows as t^2/2. A stage at the wrong time would be off by 1e-4 or more.
TEST_CASE("Heating sees each shell's own time, and floors hold in all") {
  Hydro solver({.grid = {periodic(64)}, .local_steps = true}, [](const Point&) {
    return State{1, 0.01};
  });
  solver.set_heating([](const Point&, const State&, double t) { return Heating{0.01 * t}; });
  solver.advance(1);
  CHECK(steps_in_a_step(solver) > 1.5);
  CHECK(largest(solver, [](const Point&, const State& s) { return std::abs(1.5 * s.p - 0.02); }) <
        2e-5);
  const double mass = solver.totals().mass;
  solver.set_floors([](const Point&) { return Floor{2}; });
  solver.step();
  CHECK(largest(solver, [](const Point&, const State& s) { return -s.rho; }) <= -2);
  CHECK(std::abs(solver.totals().mass - mass - solver.ledger().added.mass) < 1e-13);
}

TEST_CASE("A step in which a boundary starts to blow is taken again, and counted once") {
  Hydro solver({.grid = {{64, 0, 1, Boundary::user}}, .local_steps = true}, [](const Point&) {
    return State{1, 1e-6};
  });
  const auto wind = [](const Ghost& ghost) {
    return State{1, 1e-6, {ghost.time > 1 ? 1.0 : 0.0, 0, 0}};
  };
  const double mass = solver.totals().mass;

  CHECK_THROWS_AS(solver.step(2,
                              [&](const Ghost& ghost) {
                                return ghost.time > 1.5 ? State{-1, 1} : State{1, 2e-6};
                              }),
                  InputError);
  CHECK(solver.time() == 0);
  CHECK(solver.totals().mass == mass);
  CHECK(solver.ledger().gained().mass == 0);

  solver.advance(2, wind);
  CHECK(solver.ledger().repairs.at("shortened_step") > 0);
  CHECK(std::abs(solver.totals().mass - mass - 1) < 0.05);  // rho u for a time of 1
  CHECK(std::abs(solver.totals().mass - mass - solver.ledger().gained().mass) < 1e-13);
  CHECK(std::abs(solver.flow(0, 0).mass - 1) < 1e-3);
}

// The first-order flux at the border would take more than the leader's cell has, in several steps.
TEST_CASE("A vacuum that opens at a border loses no cell") {
  const auto [face, left, right] =
      GENERATE(table<int, State, State>({{15, {1, 1, {-2, 0, 0}}, {1e-6, 1e-6, {-1, 0, 0}}},
                                         {15, {1, 1, {-2, 0, 0}}, {1e-6, 1e-6 * 0.1, {-1, 0, 0}}},
                                         {17, {1, 1e-3, {-2, 0, 0}}, {1e-4, 1e-4}}}));
  const double jump = Stretch{}(Vec3<double>{face / 48.0, 0, 0}).x;
  Hydro solver({.grid = {periodic(48)}, .cfl = 0.8, .local_steps = true},
               [&, l = left, r = right](const Point& at) { return at.x.x < jump ? l : r; });
  const double mass = solver.totals().mass;
  solver.advance(0.1);
  CHECK(solver.ledger().repairs["halved_step"] == 0);
  CHECK(std::abs(solver.totals().mass / mass - 1) < 1e-13);
}

TEST_CASE("The flow through a layer is counted once, at a border too") {
  Hydro solver({.grid = {periodic(64), periodic(2)}, .local_steps = true}, [](const Point&) {
    return State{1, 1, {0.5, 0.25, 0}};
  });
  solver.step();
  for (int layer = 0; layer <= 64; ++layer)
    CHECK(std::abs(solver.flow(0, layer).mass - 0.5) < 0.01);
  CHECK(std::abs(solver.flow(1, 1).mass - 0.25) < 0.01);
}

}  // namespace

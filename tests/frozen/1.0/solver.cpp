// Every documented member of Solver, with all eight template arguments written out.
#include <m1rad/m1rad.hpp>
#include <type_traits>

#include "check.h"

using namespace m1rad;

using Slab = Solver<Minkowski, M1, Minmod, OpacityPerMass, DiffusionLimit<Hll>, ImplicitExchange,
                    Imex, BalancedSources>;
static_assert(std::is_same_v<Slab, Solver<Minkowski, M1, Minmod, OpacityPerMass>>);
static_assert(std::is_same_v<Slab::Setup, Setup<Minkowski, Minmod, OpacityPerMass>>);
static_assert(std::is_same_v<Slab::closure_type, M1>);
static_assert(std::is_same_v<PaperSolver<Minkowski, M1, Mp5>,
                             Solver<Minkowski, M1, Mp5, Transparent, LaxFriedrichs,
                                    ImplicitExchange, SspRk3, BalancedSources>>);

namespace {

void aggregates() {
  const State state{1, 2, {3, 4, 5}, 6, {7, 8, 9}};
  CHECK(state.rho == 1 && state.p == 2 && state.u.z == 5 && state.Ehat == 6 && state.Fhat[1] == 8);
  const State named{.rho = 1, .p = 2, .u = {.x = 3, .y = 4, .z = 5}, .Ehat = 6, .Fhat = {}};
  CHECK(named.u.y == 4 && State{1, 2}.Ehat == 0);
  const Floor least{1, 2, 3};
  CHECK(least.rho == 1 && least.p == 2 && least.Ehat == 3 && Floor{.p = 2}.rho == 0);
  const Flow flow{1, 2, 3};
  CHECK(flow.mass == 1 && flow.gas_energy == 2 && flow.radiation_energy == 3);
  const Totals totals{1, 2, {3, 4, 5}};
  CHECK(totals.mass == 1 && totals.energy == 2 && totals.momentum.x == 3);
  const Ledger ledger{{{"floor", 7}}, Budget{1, 2}, {}};
  CHECK(ledger.repairs.at("floor") == 7 && ledger.added.mass == 1 && ledger.added.energy == 2);
  CHECK(ledger.inflow[2][1].mass == 0);
  const Ghost ghost{Point(Minkowski{}, {1, 0, 0}), Point{}, state, 2, true, 3};
  CHECK(ghost.point.x.x == 1 && ghost.nearest_point.lapse == 1 && ghost.nearest.p == 2);
  CHECK(ghost.direction == 2 && ghost.upper && ghost.time == 3);

  const Slab::Setup defaults{};
  CHECK(defaults.gas.gamma == 5.0 / 3 && defaults.a_rad == 1 && defaults.cfl == 0.5);
  CHECK(defaults.lorentz_ceiling == 1e4 && defaults.cold_threshold == 1);
  CHECK(defaults.grid.box().size() == 1);
}

// A static observer at r = 8 has lapse sqrt(3)/2, and a beam is Doppler-shifted by (W + u)^2.
void points() {
  const Point at(Schwarzschild{}, {8, 1, 0});
  NEAR(at.lapse, std::sqrt(0.75), 1e-12);
  NEAR(at.g.ss.xx, 4.0 / 3, 1e-12);
  const Vec3<double> u = at.zamo_velocity({0.45, 0, 0});
  NEAR(u.x, 0.75, 1e-12);
  NEAR(at.zamo_velocity(1.25 / at.lapse, {0.45 * 1.25 / at.lapse, 0, 0}).x, 0.75, 1e-12);
  NEAR(at.coordinate_velocity(u).x, 0.45, 1e-12);
  const FourMomentum<double> seen = zamo_radiation(M1{}, State{1, 1, u, 1, {1, 0, 0}});
  NEAR(seen.energy, 4, 1e-6);
  NEAR(with_zamo_radiation(M1{}, State{1, 1, u}, 4, {4, 0, 0}).Ehat, 1, 1e-6);
}

// Positional Setup. u + E = 2 T + 1e9 T^4 = 3e-3 has the root T = 1e-3.
void relaxation() {
  const Axis ring{4, 0, 2, Boundary::periodic, Boundary::periodic};
  const Slab::Setup setup{Grid{ring, Axis{}, Axis{}},
                          Minkowski{},
                          IdealGas{1.5},
                          1e9,
                          OpacityPerMass{100, 1},
                          Minmod{1.25},
                          0.4,
                          50,
                          0.5,
                          Ranks{}};
  Slab solver(setup, [](const Point&) { return State{1, 5e-4, {}, 2e-3, {}}; });
  const Slab::Setup& kept = solver.setup();
  CHECK(kept.gas.gamma == 1.5 && kept.a_rad == 1e9 && kept.opacity.scattering == 1);
  CHECK(kept.recon.theta == 1.25 && kept.cfl == 0.4);
  CHECK(kept.lorentz_ceiling == 50 && kept.cold_threshold == 0.5);

  const Grid& grid = solver.grid();
  CHECK(grid[0].spacing() == 0.5 && grid.x.at(1) == 0.5 && grid.evolves(0) && !grid.evolves(1));
  CHECK(grid.centre({1, 0, 0}).x == 0.75 && solver.point({1, 0, 0}).x.x == 0.75);
  const Box& block = solver.block();
  CHECK(block.lower == Index{0, 0, 0} && block.upper == Index{4, 1, 1});
  CHECK(block.extent(0) == 4 && block.size() == 4 && !block.contains({4, 0, 0}));
  const Ranks& ranks = solver.ranks();
  CHECK(ranks.rank() == 0 && ranks.size() == 1 && ranks.on_this_node() == 1);
  CHECK(ranks.sum(2) == 2 && ranks.max(3) == 3 && ranks.first("text") == "text");
  CHECK(throws<RunError>([&] { ranks.together<RunError>([] { throw std::logic_error("x"); }); }));

  solver.step(1e-3);
  CHECK(solver.time() == 1e-3 && solver.steps() == 1);
  solver.step();
  solver.advance(5);
  CHECK(solver.time() == 5);
  block.for_each([&](const Index& cell) {
    NEAR(solver.state(cell).p, 1e-3, 1e-4);
    NEAR(solver.state(cell).Ehat, 1e-3, 1e-4);
  });
  NEAR(solver.totals().mass, 2, 1e-10);
  NEAR(solver.totals().energy, 6e-3, 1e-9);

  solver.set_floors([](const Point&) { return Floor{.rho = 3}; });
  solver.step();
  NEAR(solver.state({0, 0, 0}).rho, 3, 1e-6);
  NEAR(solver.ledger().added.mass, solver.totals().mass - 2, 1e-9);
  CHECK(solver.ledger().repairs.at("floor") >= 4);
}

// Designated Setup. Denser gas and a brighter beam enter a transparent wind, and fill it.
void wind() {
  Slab solver({.grid = {.x = {.cells = 16,
                              .lower = 0,
                              .upper = 1,
                              .lower_edge = Boundary::user,
                              .upper_edge = Boundary::outflow}},
               .metric = {},
               .gas = {.gamma = 4.0 / 3},
               .a_rad = 1,
               .opacity = {.absorption = 0, .scattering = 0},
               .recon = {.theta = 1.5},
               .cfl = 0.5,
               .lorentz_ceiling = 100,
               .cold_threshold = 0,
               .ranks = {}},
              [](const Point&) {
                return with_zamo_radiation(M1{}, {1, 0.01, {0.75, 0, 0}}, 1, {0.9, 0, 0});
              });
  const Totals before = solver.totals();
  NEAR(before.momentum.x, 1.04 * 1.25 * 0.75 + 0.9, 1e-10);
  const auto inlet = [](const Ghost& ghost) {
    CHECK(ghost.direction == 0 && !ghost.upper && ghost.time >= 0 && ghost.nearest.rho > 0.9);
    CHECK(ghost.point.x.x < 0 && ghost.nearest_point.x.x == 1.0 / 32);
    return with_zamo_radiation(M1{}, {2, 0.01, {0.75, 0, 0}}, 3, {2.7, 0, 0});
  };
  solver.step(1, inlet);
  solver.advance(4, inlet);
  const Flow out = solver.flow(0, 16);
  NEAR(out.mass, 1.5, 0.01);
  NEAR(out.gas_energy, 2.04 * 1.25 * 0.75 - 1.5, 0.01);
  NEAR(out.radiation_energy, 2.7, 0.01);
  const Ledger ledger = solver.ledger();
  const auto& [lower, upper] = ledger.inflow[0];
  NEAR(lower.mass, 1.5 * 4, 0.02);
  NEAR(solver.totals().mass, before.mass + ledger.added.mass + lower.mass + upper.mass, 1e-9);
  NEAR(solver.totals().energy, before.energy + ledger.added.energy + lower.energy + upper.energy,
       1e-9);

  CHECK(throws<InputError>([&] { solver.step(5, [](const Ghost&) { return State{-1, 1}; }); }));
  CHECK(solver.time() == 4);
  CHECK(throws<InputError>([] { Slab({}, [](const Point&) { return State{}; }); }));
}

}  // namespace

int main() {
  aggregates();
  points();
  relaxation();
  wind();
  return failures != 0;
}

// `stored FOLDER` restarts from the snapshot and the checkpoint that release 1.0 wrote there, with
// `stored FOLDER write`. Gas and light fall into a spinning hole, in Kerr-Schild coordinates.
#include <m1rad/io/run.hpp>
#include <m1rad/m1rad.hpp>

#include "check.h"
#include "read_file.hpp"

using namespace m1rad;

namespace {

using Infall = Solver<Mapped<KerrSchild, LogRadius>, M1, Minmod, OpacityPerMass>;

constexpr double t_stored = 2;
constexpr double t_end = 3;

Infall new_infall() {
  Infall solver({.grid = {{12, std::log(1.3), std::log(12.0), Boundary::outflow, Boundary::fixed},
                          {6, 0, 1.5707963267948966, Boundary::mirror, Boundary::mirror}},
                 .metric = {{0.9}, {}},
                 .gas = {1.4},
                 .a_rad = 1e4,
                 .opacity = {0.3, 1}},
                [](const Point& at) {
                  const double s = std::sin(at.x.y);
                  return State{1 + 0.3 * s * s, 0.02, {0, 0, 0.1 * s}, 0.01, {1e-3, 0, 0}};
                });
  solver.set_floors([](const Point& at) { return Floor{.rho = at.x.x > 9 ? 1.1 : 1e-6}; });
  return solver;
}

std::vector<double> values_of(const State& s) {
  return {s.rho, s.p, s.u.x, s.u.y, s.u.z, s.Ehat, s.Fhat.x, s.Fhat.y, s.Fhat.z};
}

// Every field of every cell, the clock and the ledger are those in the snapshot.
void check_state(const Infall& solver, const File& snapshot) {
  int variable = 0;
  for (const std::string name : {"rho", "p", "ux", "uy", "uz", "Ehat", "Fhatx", "Fhaty", "Fhatz"}) {
    const std::vector<double> field = snapshot.dataset("fields/" + name);
    solver.block().for_each([&](const Index& cell) {
      NEAR(values_of(solver.state(cell))[variable], field.at(cell[0] + 12 * cell[1]), 1e-12);
    });
    ++variable;
  }
  CHECK(solver.time() == t_stored);
  CHECK(static_cast<double>(solver.steps()) == snapshot.attribute("steps").at(0));
  const Ledger ledger = solver.ledger();
  const std::vector<double> budgets = snapshot.attribute("budgets");
  CHECK(ledger.added.mass > 0 && ledger.added.mass == budgets.at(0));
  CHECK(ledger.added.energy == budgets.at(1));
  CHECK(ledger.inflow[0][0].mass == budgets.at(2) && ledger.inflow[0][1].energy == budgets.at(5));
  CHECK(static_cast<double>(ledger.repairs.at("floor")) ==
        snapshot.attribute("floor", "repairs").at(0));
}

// The conserved variables and the ledger account for all that was there at t = 0.
void check_budgets(const Infall& solver, const Totals& start) {
  const Ledger ledger = solver.ledger();
  Budget sum{start.mass + ledger.added.mass, start.energy + ledger.added.energy};
  for (const auto& axis : ledger.inflow) {
    for (const Budget& end : axis) sum.mass += end.mass, sum.energy += end.energy;
  }
  NEAR(solver.totals().mass, sum.mass, 1e-9);
  WITHIN(solver.totals().energy, sum.energy, 1e-9 * sum.mass);
}

// A very short step finds the same state again, from the conserved variables and the entropy.
void check_short_step(Infall& solver) {
  std::vector<State> before;
  solver.block().for_each([&](const Index& cell) { before.push_back(solver.state(cell)); });
  solver.step(solver.time() + 1e-6);
  solver.block().for_each([&](const Index& cell) {
    const State& old = before.at(cell[0] + 12 * cell[1]);
    NEAR(solver.state(cell).p, old.p, 0.01);
    NEAR(solver.state(cell).Ehat, old.Ehat, 0.01);
    WITHIN(solver.state(cell).u.z, old.u.z, 1e-3);
  });
}

}  // namespace

int main(int count, char** arguments) {
  if (count < 2) return 2;
  const std::filesystem::path folder = arguments[1];
  const Metadata metadata{{{"spin", "0.9"}}, Units{10, 1e-6, 0.5}};
  Infall unbroken = new_infall();
  const Totals start = unbroken.totals();
  unbroken.advance(t_stored);
  if (count > 2) {
    write_snapshot(unbroken, folder / "snapshot.h5", metadata);
    write_checkpoint(unbroken, folder / "checkpoint.h5", metadata);
  }
  unbroken.advance(t_end);

  for (const char* name : {"snapshot.h5", "checkpoint.h5"}) {
    Infall solver = new_infall();
    restart(solver, folder / name, metadata);
    check_state(solver, File(folder / "snapshot.h5"));
    check_budgets(solver, start);
    check_short_step(solver);
    solver.advance(t_end);
    check_budgets(solver, start);
    CHECK(solver.flow(0, 0).mass < 0);
    solver.block().for_each([&](const Index& cell) {
      NEAR(solver.state(cell).rho, unbroken.state(cell).rho, 0.1);
      NEAR(solver.state(cell).p, unbroken.state(cell).p, 0.25);
      NEAR(solver.state(cell).Ehat, unbroken.state(cell).Ehat, 0.25);
    });
  }
  return failures != 0;
}

// What input and output see of a Solver. They are written against this view, and so are compiled
// once however many solvers a program has. No step of the solver goes through it.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "m1rad/core/units.hpp"
#include "m1rad/solver/any_solver.hpp"

namespace m1rad {

// What a snapshot or checkpoint says about its run.
struct Metadata {
  std::map<std::string, std::string> parameters{};  // of the problem; a restart must have the same
  std::optional<Units> units{};
};

namespace detail {

struct SolverView : Contents {
  Grid grid;
  Box block;
  Ranks ranks;
  Chart chart{};
  double gamma = 0, a_rad = 0, cfl = 0;

  std::function<double()> time;
  std::function<std::int64_t()> steps;
  std::function<double()> zone_cycles;  // may be empty, if each step is one of each cell
  std::function<Ledger()> ledger;
  std::function<Totals()> totals = [] { return Totals{}; };
  std::function<LayerFlows()> flows = [] { return LayerFlows{}; };
  std::function<Sym4<double>(const Vec3<double>&)> metric;
  std::function<Vec3<double>(const Vec3<double>&)> physical;
  std::function<State(const Index&)> state;
  std::function<void(const Index&, double*)> show;
  std::function<void(const Index&, double*)> save;

  // These are empty in the view of a const solver.
  std::function<void(const Index&, const double*)> load;
  std::function<void()> fit_intensities;
  std::function<void(double, std::int64_t, const Ledger&)> resume;
  std::function<void(const LayerFlows&)> resume_flows;
  std::function<void(const SourceGrid&, const Ledger&)> regrid;

  [[nodiscard]] bool radiative() const { return closure != "none"; }
};

// The view refers to the handle, so it outlasts an assignment to its Solver.
M1RAD_COLD inline SolverView view_of(const SolverHandle& solver, bool writable) {
  SolverView view;
  static_cast<Contents&>(view) = solver->contents();
  view.block = solver->block;
  view.time = [&solver] { return solver->time; };
  view.steps = [&solver] { return solver->steps; };
  view.zone_cycles = [&solver] { return solver->zone_cycles; };
  view.ledger = [&solver] { return solver->ledger(); };
  view.totals = [&solver] { return solver->totals(); };
  view.flows = [&solver] { return solver->flows(); };
  view.state = [&solver](const Index& cell) { return solver->state(cell); };
  view.show = [&solver](const Index& cell, double* fields) { solver->show(cell, fields); };
  view.save = [&solver](const Index& cell, double* values) { solver->save(cell, values); };
  if (!writable) return view;
  view.load = [&solver](const Index& cell, const double* values) { solver->load(cell, values); };
  view.fit_intensities = [&solver] { solver->fit_intensities(); };
  view.resume = [&solver](double time, std::int64_t steps, const Ledger& ledger) {
    solver->time = time, solver->steps = steps, solver->resume(ledger);
  };
  view.resume_flows = [&solver](const LayerFlows& flows) { solver->saved_flows = flows; };
  view.regrid = [&solver](const SourceGrid& from, const Ledger& saved) {
    solver->regrid(from, saved);
  };
  return view;
}

template <class Solver>
SolverView view_of(Solver& solver) {
  const auto& setup = solver.setup();
  SolverView view = view_of(Inside::of(solver), !std::is_const_v<Solver>);
  view.grid = setup.grid, view.ranks = setup.ranks, view.chart = chart_of<decltype(setup.metric)>;
  view.gamma = setup.gas.gamma, view.a_rad = setup.a_rad, view.cfl = setup.cfl;
  view.metric = [&setup](const Vec3<double>& x) { return setup.metric(x); };
  view.physical = [&setup](const Vec3<double>& x) { return physical_coordinates(setup.metric, x); };
  return view;
}

}  // namespace detail
}  // namespace m1rad

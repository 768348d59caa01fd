// What input and output see of a Solver. They are written against this view, and so are compiled
// once however many solvers a program has. No step of the solver goes through it.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "m1rad/core/units.hpp"
#include "m1rad/solver/restart.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad {

// What a snapshot or checkpoint says about its run.
struct Metadata {
  std::map<std::string, std::string> parameters{};  // of the problem; a restart must have the same
  std::optional<Units> units{};
};

namespace detail {

struct SolverView {
  Grid grid;
  Box block;
  Ranks ranks;
  Chart chart{};
  std::string closure;  // m1, eddington or none
  double gamma = 0, a_rad = 0, cfl = 0;
  std::vector<std::string> variables;  // what `save` and `load` copy for each cell

  std::function<double()> time;
  std::function<std::int64_t()> steps;
  std::function<Ledger()> ledger;
  std::function<Flows()> flows;  // may be empty
  std::function<Sym4<double>(const Vec3<double>&)> metric;
  std::function<Vec3<double>(const Vec3<double>&)> physical;
  std::function<State(const Index&)> state;
  std::function<FourMomentum<double>(const State&)> zamo;
  std::function<void(const Index&, double*)> save;

  // These are empty in the view of a const solver.
  std::function<void(const Index&, const double*)> load;
  std::function<void(double, std::int64_t, const Ledger&)> resume;
  std::function<void(const Flows&)> resume_flows;

  [[nodiscard]] bool radiative() const { return closure != "none"; }
};

template <class AnySolver>
SolverView view_of(AnySolver& solver) {
  using Closure = typename AnySolver::closure_type;
  const auto& setup = solver.setup();
  SolverView view;
  view.grid = solver.grid();
  view.block = solver.block();
  view.ranks = solver.ranks();
  view.chart = chart_of<decltype(setup.metric)>;
  view.closure = std::is_same_v<Closure, M1> ? "m1" : is_radiative<Closure> ? "eddington" : "none";
  view.gamma = setup.gas.gamma;
  view.a_rad = setup.a_rad;
  view.cfl = setup.cfl;
  view.variables = Restart::names(solver);
  const int count = static_cast<int>(view.variables.size());

  view.time = [&solver] { return solver.time(); };
  view.steps = [&solver] { return solver.steps(); };
  view.ledger = [&solver] { return solver.ledger(); };
  view.flows = [&solver] { return Restart::flows(solver); };
  view.metric = [&setup](const Vec3<double>& x) { return setup.metric(x); };
  view.physical = [&setup](const Vec3<double>& x) { return physical_coordinates(setup.metric, x); };
  view.state = [&solver](const Index& cell) { return solver.state(cell); };
  view.zamo = [](const State& state) { return zamo_radiation(Closure{}, state); };
  view.save = [&solver, count](const Index& cell, double* values) {
    for (int v = 0; v < count; ++v) values[v] = Restart::value(solver, v, cell);
  };
  if constexpr (!std::is_const_v<AnySolver>) {
    view.load = [&solver, count](const Index& cell, const double* values) {
      for (int v = 0; v < count; ++v) Restart::value(solver, v, cell) = values[v];
    };
    view.resume = [&solver](double time, std::int64_t steps, const Ledger& ledger) {
      Restart::resume(solver, time, steps, ledger);
    };
    view.resume_flows = [&solver](const Flows& flows) { Restart::resume_flows(solver, flows); };
  }
  return view;
}

}  // namespace detail
}  // namespace m1rad

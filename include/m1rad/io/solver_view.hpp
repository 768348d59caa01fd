// What input and output see of a Solver. They are written against this view, and so are compiled
// once however many solvers a program has. No step of the solver goes through it.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "m1rad/core/units.hpp"
#include "m1rad/solver/passes/restart.hpp"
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
  bool magnetised = false;
  double gamma = 0, a_rad = 0, cfl = 0;
  std::vector<std::string> variables;  // what `save` and `load` copy for each cell
  std::vector<std::string> fields;     // what `show` gives of it
  std::vector<std::size_t> vectors;    // the fields that are the x component of a vector

  std::function<double()> time;
  std::function<std::int64_t()> steps;
  std::function<double()> zone_cycles;  // may be empty, if each step is one of each cell
  std::function<Ledger()> ledger;
  std::function<LayerFlows()> flows;  // may be empty
  std::function<Sym4<double>(const Vec3<double>&)> metric;
  std::function<Vec3<double>(const Vec3<double>&)> physical;
  std::function<State(const Index&)> state;
  std::function<void(const Index&, double*)> show;
  std::function<void(const Index&, double*)> save;

  // These are empty in the view of a const solver.
  std::function<void(const Index&, const double*)> load;
  std::function<void(double, std::int64_t, const Ledger&)> resume;
  std::function<void(const LayerFlows&)> resume_flows;

  [[nodiscard]] bool radiative() const { return closure != "none"; }
};

// Lets a view show the fields of a system, whose primitives in a cell are primitives_at(cell).
template <class AnySystem, class PrimitivesAt>
void set_fields(SolverView& view, const AnySystem& system, const std::vector<Tracer>& tracers,
                const PrimitivesAt& primitives_at) {
  view.closure = name_of(typename AnySystem::Closure{});
  view.magnetised = AnySystem::magnetised;
  for_each_shown(system, {}, [&](const Variable& variable, double /*value*/) {
    if (variable.component == 0) view.vectors.push_back(view.fields.size());
    view.fields.push_back(name_of(variable, tracers));
  });
  view.show = [system, primitives_at](const Index& cell, double* out) {
    for_each_shown(system, primitives_at(cell), [&out](const Variable&, double x) { *out++ = x; });
  };
}

template <class AnySolver>
SolverView view_of(AnySolver& solver) {
  const auto& setup = solver.setup();
  SolverView view;
  view.grid = solver.grid();
  view.block = solver.block();
  view.ranks = solver.ranks();
  view.chart = chart_of<decltype(setup.metric)>;
  view.gamma = setup.gas.gamma;
  view.a_rad = setup.a_rad;
  view.cfl = setup.cfl;
  view.variables = stored_names(view.grid, Restart::state(solver), view.block.lower, setup.tracers);
  set_fields(view, Restart::system(solver), setup.tracers,
             [&solver](const Index& cell) { return Restart::state(solver).cells.get(cell); });

  view.time = [&solver] { return solver.time(); };
  view.steps = [&solver] { return solver.steps(); };
  view.zone_cycles = [&solver] { return solver.zone_cycles(); };
  view.ledger = [&solver] { return solver.ledger(); };
  view.flows = [&solver] { return Restart::flows(solver); };
  view.metric = [&setup](const Vec3<double>& x) { return setup.metric(x); };
  view.physical = [&setup](const Vec3<double>& x) { return physical_coordinates(setup.metric, x); };
  view.state = [&solver](const Index& cell) { return solver.state(cell); };
  view.save = [&solver](const Index& cell, double* values) {
    for_each_stored(solver.grid(), Restart::state(solver), cell,
                    [&values](const Variable&, const char*, double x) { *values++ = x; });
  };
  if constexpr (!std::is_const_v<AnySolver>) {
    view.load = [&solver](const Index& cell, const double* values) {
      for_each_stored(solver.grid(), Restart::state(solver), cell,
                      [&values](const Variable&, const char*, double& x) { x = *values++; });
      restore_unstored(Restart::system(solver), Restart::state(solver), cell);
    };
    view.resume = [&solver](double time, std::int64_t steps, const Ledger& ledger) {
      Restart::resume(solver, time, steps, ledger);
    };
    view.resume_flows = [&solver](const LayerFlows& flows) {
      Restart::resume_flows(solver, flows);
    };
  }
  return view;
}

}  // namespace detail
}  // namespace m1rad

// The names of a system's variables, and each cell's values as a checkpoint stores them.
#pragma once

#include <set>
#include <string>
#include <vector>

#include "m1rad/solver/mesh/storage.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

inline std::string name_of(const Variable& variable, const std::vector<Tracer>& tracers) {
  std::string name = variable.name;
  if (variable.tracer >= 0) name += tracers.at(variable.tracer).name;
  if (variable.component >= 0) name += "xyz"[variable.component];
  return name;
}

// Calls f(variable, suffix of its name, value) for all that a GridState holds of a cell: its
// primitives, its conserved variables, and what lies on each of its faces.
template <class AnyState, class F>
void for_each_stored(const Grid& grid, AnyState& state, const Index& cell, const F& f) {
  const auto in_stencil_array = [&f](auto& array, const Index& at, int across, const char* suffix) {
    auto* value = array.at(at);
    decltype(array.get(at)) record{};
    for_each_variable(
        [&](Variable variable, double /*unused*/) {
          if (across >= 0) variable.component = across;
          if (variable.stored) f(variable, suffix, *value);
          value += array.pitch();
        },
        record);
  };
  in_stencil_array(state.cells, cell, -1, "");
  const int lane = state.conserved.lane(cell);
  for_each_variable(
      [&](const Variable& variable, auto& pack) { f(variable, "", lane_in(pack, lane)); },
      state.conserved[cell]);
  for (int d = 0; d < 3 && state.has_faces; ++d) {
    in_stencil_array(state.faces[d], cell, d, "_below");
    if (grid.evolves(d)) in_stencil_array(state.faces[d], shifted(cell, d, 1), d, "_above");
  }
}

// Gives a cell whose stored values have been set its other ones.
template <class AnySystem>
void restore_unstored(const AnySystem& system, GridState<AnySystem>& state, const Index& at) {
  Cell<AnySystem, double> cell = state.cells.get(at), recovered = cell;
  system.for_each_part([&](const auto& part) { part.recover(state.conserved.get(at), recovered); });
  for_each_variable(
      [](const Variable& variable, double& to, double from) { to = variable.stored ? to : from; },
      cell, recovered);
  state.cells.set(at, cell);
}

// Their names, in that order.
template <class AnySystem>
std::vector<std::string> stored_names(const Grid& grid, const GridState<AnySystem>& state,
                                      const Index& any_cell, const std::vector<Tracer>& tracers) {
  std::vector<std::string> names;
  for_each_stored(grid, state, any_cell,
                  [&](const Variable& variable, const char* suffix, double /*value*/) {
                    names.push_back(name_of(variable, tracers) + suffix);
                  });
  return names;
}

// Calls f(variable, value) for each field that a snapshot shows of a cell.
template <class AnySystem, class F>
void for_each_shown(const AnySystem& system, const Primitive<AnySystem, double>& P, const F& f) {
  system.for_each_part([&](const auto& part) { part.show(P, by_component(f)); });
}

// The tracers must be as many as the system has, with names that files can tell from all others.
template <class AnySystem>
void check_tracers(const AnySystem& system, const std::vector<Tracer>& tracers) {
  std::set<std::string> taken{"x", "y", "z", "R", "r", "theta", "phi", "u", "F"};
  std::size_t count = 0;
  const auto note = [&](const Variable& variable, double /*value*/) {
    if (variable.tracer < 0) taken.insert(name_of(variable, {}));
    count = std::max<std::size_t>(count, variable.tracer + 1);
  };
  Cell<AnySystem, double> cell{};
  Conserved<AnySystem, double> U{};
  for_each_variable(note, cell), for_each_variable(note, U), for_each_shown(system, cell, note);
  require(tracers.size() == count, "Setup::tracers has {} entries, and the Solver has Tracers<{}>",
          tracers.size(), count);
  for (const auto& [name, least, most] : tracers) {
    const auto is_plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_'; };
    require(!name.empty() && std::ranges::all_of(name, is_plain),
            "the tracer '{}' needs a name of letters, digits and underscores", name);
    require(taken.insert(name).second && taken.insert("D_" + name).second,
            "the tracer '{}' has the name of another variable", name);
    require(least <= most, "the tracer '{}' has no range: from {} to {}", name, least, most);
  }
}

}  // namespace m1rad::detail

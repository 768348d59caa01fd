// A state's arrays where the host can read them, and what is read of one cell there.
#pragma once

#include "m1rad/solver/driver/geometry.hpp"

namespace m1rad::detail {

inline int index_of(const std::vector<Variable>& variables, std::string_view name) {
  int n = 0;
  while (n < static_cast<int>(variables.size()) && variables[n].name != name) ++n;
  return n;
}

struct MappedState {
  Span cells, conserved;
  PerAxis<Span> faces;
};

// Calls f(variable, suffix of its name, value) for all that a checkpoint holds of a cell: its
// primitives, its conserved variables, and what lies on each of its faces.
M1RAD_NOINLINE inline void for_each_stored(
    const Passes& passes, const Shape& shape, const MappedState& state, const Index& cell,
    const std::function<void(const Variable&, const char*, double&)>& f) {
  const auto each = [&f](const Span& array, const std::vector<Variable>& variables, const Index& at,
                         int across, const char* suffix) {
    for (int n = 0; n < array.variables; ++n) {
      Variable variable = variables[n];
      if (across >= 0) variable.component = across;
      if (!variable.is(is::derived)) f(variable, suffix, array(at, n));
    }
  };
  each(state.cells, passes.cell, cell, -1, "");
  each(state.conserved, passes.conserved, cell, -1, "");
  for (int d = 0; d < 3; ++d) {
    each(state.faces[d], passes.on_faces, cell, d, "_below");
    if (shape.evolves(d)) each(state.faces[d], passes.on_faces, shifted(cell, d, 1), d, "_above");
  }
}

// Gives a cell those values, and all that follows from them.
inline void load_stored(const Passes& passes, const Shape& shape, const MappedState& state,
                        const Index& cell, const double* values) {
  for_each_stored(passes, shape, state, cell, [&values](auto&, auto, double& x) { x = *values++; });
  passes.derive(state.cells, state.conserved, cell, false);
}

// A cell's part of the Totals.
inline Totals totals_in(const Passes& passes, const Spacetime& metric, const Grid& grid,
                        const Span& U, const Index& cell) {
  const auto [D, energy, momentum] = View<GasConserved, Layout::tiles>(U).load(site_of(cell));
  FourMomentum<double> row{energy, momentum};
  if (passes.radiative()) {
    const View<FourMomentum, Layout::tiles> radiation(U.slice(index_of(passes.conserved, "E"), 4));
    row = row + radiation.load(site_of(cell));
  }
  const Frame<double> frame = frame_of(metric(grid.centre(cell)));
  const double volume =
      volume_element(frame) * grid.x.spacing() * grid.y.spacing() * grid.z.spacing();
  row = volume * covariant(frame, row, D);
  return {volume * D, row.energy, row.momentum};
}

}  // namespace m1rad::detail

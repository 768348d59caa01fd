// Snapshots: a checkpoint, and beside it the fields and the mesh as people want to see them.
#pragma once

#include <cmath>

#include "m1rad/io/checkpoint.hpp"
#include "m1rad/io/hdf5/xdmf.hpp"

namespace m1rad {
namespace detail {

// Physical coordinates for drawing. A grid with one cell in phi is drawn at phi = 0.
inline Vec3<double> drawn_at(const SolverView& solver, const Vec3<double>& grid_coordinates) {
  Vec3<double> x = solver.physical(grid_coordinates);
  const int phi = solver.chart == Chart::spherical ? 2 : 1;
  if (solver.chart != Chart::cartesian && !solver.grid.evolves(phi)) {
    x[phi] = grid_coordinates[phi] - solver.grid[phi].at(0.5);
  }
  return x;
}

// The Cartesian components of a vector whose components lie along the chart's unit vectors at x.
inline Vec3<double> cartesian_vector(Chart chart, const Vec3<double>& x, const Vec3<double>& v) {
  if (chart == Chart::cartesian) return v;
  const double c = std::cos(x.y);
  const double s = std::sin(x.y);
  if (chart == Chart::cylindrical) return {c * v.x - s * v.y, s * v.x + c * v.y, v.z};
  return cartesian_vector(Chart::cylindrical, {0, x.z, 0},
                          {s * v.x + c * v.y, v.z, c * v.x - s * v.y});
}

inline Vec3<double> cartesian_position(Chart chart, const Vec3<double>& x) {
  if (chart == Chart::cartesian) return x;
  return cartesian_vector(chart, x, {x.x, 0, chart == Chart::cylindrical ? x.z : 0});
}

// Appends the members of reals or records to `out`.
template <class... Values>
void append(double*& out, const Values&... values) {
  (for_each_member(host_only([&out](double x) { *out++ = x; }), values), ...);
}

inline std::vector<std::string> coordinate_names(const SolverView& solver) {
  using Names = std::vector<std::string>;
  return std::array{Names{"x", "y", "z"}, Names{"R", "phi", "z"},
                    Names{"r", "theta", "phi"}}[static_cast<int>(solver.chart)];
}

inline Arrays field_arrays(const SolverView& solver) {
  std::vector<std::string> names = coordinate_names(solver);
  names.insert(names.end(), solver.fields.begin(), solver.fields.end());
  for (std::string& name : names) name.insert(0, "fields/");
  const auto fill = [&solver](const Index& cell, double* out) {
    append(out, solver.physical(solver.grid.centre(cell)));
    solver.show(cell, out);
  };
  return {names, 1, solver.grid.box(), solver.block, fill};
}

// The vectors among the fields in Cartesian components, for arrows and streamlines.
inline Arrays vector_arrays(const SolverView& solver) {
  std::vector<std::string> names;
  names.reserve(solver.vectors.size());
  for (const std::size_t n : solver.vectors)
    names.push_back("mesh/" + solver.fields[n].substr(0, solver.fields[n].size() - 1));
  const auto fill = [&solver, all = std::vector<double>(solver.fields.size())](
                        const Index& cell, double* out) mutable {
    solver.show(cell, all.data());
    const Vec3<double> x = drawn_at(solver, solver.grid.centre(cell));
    for (const std::size_t n : solver.vectors)
      append(out, cartesian_vector(solver.chart, x, {all[n], all[n + 1], all[n + 2]}));
  };
  return {names, 3, solver.grid.box(), solver.block, fill};
}

// The proper volume sqrt(gamma) dx1 dx2 dx3 of each cell, by which Solver::totals weighs it.
inline Arrays volume_array(const SolverView& solver) {
  const Grid& grid = solver.grid;
  const double cube = grid.x.spacing() * grid.y.spacing() * grid.z.spacing();
  const auto fill = [&solver, cube](const Index& cell, double* out) {
    *out = cube * volume_element(frame_of(solver.metric(solver.grid.centre(cell))));
  };
  return {{"mesh/volume"}, 1, grid.box(), solver.block, fill};
}

// The corners of the cells. An axis with one cell is drawn as a thin layer that starts at the
// cell's centre: ParaView reads no cell data on a mesh without thickness. A block has its cells'
// lower corners, and the last block the upper ones too.
inline Arrays node_array(const SolverView& solver) {
  const Grid& grid = solver.grid;
  Box whole = grid.box();
  Box local = solver.block;
  for (int d = 0; d < 3; ++d) {
    if (local.upper[d] == whole.upper[d]) ++local.upper[d];
    ++whole.upper[d];
  }
  const auto fill = [&solver, &grid](const Index& node, double* out) {
    Vec3<double> x{};
    for (int d = 0; d < 3; ++d) x[d] = grid[d].at(grid.evolves(d) ? node[d] : 0.5 + 0.01 * node[d]);
    append(out, cartesian_position(solver.chart, drawn_at(solver, x)));
  };
  return {{"mesh/nodes"}, 3, whole, local, fill};
}

inline void write_snapshot(const SolverView& solver, const std::filesystem::path& path,
                           const Header& header, std::vector<Arrays> all = {}) {
  const std::filesystem::path beside = std::filesystem::path(path).replace_extension(".xdmf");
  require(beside != path, "{} is the name of a snapshot's XDMF file; end it in .h5", path.string());
  const Arrays nodes = node_array(solver);
  const Arrays fields = field_arrays(solver);
  const Arrays vectors = vector_arrays(solver);
  const Arrays volumes = volume_array(solver);
  all.insert(all.end(), {nodes, fields, vectors, volumes});
  write_state(solver, path, header, all);
  const std::string text =
      xdmf_text(path.filename().string(), header, nodes, {fields, vectors, volumes});
  replace_file(beside, solver.ranks.rank() == 0 ? text : "", solver.ranks);
}

}  // namespace detail

// Writes one HDF5 file, whole or not at all, and an .xdmf file beside it. `restart` accepts it.
// It is collective, and throws OutputError.
template <class AnySolver>
void write_snapshot(const AnySolver& solver, const std::filesystem::path& path,
                    const Metadata& metadata = {}) {
  const detail::SolverView view = detail::view_of(solver);
  detail::write_snapshot(view, path, detail::header_of(view, metadata));
}

}  // namespace m1rad

// The optical depth along the lines of the grid, and the photosphere. Both are collective, and give
// the same bits on any ranks.
#pragma once

#include "m1rad/diagnostics/cell_values.hpp"
#include "m1rad/flux/optical_depth.hpp"
#include "m1rad/solver/any_solver.hpp"

namespace m1rad {

// The end of an axis through which radiation leaves.
enum class Toward { lower, upper };

namespace detail {

// The first cells of the grid's lines along an axis.
inline Box lines_along(const Grid& grid, int axis) {
  require(axis >= 0 && axis < 3 && grid.evolves(axis), "the grid has no lines along axis {}", axis);
  return layers(grid.box(), axis, 0);
}

// The depth of one cell, for radiation that crosses it toward an end.
template <class Solver>
double depth_of(const Solver& solver, const Index& cell, int axis, Toward end) {
  static_assert(is_radiative<typename Solver::closure_type>, "an optical depth needs radiation");
  const Frame<double> frame = frame_of(solver.setup().metric(solver.grid().centre(cell)));
  return depth_across(frame, axis, end == Toward::upper, solver.grid()[axis].spacing(),
                      Inside::of(solver)->extinction(cell), solver.state(cell).u);
}

// Walks in from an end, one layer of blocks after the other. For each cell of this rank it calls
// f(cell, the number of its line, the depth beyond it, its own).
template <class Solver, class F>
void for_each_depth(const Solver& solver, int axis, Toward end, const F& f) {
  const Box lines = lines_along(solver.grid(), axis), block = solver.block();
  const int cells = solver.grid()[axis].cells;
  const int nearest = end == Toward::upper ? cells - block.upper[axis] : block.lower[axis];
  std::vector<double> beyond(lines.size()), behind(lines.size());
  for (int done = 0; done < cells; std::swap(beyond, behind)) {
    const int until = done == nearest ? done + block.extent(axis) : 0;
    behind.assign(behind.size(), 0.0);
    layers(block, axis, 0, until > 0 ? 1 : 0).for_each([&](const Index& first) {
      const std::int64_t line = place_in(lines, first);
      behind[line] = beyond[line];
      for (int n = done; n < until; ++n) {
        const Index cell = shifted(first, axis, end == Toward::upper ? cells - 1 - n : n);
        const double own = depth_of(solver, cell, axis, end);
        f(cell, line, behind[line], own);
        behind[line] += own;
      }
    });
    solver.ranks().sum_each(behind);
    done = static_cast<int>(solver.ranks().max(until));
  }
}

}  // namespace detail

// The depth in extinction from each cell's centre to one end of an axis.
template <class Solver>
CellValues optical_depth(const Solver& solver, int axis, Toward end) {
  CellValues depth(solver.block());
  detail::for_each_depth(solver, axis, end,
                         [&](const Index& cell, std::int64_t, double beyond, double own) {
                           depth[cell] = beyond + own / 2;
                         });
  return depth;
}

// The physical coordinates of the point at this depth, on each line that is so deep. All ranks get
// all points, in the order of the cells.
template <class Solver>
std::vector<Vec3<double>> photosphere(const Solver& solver, int axis, Toward end,
                                      double depth = 1) {
  detail::require(depth > 0, "a photosphere's depth is {}; it must be positive", depth);
  const Grid& grid = solver.grid();
  const Box lines = detail::lines_along(grid, axis);
  std::vector<double> places(
      lines.size());  // in cells, from one below the grid; 0 if there is none
  detail::for_each_depth(
      solver, axis, end, [&](const Index& cell, std::int64_t line, double beyond, double own) {
        if (!(beyond < depth && depth <= beyond + own)) return;
        const double share = (depth - beyond) / own;
        places[line] = 1 + cell[axis] + (end == Toward::upper ? 1 - share : share);
      });
  solver.ranks().sum_each(places);
  std::vector<Vec3<double>> points;
  lines.for_each([&](const Index& first) {
    const double place = places[detail::place_in(lines, first)];
    Vec3<double> x = grid.centre(first);
    x[axis] = grid[axis].at(place - 1);
    if (place > 0) points.push_back(detail::physical_coordinates(solver.setup().metric, x));
  });
  return points;
}

}  // namespace m1rad

// Which cells Setup::polar_coarsening joins.
#pragma once

#include "m1rad/solver/driver/regularity.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// The speed of light over a cell's width, along each axis that is evolved.
inline Vec3<double> light_rates(const Spacetime& metric, const Grid& grid, const Index& cell) {
  const Frame<double> frame = checked_frame(metric, grid.centre(cell));
  Vec3<double> rates{};
  for (const int d : evolved_axes(grid)) {
    const Face<double> face = face_of(frame, d);
    rates[d] = (1 + abs(face.speed)) * face.rate / grid[d].spacing();
  }
  return rates;
}

// The widest group in phi, with room for round-off. A row of fewer than eight could not hold a flow
// across the pole.
inline constexpr double widest_group = 0.786;

// A group is the least power of 2 for which phi adds no more to the rate of signals than r and
// theta have anywhere, at the innermost radius. So the step is half of that in 2D or more, unless
// the cells in phi do not divide so. It throws InputError.
M1RAD_COLD inline Coarsening coarsening_of(const Spacetime& metric, const Parameters& parameters) {
  const Grid& grid = parameters.grid;
  if (!parameters.polar_coarsening || !grid.evolves(2)) return {};
  const int rows = grid.y.cells, around = grid.z.cells;
  const bool north = pinches(metric, grid, 1, {}, 2),
             south = pinches(metric, grid, 1, {0, rows, 0}, 2);
  require(
      (north || south) && grid.z.lower_edge == Boundary::periodic && !metric.varies(2),
      "polar_coarsening needs a pole at an end of the second axis, and a third that is periodic "
      "and a symmetry of the metric");
  const auto rates = [&](int j) { return light_rates(metric, grid, {0, j, 0}); };
  double planar = 0;
  for (int j = 0; j < rows; ++j) planar = std::max(planar, rates(j).x + rates(j).y);
  Coarsening found;
  found.angle = abs(metric.tangent(grid.centre({}), 2).z) * grid.z.spacing();
  for (int cells = 2;
       found.used < Coarsening::levels && around % cells == 0 && cells * found.angle < widest_group;
       cells *= 2) {
    const auto is_narrow = [&](int j) { return 2 * rates(j).z > cells * planar; };
    int from = 0, to = rows;
    while (north && from < rows && is_narrow(from)) ++from;
    while (south && to > from && is_narrow(to - 1)) --to;
    if (to - from == rows) break;
    found.from[found.used] = from, found.to[found.used++] = to;
  }
  return found;
}

}  // namespace m1rad::detail

// The surfaces through which Solver::flow is taken, by their place.
#pragma once

#include "m1rad/solver/setup.hpp"

namespace m1rad {

// The layer of faces whose physical coordinate along an axis is nearest to x, such as the sphere at
// a radius. That coordinate is taken in the middle of the other two axes.
template <class AnySolver>
int nearest_layer(const AnySolver& solver, int axis, double x) {
  const Grid& grid = solver.grid();
  detail::require(axis >= 0 && axis < 3 && std::isfinite(x),
                  "the grid has no faces at {} along axis {}", x, axis);
  const auto distance = [&](int layer) {
    Vec3<double> at{};
    for (int d = 0; d < 3; ++d) at[d] = grid[d].at(d == axis ? layer : grid[d].cells / 2.0);
    return std::abs(detail::physical_coordinates(solver.setup().metric, at)[axis] - x);
  };
  int nearest = 0;
  for (int layer = 1; layer <= grid[axis].cells; ++layer) {
    if (distance(layer) < distance(nearest)) nearest = layer;
  }
  return nearest;
}

}  // namespace m1rad

// The checks that a grid stays where its metric is regular. Each throws an InputError.
#pragma once

#include <fmt/format.h>

#include "m1rad/metric/metric.hpp"
#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/source/geometric.hpp"

namespace m1rad::detail {

// The 3+1 split at a point of the grid.
template <class Metric>
Frame<double> checked_frame(const Metric& metric, const Vec3<double>& x) {
  const Frame<double> frame = frame_of(metric(x));
  if (all_finite(frame) && frame.lapse > 0) return frame;
  const Vec3<double> X = physical_coordinates(metric, x);
  throw InputError(
      fmt::format("the grid reaches a coordinate singularity: the metric is singular, or has no "
                  "spacelike slice, at ({:g}, {:g}, {:g})",
                  X.x, X.y, X.z));
}

// A pole between two cells is a zero of sqrt(-g): its logarithm falls toward it from both sides,
// by 1 per cell width or more.
template <class Metric>
void check_no_pole(const Metric& metric, const Grid& grid, int d, const Index& cell) {
  const auto slope = [&](const Index& at) {
    const Vec3<double> x = grid.centre(at);
    const double gradient =
        trace(frame_components(frame_of(metric(x)), metric_derivative(metric, x, d))) / 2;
    if (is_finite(gradient)) return grid[d].spacing() * gradient;
    throw InputError(fmt::format(
        "the metric has no finite derivative along axis {} at the grid point ({:g}, {:g}, {:g})", d,
        x.x, x.y, x.z));
  };
  if (slope(cell) < 0.9 || cell[d] == 0 || slope(shifted(cell, d, -1)) > -0.9) return;
  throw InputError(
      fmt::format("the grid reaches a coordinate singularity: it crosses a pole below cell {} of "
                  "axis {}, or has too few cells there to follow the metric",
                  cell[d], d));
}

// A singularity that no cell or face need touch, which only the metric knows of.
template <class Metric>
void check_no_singular_point([[maybe_unused]] const Metric& metric, const Grid& grid) {
  Vec3<double> lower = grid.centre({});
  Vec3<double> upper = lower;
  for (int d = 0; d < 3; ++d) {
    if (grid.evolves(d)) lower[d] = grid[d].lower, upper[d] = grid[d].upper;
  }
  if constexpr (requires { metric.is_singular_in(lower, upper); }) {
    if (metric.is_singular_in(lower, upper))
      throw InputError("the grid reaches a coordinate singularity: it contains the metric's own");
  }
}

// A mirror reflects the normal observer's component d, so it has to be at rest and square to that.
inline void check_wall(const Face<double>& face, int d, bool upper) {
  if (abs(face.speed) < 1e-12 && norm2(face.normal - unit_vector<double>(d)) < 1e-24) return;
  throw InputError(
      fmt::format("the mirror at the {} end of axis {} would leak: the metric's shift crosses it, "
                  "or the coordinates are oblique to it. Use Boundary::user",
                  upper ? "upper" : "lower", d));
}

}  // namespace m1rad::detail

// The cells that a ray crosses, in a grid and in its images under the symmetries of its ends.
#pragma once

#include <numbers>

#include "m1rad/diagnostics/rays/geodesic.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/spacetime.hpp"

namespace m1rad::detail {

// An axis with its images. Its places are in cells from the grid's lower end.
struct UnfoldedAxis {
  double lower = 0, per_cell = 0;  // an angle that has one cell is always at the place 0
  int cells = 1, period = 1;
  bool mirrored = false;  // the second half of a period is the first one's image
  double from = -DBL_MAX, to = DBL_MAX;
};

// Whether an end reflects radiation, and the metric is the same at a point's image.
inline bool has_image(const Spacetime& metric, const Grid& grid, int d, bool upper) {
  const Axis& axis = grid[d];
  const RadiationBoundary& lit = upper ? axis.upper_radiation : axis.lower_radiation;
  if (!grid.evolves(d) || !reflects(upper ? axis.upper_edge : axis.lower_edge) ||
      lit.kind != RadiationBoundary::Kind::as_gas)
    return false;
  const auto diagonal = [&](double side) {
    Vec3<double> x = grid.centre({});
    x[d] = axis.at((upper ? axis.cells : 0) + side * axis.cells / 4);
    const Sym4<double> g = metric(x);
    return g.tt * g.ss.xx * g.ss.yy * g.ss.zz;
  };
  return abs(diagonal(1) / diagonal(-1) - 1) < 1e-2;  // pi/2 may be typed as 1.57
}

// The azimuth repeats. Another axis has an image beyond each such end.
inline UnfoldedAxis unfolded(const Spacetime& metric, const Grid& grid, int d) {
  const Axis& axis = grid[d];
  const int n = axis.cells, azimuth = metric.chart == Chart::spherical ? 2 : 1;
  const bool angle = metric.chart != Chart::cartesian && d > 0 && d <= azimuth;
  if (angle && n == 1) return {};
  const bool below = has_image(metric, grid, d, false), above = has_image(metric, grid, d, true);
  UnfoldedAxis all{axis.lower, 1 / axis.spacing(), n, 2 * n, true};
  if (!angle || d != azimuth) return all.from = below ? -n : 0, all.to = above ? 2 * n : n, all;
  if (below && above) return all;
  const double turn =
      2 * std::numbers::pi / (metric.tangent(grid.centre({}), d)[d] * axis.spacing());
  all.mirrored = false;
  all.period = axis.lower_edge == Boundary::periodic ? n : static_cast<int>(std::lround(abs(turn)));
  return all;
}

using UnfoldedGrid = std::array<UnfoldedAxis, 3>;

inline UnfoldedGrid unfolded(const Spacetime& metric, const Grid& grid) {
  return {unfolded(metric, grid, 0), unfolded(metric, grid, 1), unfolded(metric, grid, 2)};
}

// A ray's way through one cell.
struct Segment {
  Index cell;
  Vec3<double> signs;            // that turn the components of the cell's vectors into its image's
  RayPoint<double> entry, mean;  // on the observer's side, and over the path
  double length;                 // to the normal observer
  int axis;                      // across the face by which it enters
  bool first;                    // the ray comes from outside the grid
};

// Cuts one ray's arcs into Segments, for which it calls visit(segment).
class CellWalk {
 public:
  template <class Visit>
  void follow(const UnfoldedGrid& grid, const RayArc& arc, Visit& visit) {
    constexpr int chords = 4;  // they leave the ray by under 1/1000 of its radius
    RayPoint<double> from = arc.from;
    for (int n = 1; n <= chords; ++n) {
      const double s = static_cast<double>(n) / chords;
      RayPoint<double> to = arc.from + s * (arc.to - arc.from);
      to.x = arc.at(s), to.direction = (1 / sqrt(norm2(to.direction))) * to.direction;
      follow_chord(grid, from, to, arc.duration / chords, visit);
      from = to;
    }
  }

  // Ends the segment that has begun, if any.
  template <class Visit>
  void finish(const UnfoldedGrid& grid, Visit& visit) {
    const double length = std::exchange(length_, 0);
    if (!(length > 0)) return;
    Segment found{{},     {1, 1, 1}, entry_,  (1 / length) * std::exchange(sum_, {}),
                  length, axis_,     outside_};
    outside_ = false;
    for (int d = 0; d < 3; ++d) {
      const UnfoldedAxis& axis = grid[d];
      int& i = found.cell[d] = cell_[d];
      if (i < 0 || i >= axis.cells) i = (i % axis.period + axis.period) % axis.period;
      if (i >= axis.cells && axis.mirrored) i = axis.period - 1 - i, found.signs[d] = -1;
      outside_ = outside_ || i >= axis.cells;
    }
    if (!outside_) visit(found);
  }

 private:
  // A straight line in the grid's coordinates, from s = 0 to 1 (Amanatides & Woo 1987).
  template <class Visit>
  void follow_chord(const UnfoldedGrid& grid, const RayPoint<double>& from,
                    const RayPoint<double>& to, double duration, Visit& visit) {
    double start[3], per_place[3], s = 0, end = 1;
    int crossed = axis_;
    for (int d = 0; d < 3; ++d) {
      const UnfoldedAxis& axis = grid[d];
      const double span = (to.x[d] - from.x[d]) * axis.per_cell;
      start[d] = (from.x[d] - axis.lower) * axis.per_cell;
      per_place[d] = 1 / (abs(span) < 1e-100 ? 1e-100 : span);
      if (axis.to == DBL_MAX) continue;
      const double a = (axis.from - start[d]) * per_place[d],
                   b = (axis.to - start[d]) * per_place[d];
      if (min(a, b) > s) crossed = d;
      s = max(s, min(a, b)), end = min(end, max(a, b));
      if (!(s < end)) return finish(grid, visit), void(outside_ = true);
    }
    Index cell{};
    double exits[3];
    for (int d = 0; d < 3; ++d) {
      const double place = std::clamp(start[d] + s / per_place[d], grid[d].from, grid[d].to - 0.5);
      cell[d] = static_cast<int>(std::floor(place));
      exits[d] = (cell[d] + (per_place[d] > 0 ? 1 : 0) - start[d]) * per_place[d];
    }
    while (s < end) {
      const int d = static_cast<int>(std::min_element(exits, exits + 3) - exits);
      const double until = std::clamp(exits[d], s, end);
      if (cell != cell_) finish(grid, visit), cell_ = cell;
      if (length_ == 0) entry_ = from + s * (to - from), axis_ = crossed;
      const RayPoint<double> middle = from + ((s + until) / 2) * (to - from);
      const double length = (until - s) * duration * middle.lapse;
      length_ += length, sum_ = sum_ + length * middle, s = until;
      cell[d] += per_place[d] > 0 ? 1 : -1, crossed = d;
      exits[d] = (cell[d] + (per_place[d] > 0 ? 1 : 0) - start[d]) * per_place[d];
    }
  }

  Index cell_{};  // unfolded
  RayPoint<double> entry_{}, sum_{};
  double length_ = 0;
  int axis_ = 0;
  bool outside_ = true;
};

}  // namespace m1rad::detail

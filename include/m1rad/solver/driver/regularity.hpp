// Where a grid meets a pole, and the checks that it stays where its metric is regular. Each check
// throws an InputError.
#pragma once

#include <numbers>

#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/spacetime.hpp"
#include "m1rad/source/geometric.hpp"

namespace m1rad::detail {

// The 3+1 split at a point of the grid.
inline Frame<double> checked_frame(const Spacetime& metric, const Vec3<double>& x) {
  const Frame<double> frame = frame_of(metric(x));
  if (all_finite(frame) && frame.lapse > 0) return frame;
  const Vec3<double> X = metric.physical(x);
  throw InputError(
      fmt::format("the grid reaches a coordinate singularity: the metric is singular, or has no "
                  "spacelike slice, at ({:g}, {:g}, {:g})",
                  X.x, X.y, X.z));
}

// The centre of the face below `cell`; at an end of the grid, moved `inward` cell widths.
inline Vec3<double> face_position(const Grid& grid, int d, const Index& cell, double inward) {
  Vec3<double> x = grid.centre(cell);
  x[d] = grid[d].at(cell[d] + (cell[d] == 0 ? inward : -inward));
  return x;
}

// How far from a pole, in cell widths, its metric is taken.
inline constexpr double off_pole = 1e-6;

// The length of the coordinate line `along` at an end face, over that at the centre of its cell.
// Near a pole that lies a gap of g cell widths beyond the face, it is |g| / (g + 1/2).
inline double narrowing(const Spacetime& metric, const Grid& grid, int d, const Index& cell,
                        int along, double inward = 0) {
  const auto length2 = [&](double at) {
    return contract(metric(face_position(grid, d, cell, at)).ss, unit_vector<double>(along))[along];
  };
  return std::sqrt(length2(inward) / length2(0.5));
}

// How many cell widths inside an end face that length vanishes, or infinity if it does not. It is
// a step of Newton's method, which at a pole leaves little of the length. On a coarse, logarithmic
// grid the length falls as steeply, but the step leaves 1/e of it.
inline double pole_inside(const Spacetime& metric, const Grid& grid, int d, const Index& cell,
                          int along) {
  constexpr double h = 1e-3;
  const auto ratio = [&](double inward) { return narrowing(metric, grid, d, cell, along, inward); };
  if (ratio(0) < 4 * h) return 0;
  const double step = h * ratio(0) / (ratio(0) - ratio(h));
  return abs(step) < 0.5 && ratio(step) < ratio(0) / 4 ? step : HUGE_VAL;
}

// A mirror within about an eighth of a cell of a pole is one: the grid cannot tell them apart.
// Any other boundary is refused within a hundredth.
inline constexpr double mirror_narrowing = 0.2;
inline constexpr double refused_narrowing = 0.02;

// Whether the face below `cell` along d is an end of the grid where the metric pinches off the
// direction `along`, as it does the azimuth on a polar axis.
inline bool pinches(const Spacetime& metric, const Grid& grid, int d, const Index& cell,
                    int along) {
  if (along == d || (cell[d] != 0 && cell[d] != grid[d].cells)) return false;
  const bool mirror = reflects(cell[d] == 0 ? grid[d].lower_edge : grid[d].upper_edge);
  return narrowing(metric, grid, d, cell, along) <
             (mirror ? mirror_narrowing : refused_narrowing) &&
         pole_inside(metric, grid, d, cell, along) < 0.5;
}

// By how many cells of the periodic axis `around` the far side of that pole is turned, at phi + pi.
// In a wedge of 2 pi / m that is half of them for an odd m, and none for an even one. The wedge's
// angle is the growth of its arc with the distance from the pole. Other angles count as even.
inline int half_turn(const Spacetime& metric, const Grid& grid, int d, const Index& cell,
                     int around) {
  constexpr double h = 1e-2;
  const auto width = [&](int along, double inward) {
    const Sym4<double> g = metric(face_position(grid, d, cell, inward));
    return std::sqrt(contract(g.ss, unit_vector<double>(along))[along]) * grid[along].spacing();
  };
  const double angle =
      grid[around].cells * (width(around, 2 * h) - width(around, h)) / (h * width(d, 1.5 * h));
  const double m = 2 * std::numbers::pi / angle;
  const bool odd = abs(std::fmod(m, 2) - 1) < 0.05;
  return odd && grid[around].lower_edge == Boundary::periodic ? grid[around].cells / 2 : 0;
}

// Whether that face is a pole. It refuses one without a mirror, and one that lies inside the cell.
inline bool is_pole(const Spacetime& metric, const Grid& grid, int d, const Index& cell) {
  if (cell[d] != 0 && cell[d] != grid[d].cells) return false;
  const auto refuse = [&](const char* why) {
    throw InputError(
        fmt::format("the grid reaches a coordinate singularity at the {} end of axis {}, {}",
                    cell[d] == 0 ? "lower" : "upper", d, why));
  };
  bool pole = false;
  for (const int along : {(d + 1) % 3, (d + 2) % 3}) {
    const bool pinched = pinches(metric, grid, d, cell, along);
    const double inside = pole_inside(metric, grid, d, cell, along);
    if (!pinched && inside > 0 && inside < 0.5)
      refuse("which lies beyond a pole: end the axis there");
    pole = pole || pinched;
  }
  if (pole && !reflects(cell[d] == 0 ? grid[d].lower_edge : grid[d].upper_edge))
    refuse("which needs a mirror boundary");
  return pole;
}

// A periodic axis must join equal metrics, to the digits to which one types 2 pi.
inline void check_periods(const Spacetime& metric, const Grid& grid) {
  for (const int d : evolved_axes(grid)) {
    if (grid[d].lower_edge != Boundary::periodic) continue;
    const Sym4<double> first = metric(face_position(grid, d, {}, 0));
    const Sym4<double> last = metric(face_position(grid, d, shifted({}, d, grid[d].cells), 0));
    const auto differ = [](double a, double b) { return abs(a - b) > 1e-2 * (abs(a) + abs(b)); };
    if (differ(first.tt, last.tt) || differ(first.ss.xx, last.ss.xx) ||
        differ(first.ss.yy, last.ss.yy) || differ(first.ss.zz, last.ss.zz)) {
      throw InputError(
          fmt::format("axis {} is periodic, but the metric differs at its two ends", d));
    }
  }
}

// A pole between two cells is a zero of sqrt(-g): its logarithm falls toward it from both sides,
// by 1 per cell width or more.
inline void check_no_pole(const Spacetime& metric, const Grid& grid, int d, const Index& cell) {
  const auto slope = [&](const Index& at) {
    const Vec3<double> x = grid.centre(at);
    const double gradient =
        trace(frame_components(frame_of(metric(x)), metric.derivative(x, d))) / 2;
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

inline void check_extent(const Spacetime& metric, const Grid& grid) {
  Vec3<double> lower = grid.centre({});
  Vec3<double> upper = lower;
  for (const int d : evolved_axes(grid)) lower[d] = grid[d].lower, upper[d] = grid[d].upper;
  metric.check_between(lower, upper);
}

// A mirror reflects the normal observer's component d, so it has to be at rest and square to that.
inline void check_wall(const Face<double>& face, int d, bool upper) {
  if (abs(face.speed) < 1e-12 && norm2(face.normal - unit_vector<double>(d)) < 1e-24) return;
  throw InputError(
      fmt::format("the wall at the {} end of axis {} would leak: the metric's shift crosses it, "
                  "or the coordinates are oblique to it. Use Boundary::user",
                  upper ? "upper" : "lower", d));
}

}  // namespace m1rad::detail

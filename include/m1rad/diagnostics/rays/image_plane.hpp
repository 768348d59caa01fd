// The photons that cross a camera's plane, all along its line of sight.
#pragma once

#include <numbers>

#include "m1rad/diagnostics/observation.hpp"
#include "m1rad/diagnostics/rays/geodesic.hpp"
#include "m1rad/solver/setup.hpp"
#include "m1rad/solver/spacetime.hpp"

namespace m1rad::detail {

// The physical coordinates of the Cartesian point X. Their azimuth is the one nearest to `near`.
inline Vec3<double> chart_point(Chart chart, const Vec3<double>& X, double near) {
  if (chart == Chart::cartesian) return X;
  const double R = std::hypot(X.x, X.y);
  const double phi = near + std::remainder(std::atan2(X.y, X.x) - near, 2 * std::numbers::pi);
  if (chart == Chart::cylindrical) return {R, phi, X.z};
  return {std::hypot(R, X.z), std::atan2(R, X.z), phi};
}

// The covariant components there of the Cartesian vector n, as in flat space.
inline Vec3<double> chart_covector(Chart chart, const Vec3<double>& X, const Vec3<double>& n) {
  if (chart == Chart::cartesian) return n;
  const double R = std::hypot(X.x, X.y), out = (X.x * n.x + X.y * n.y) / R, around = cross(X, n).z;
  if (chart == Chart::cylindrical) return {out, around, n.z};
  return {inner(X, n) / std::hypot(R, X.z), X.z * out - R * n.z, around};
}

// The least distance of a cell's centre from the origin, but at least half of the first cell's
// width; and the largest of a corner.
inline std::pair<double, double> radii_of(const Spacetime& metric, const Grid& grid) {
  const auto radius = [&](const Vec3<double>& x) {
    return radius_of(metric.chart, metric.physical(x));
  };
  double least = DBL_MAX, most = 0;
  grid.box().for_each([&](const Index& cell) { least = min(least, radius(grid.centre(cell))); });
  Box{{}, {2, 2, 2}}.for_each([&](const Index& corner) {
    Vec3<double> x{};
    for (int d = 0; d < 3; ++d) x[d] = corner[d] == 0 ? grid[d].lower : grid[d].upper;
    most = max(most, radius(x));
  });
  return {max(least, abs(metric.tangent(grid.centre({}), 0).x) * grid.x.spacing() / 2), most};
}

// The rays of a camera on the axis would meet the coordinates' pole. So it is at least this far
// off, in radians.
inline constexpr double least_inclination = 1e-3;

class ImagePlane {
 public:
  // It throws InputError.
  ImagePlane(const Spacetime& metric, const Grid& grid, const Camera& camera)
      : metric_(metric), camera_(camera) {
    const double i =
        std::clamp(camera.inclination, least_inclination, std::numbers::pi - least_inclination);
    const double c = std::cos(camera.azimuth), s = std::sin(camera.azimuth);
    toward_ = {std::sin(i) * c, std::sin(i) * s, std::cos(i)}, right_ = {-s, c, 0};
    centre_ = grid_point(camera.distance * toward_,
                         grid.centre({grid.x.cells / 2, grid.y.cells / 2, grid.z.cells / 2}));
    require(all_finite(centre_),
            "the grid's coordinates do not reach the camera at the distance {:g}: give it a "
            "smaller one",
            camera.distance);
  }

  // The one at (x, y) from the image's centre, with E = 1.
  [[nodiscard]] Photon<double> photon(double x, double y) const {
    const Vec3<double> X = camera_.distance * toward_ + x * right_ + y * cross(toward_, right_);
    const Vec3<double> at = grid_point(X, centre_), p = chart_covector(metric_.chart, X, toward_);
    Vec3<double> lowered{};
    for (int d = 0; d < 3; ++d) lowered[d] = inner(p, metric_.tangent(at, d));
    const Frame<double> frame = frame_of(metric_(at));
    const Vec3<double> seen = transposed_times(frame.triad, lowered);
    return {at, (1 / killing_energy(frame, {sqrt(norm2(seen)), seen}, 0.0)) * lowered};
  }

 private:
  // The grid's coordinates of X, by Newton's method with halved steps from x; or NaN.
  [[nodiscard]] Vec3<double> grid_point(const Vec3<double>& X, Vec3<double> x) const {
    const Chart chart = metric_.chart;
    const Vec3<double> wanted = chart_point(chart, X, camera_.azimuth);
    const auto misfit = [&](const Vec3<double>& at) {
      const Vec3<double> off = metric_.physical(at) - wanted;
      const double length = radius_of(chart, off);
      return length / camera_.distance + (chart == Chart::cartesian ? 0 : abs(off.y)) +
             (chart == Chart::spherical ? abs(off.z) : 0);
    };
    for (int n = 0; n < 100; ++n) {
      const double before = misfit(x);
      if (before < 1e-13) return x;
      Vec3<double> step =
          components({metric_.tangent(x, 0), metric_.tangent(x, 1), metric_.tangent(x, 2)},
                     wanted - metric_.physical(x));
      for (int halvings = 0; halvings < 60 && !(misfit(x + step) < before); ++halvings)
        step = 0.5 * step;
      x = x + step;
    }
    return filled<Vec3<double>>(NAN);
  }

  const Spacetime& metric_;
  Camera camera_;
  Vec3<double> toward_{}, right_{}, centre_{};
};

// A square of pixels. A finer one stands for a `hole` of so many in its middle.
struct Raster {
  double width;
  int pixels, hole = 0;

  [[nodiscard]] double pixel() const { return width / pixels; }

  // No ray has x = 0, on which it would meet the polar axis.
  [[nodiscard]] double at(int n) const { return (n + 0.5001) * pixel() - width / 2; }

  [[nodiscard]] bool in_hole(int column, int row) const {
    return std::max(std::abs(2 * column + 1 - pixels), std::abs(2 * row + 1 - pixels)) < hole;
  }
};

// Those of a row's pixels from the column `first` on.
inline Photon<Pack> photons_from(const ImagePlane& plane, const Raster& raster, int first,
                                 int row) {
  Photon<Pack> photons;
  for (int lane = 0; lane < pack_width; ++lane)
    set_lane(photons, lane, plane.photon(raster.at(first + lane), raster.at(row)));
  return photons;
}

}  // namespace m1rad::detail

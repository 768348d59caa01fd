// Images, spectra and luminosities of a Solver's own radiation. See docs/observer.md.
#pragma once

#include "m1rad/block/cpu/threads.hpp"
#include "m1rad/diagnostics/rays/image_plane.hpp"
#include "m1rad/diagnostics/rays/transfer.hpp"

namespace m1rad {
namespace detail {

// What a row of pixels sees, apart from its intensities.
struct RowSums {
  double rays_in_grid = 0, lost_rays = 0;
  Colours colours;
};

// A state as rays see it.
template <class Metric>
class Scene {
 public:
  template <class Solver>
  explicit Scene(const Solver& solver)
      : space_(solver.setup().metric),
        grid_(solver.grid()),
        cells_(grid_.box()),
        ranks_(solver.ranks()),
        images_(unfolded(space_, grid_)),
        emitters_(emitters_of(solver, space_)) {
    std::tie(least_radius_, radius_) = radii_of(space_, grid_);
  }

  // The sums also have rasters of twice the width, and of half, until those reach beyond the grid's
  // image and resolve its inner end.
  [[nodiscard]] Observation seen_by(const Camera& camera) const {
    Observation seen;
    seen.camera = completed(camera);
    const ImagePlane plane(space_, grid_, seen.camera);
    RowSums sums;
    const int n = camera.pixels;
    Raster inner = with_hole(seen.camera.width, n), outer = inner;
    seen.image = image_of(plane, inner, true, sums);
    while (inner.hole > 0) {
      inner = with_hole(inner.hole * inner.pixel(), 2 * core);
      static_cast<void>(image_of(plane, inner, false, sums));
    }
    while (std::exchange(sums.rays_in_grid, 0) > 0 || outer.width < 2 * radius_) {
      const int hole = 2 * std::max(n / 16, core / 2);
      outer = {2 * outer.width, 2 * hole, hole};
      static_cast<void>(image_of(plane, outer, false, sums));
    }
    seen.lost_rays = std::llround(sums.lost_rays);
    return set_spectrum(sums.colours, seen), seen;
  }

 private:
  static constexpr int core = 32;  // pixels: outside so many, one is under 1/16 of its radius

  [[nodiscard]] Raster with_hole(double width, int pixels) const {
    const bool coarse = width / pixels > least_radius_ / 2;
    return {width, pixels, coarse ? std::min(pixels, core - pixels % 2) : 0};
  }

  [[nodiscard]] Camera completed(Camera camera) const {
    require(camera.inclination >= 0 && camera.inclination <= std::numbers::pi + 1e-6,
            "a camera's inclination is {}; it must be from 0 to pi", camera.inclination);
    require(is_finite(camera.azimuth), "a camera's azimuth is {}", camera.azimuth);
    require(camera.pixels > 0 && camera.pixels <= 16384,
            "a camera has {} pixels a side; it must be from 1 to 16384", camera.pixels);
    require(camera.width >= 0 && is_finite(camera.width),
            "a camera's width is {}; it must be a length, or 0", camera.width);
    if (camera.width == 0) camera.width = 2.2 * radius_;
    if (camera.distance == 0) camera.distance = 1000 * radius_;
    require(camera.distance > radius_ && is_finite(camera.distance),
            "a camera's distance is {}; it must lie beyond the grid's radius, {:g}",
            camera.distance, radius_);
    return camera;
  }

  // Ranks and threads share the rows. Those are summed in order, so no bit depends on them. Only a
  // `whole` image has its hole's pixels.
  [[nodiscard]] std::vector<double> image_of(const ImagePlane& plane, const Raster& raster,
                                             bool whole, RowSums& sums) const {
    const std::size_t n = raster.pixels;
    std::vector<double> image(n * n);
    std::vector<RowSums> rows(n);
    const auto trace = [&](std::int64_t job) {
      const auto row = static_cast<int>(job * ranks_.size() + ranks_.rank());
      for (int first = 0; row < raster.pixels && first < raster.pixels; first += pack_width)
        trace_pack(plane, raster, whole, first, row, &image[row * n], rows[row]);
      return 0.0;
    };
    max_over_jobs(raster.pixels / ranks_.size() + 1, true, job_of(trace));
    ranks_.sum_each(image), ranks_.sum_each(&rows[0].rays_in_grid, n * width_of<RowSums>);
    for (const RowSums& row : rows) {
      sums.rays_in_grid += row.rays_in_grid, sums.lost_rays += row.lost_rays;
      for (int bin = 0; bin < Colours::bins; ++bin)
        sums.colours.power[bin] += row.colours.power[bin];
    }
    return image;
  }

  // The pixels of a row from the column `first` on.
  void trace_pack(const ImagePlane& plane, const Raster& raster, bool whole, int first, int row,
                  double* intensities, RowSums& sums) const {
    unsigned lanes = 0;
    std::vector<FormalSolution> rays;
    rays.reserve(pack_width);
    for (int lane = 0; lane < pack_width && first + lane < raster.pixels; ++lane) {
      const bool counts = !raster.in_hole(first + lane, row);
      lanes |= whole || counts ? 1U << lane : 0U;
      rays.emplace_back(cells_, emitters_.data(), counts ? square(raster.pixel()) : 0,
                        sums.colours);
    }
    if (lanes == 0) return;
    const Photon<Pack> photons = photons_from(plane, raster, first, row);
    std::array<CellWalk, pack_width> walks;
    const RayLimits limits{raster.pixel(), 1.1 * radius_ + raster.pixel()};
    const RayEnds ends =
        trace_back(space_.metric, photons, lanes, limits, [&](int lane, const RayArc& arc) {
          return walks[lane].follow(images_, arc, rays[lane]), !rays[lane].is_blocked();
        });
    for_each_lane(lanes, [&](int lane) {
      walks[lane].finish(images_, rays[lane]);
      intensities[first + lane] = rays[lane].intensity();
      sums.rays_in_grid += indicator(rays[lane].has_met_grid());
      sums.lost_rays += ends.lost >> lane & 1U;
    });
  }

  SpacetimeOf<Metric> space_;
  Grid grid_;
  Box cells_;
  Ranks ranks_;
  UnfoldedGrid images_;
  double least_radius_ = 0, radius_ = 0;
  std::vector<Emitter> emitters_;
};

}  // namespace detail

// What each camera sees of the present state. It is collective, gives all ranks the result, and
// throws InputError.
template <class Solver>
std::vector<Observation> observe_each(const Solver& solver, const std::vector<Camera>& cameras) {
  static_assert(detail::is_radiative<typename Solver::closure_type>, "an observer needs radiation");
  if (cameras.empty()) return {};
  const detail::Scene<decltype(solver.setup().metric)> scene(solver);
  std::vector<Observation> all;
  all.reserve(cameras.size());
  for (const Camera& camera : cameras) all.push_back(scene.seen_by(camera));
  return all;
}

template <class Solver>
Observation observe(const Solver& solver, const Camera& camera) {
  return observe_each(solver, {camera})[0];
}

}  // namespace m1rad

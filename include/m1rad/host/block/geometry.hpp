// Tabulates a host's metric into a Mesh, and checks it. The connection comes from differences of
// the faces' metrics.
#pragma once

#include <vector>

#include "m1rad/block/mesh.hpp"
#include "m1rad/host/block/fields.h"
#include "m1rad/host/slice.hpp"

namespace m1rad::detail::blocks {

using Spacings = std::array<std::vector<double>, 3>;

// Its calls return a fault, or nullptr.
class MetricImport {
 public:
  MetricImport(const MeshStorage& mesh, const Spacings& spacings, int ghosts)
      : mesh_(mesh), spacings_(spacings), ghosts_(ghosts) {}

  // The size of a cell or face for a host that differences sqrt(-g) times its flux.
  [[nodiscard]] double plain_size(int where, const Index& at,
                                  const host::Geometry<double>& there) const {
    const auto side = [&](int d) { return d == where ? 1 : spacings_[d][at[d]]; };
    const double missing = there.volume > 0 ? volume_element(there.frame) / there.volume : 1;
    return missing * side(0) * side(1) * side(2);
  }

  // The places whose metric is wanted: at the centres, or at the faces across `where`.
  [[nodiscard]] Box places(int where) const {
    const Box all = mesh_.places(at_centres, ghosts_);
    if (where == M1RAD_CENTRE) return all;
    return mesh_.evolves(where) ? layers(all, where, ghosts_ - 1, mesh_.extent[where] + 3) : Box{};
  }

  [[nodiscard]] const char* set(int where, const Index& index, const host::Geometry<double>& there,
                                double size) const {
    const Frame<double>& frame = there.frame;
    const Site<double> at = site_of(index);
    const auto spacing = [&](int d, int by) { return spacings_[d][index[d] + by]; };
    if (where == M1RAD_CENTRE) {
      mesh_.cells.store(at, {1 / there.volume, frame.lapse, frame.shift, frame.triad});
      mesh_.cell_sizes.store(
          at, {size, there.volume, {spacing(0, 0), spacing(1, 0), spacing(2, 0)}, frame.cotriad});
    } else {
      const Face<double> face = face_of(frame, where);
      mesh_.faces[where].store(
          at, {face, frame.lapse, there.volume * face.rate, frame.shift, frame.cotriad});
      mesh_.face_sizes[where].store(at, {size, (spacing(where, -1) + spacing(where, 0)) / 2});
    }
    const auto allowed = [where](double x) {
      return is_finite(x) && (where == M1RAD_CENTRE ? x > 0 : x >= 0);
    };
    if (there.sliced != mesh_.sliced)
      return "a Slice goes to set_slices, with its extrinsic curvature";
    if (!all_finite(frame) || frame.lapse <= 0)
      return "a metric is not finite, or its surface of constant t is not spacelike";
    if (!allowed(there.volume)) return "a weight is not finite, is negative, or is 0 in a cell";
    return allowed(size) ? nullptr : "a size is not finite, is negative, or is 0 in a cell";
  }

  // Sets the connection. As in BalancedSources, a pressure's source cancels the difference of its
  // flux. The block's own centres must be regular points, and most must lie between their faces.
  [[nodiscard]] const char* finish() const {
    mesh_.places(at_centres, 1).for_each([this](const Index& cell) {
      set_connections(site_of(cell));
    });
    bool singular = false;
    std::ptrdiff_t majority = 0;
    mesh_.block.for_each([&](const Index& cell) {
      singular = singular || is_singular(site_of(cell));
      majority += is_off_centre(site_of(cell)) ? 1 : -1;
    });
    if (singular) {
      return "the metric or weight is singular at a cell's centre, as on a pole. "
             "M1RAD_CENTRE is 3, which may be a corner in your own numbering";
    }
    return majority <= 0 ? nullptr
                         : "the cells' metrics do not lie between those of their faces. `where` is "
                           "0, 1 or 2 for the lower face across that axis, and 3 for the centre";
  }

  // The energy's source on slices, from K_ij.
  [[nodiscard]] const char* set_work(const Site<double>& at, const Sym3<double>& curvature) const {
    host::SliceDerivatives<double> slopes{{}, curvature};
    mesh_.for_each_axis([&](int d) { slopes.along[d] = slope_along(d, at); });
    mesh_.work.store(at, {mesh_.sqrt_g(at) * work_gradient(mesh_.frame(at), slopes), 0});
    return all_finite(curvature) ? nullptr : "the extrinsic curvature is NaN or infinite";
  }

 private:
  [[nodiscard]] host::Geometry<double> face(const Site<double>& at, int d, int upper) const {
    const FaceGeometry<double> g = mesh_.faces[d].load(at, d, upper);
    return {{g.lapse, g.shift, g.cotriad, inverse(g.cotriad)}, g.weight / g.face.rate};
  }

  // The difference of the lapse, shift and spatial metric across a cell.
  [[nodiscard]] host::Slice<double> slope_along(int d, const Site<double>& at) const {
    return (1 / mesh_.cell_sizes.load(at).spacing[d]) *
           (slice_of(face(at, d, 1).frame) - slice_of(face(at, d, 0).frame));
  }

  void set_connections(const Site<double>& at) const {
    for (int d = 0; d < 3; ++d) {
      if (!mesh_.evolves(d)) continue;
      const auto area = [&](int upper) {
        const host::Geometry<double> there = face(at, d, upper);
        return mesh_.face_sizes[d].load(at, d, upper).size * there.volume * there.frame.lapse;
      };
      const Sym4<double> gradient =
          mesh_.sqrt_g(at) * force_gradient(mesh_.frame(at), slope_along(d, at));
      mesh_.connections[d].store(
          at, {gradient, (area(1) - area(0)) / mesh_.size(at) - trace(gradient)});
    }
  }

  // A coordinate line has no length, or sqrt(-g) or the weight all but vanishes beside a face's.
  [[nodiscard]] bool is_singular(const Site<double>& at) const {
    constexpr double least_share = 1e-3;  // it is 1/2 beside a pole, and 1/4 beside an origin
    const Frame<double> frame = mesh_.frame(at);
    bool singular = is_degenerate(frame);
    for (int side = 0; side < 6; ++side) {
      if (!mesh_.evolves(side / 2)) continue;
      const host::Geometry<double> there = face(at, side / 2, side % 2);
      const double least = least_share * there.frame.lapse / frame.lapse;
      singular = singular || mesh_.volume(at) < least * there.volume ||
                 volume_element(frame) < least * volume_element(there.frame);
    }
    return singular;
  }

  // A smooth q at a centre is the mean of its faces', to an eighth of its second difference. Half
  // a cell away, it misses that by half of its first difference. A host that gives each lower face
  // its cell's own metric is of first order by choice.
  [[nodiscard]] bool is_off_centre(const Site<double>& at) const {
    const auto q = [](const Frame<double>& frame) { return volume_element(frame) / frame.lapse; };
    const double centre = q(mesh_.frame(at));
    const double round_off = 1e-6 * centre;  // of a metric in single precision
    double miss = 0, allowed = round_off;
    for (int d = 0; d < 3; ++d) {
      if (!mesh_.evolves(d)) continue;
      const double lower = q(face(at, d, 0).frame), upper = q(face(at, d, 1).frame);
      const double bend =
          q(mesh_.frame(at.moved(d, -1))) - 2 * centre + q(mesh_.frame(at.moved(d, 1)));
      if (abs(lower - centre) > round_off) miss += abs(centre - (lower + upper) / 2);
      allowed += (abs(upper - lower) + abs(bend)) / 4;
    }
    return miss > allowed;
  }

  Mesh<Space::imported> mesh_;
  const Spacings& spacings_;
  int ghosts_;
};

}  // namespace m1rad::detail::blocks

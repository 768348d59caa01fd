// A block's geometry, found once from the host's metric. The host changes a conserved variable at
// the rate  source + sum over axes of (size flux at the lower face, less the upper) / size.
#pragma once

#include "m1rad/host/block/shape.hpp"
#include "m1rad/host/slice.hpp"
#include "m1rad/source/geometric.hpp"

namespace m1rad::detail::blocks {

template <class Real>
struct CellSite {
  using real_type = Real;
  Frame<Real> frame;
  Real volume, size;
  Vec3<Real> spacing;
  Vec3<Real> forced;  // 1 along an axis on which the metric depends, and otherwise 0
  Real radius;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.frame...), f(s.volume...), f(s.size...), f(s.spacing...), f(s.forced...), f(s.radius...);
  }
};

template <class Real>
struct FaceSite {
  using real_type = Real;
  Frame<Real> frame;
  Real volume, size;
  Face<Real> face;
  Real width;  // the proper distance between the centres of its cells

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.frame...), f(s.volume...), f(s.size...), f(s.face...), f(s.width...);
  }
};

using Spacings = std::array<std::vector<double>, 3>;

class Mesh {
 public:
  Mesh() = default;

  // Space is flat where the host has no cell, for the spare lanes of a pack.
  Mesh(const Shape& its_shape, Spacings spacings)
      : shape(its_shape), spacings_(std::move(spacings)) {
    const Triangle<double> unit{1, 0, 1, 0, 0, 1};
    const Frame<double> flat{1, {}, unit, unit};
    cells = Planes<CellSite>(shape, {flat, 1, 1, {1, 1, 1}, {}, 0});
    shape.for_each_axis([&](int d) {
      faces[d] = Planes<FaceSite>(shape, {flat, 1, 1, face_of(flat, d), 1});
      forces[d] = Planes<Connection>(shape);
    });
  }

  template <class Site>
  [[nodiscard]] auto geometry(const Site& site) const {
    return host::Geometry<typename Site::real_type>{site.frame, site.volume, sliced};
  }

  // The size of a cell or face for a host that differences sqrt(-g) times its flux.
  [[nodiscard]] double plain_size(int where, const Place& at,
                                  const host::Geometry<double>& there) const {
    const auto side = [&](int d) { return d == where ? 1 : spacings_[d][at[d]]; };
    const double missing = there.volume > 0 ? volume_element(there.frame) / there.volume : 1;
    return missing * side(0) * side(1) * side(2);
  }

  // geometry_at(where, place) and size_at(where, place, geometry). Returns a fault, or nullptr.
  template <class GeometryAt, class SizeAt>
  const char* set_metric(bool on_slices, const GeometryAt& geometry_at, const SizeAt& size_at) {
    sliced = on_slices;
    const char* fault = nullptr;
    const auto fill = [&](int where, const Range& range, auto& planes, const auto& complete) {
      for_each_cell(range, [&](const Place& at) {
        const host::Geometry<double> there = geometry_at(where, at);
        auto site = planes.get(shape.offset(at));
        site.frame = there.frame, site.volume = there.volume, site.size = size_at(where, at, there);
        if (fault == nullptr) fault = fault_of(where, there, site.size);
        complete(at, site);
        planes.set(shape.offset(at), site);
      });
    };
    fill(M1RAD_CENTRE, shape.whole(), cells, [&](const Place& at, CellSite<double>& site) {
      site.spacing = {spacings_[0][at[0]], spacings_[1][at[1]], spacings_[2][at[2]]};
    });
    shape.for_each_axis([&](int d) {
      const Range near = shape.grown(1);
      const Range range = shape.whole().along(d, near.lower[d], near.upper[d] + 1);
      fill(d, range, faces[d], [&](const Place& at, FaceSite<double>& site) {
        const double distance = (spacings_[d][at[d] - 1] + spacings_[d][at[d]]) / 2;
        site.face = face_of(site.frame, d);
        site.width = distance * site.frame.lapse / site.face.rate;
      });
    });
    for_each_cell(shape.grown(1), [this](const Place& at) { set_forces(shape.offset(at)); });
    return fault != nullptr ? fault : fault_of_centres();
  }

  // The energy's source on slices, from K_ij = curvature_at(place).
  template <class CurvatureAt>
  const char* set_work(const CurvatureAt& curvature_at) {
    if (!has_work_) work = Planes<Connection>(shape), has_work_ = true;
    bool finite = true;
    for_each_cell(shape.grown(1), [&](const Place& at) {
      const std::ptrdiff_t offset = shape.offset(at);
      const CellSite<double> site = cells.get(offset);
      host::SliceDerivatives<double> slopes{{}, curvature_at(at)};
      shape.for_each_axis([&](int d) { slopes.along[d] = slope_along(d, offset); });
      finite = finite && all_finite(slopes.curvature);
      work.set(offset, {(site.volume * site.frame.lapse) * work_gradient(site.frame, slopes), 0});
    });
    return finite ? nullptr : "the extrinsic curvature is NaN or infinite";
  }

  Shape shape;
  bool sliced = false;
  Planes<CellSite> cells;
  std::array<Planes<FaceSite>, 3> faces;
  std::array<Planes<Connection>, 3> forces;
  Planes<Connection> work;

 private:
  [[nodiscard]] const char* fault_of(int where, const host::Geometry<double>& there,
                                     double size) const {
    const auto allowed = [where](double x) {
      return is_finite(x) && (where == M1RAD_CENTRE ? x > 0 : x >= 0);
    };
    if (there.sliced != sliced) return "a Slice goes to set_slices, with its extrinsic curvature";
    if (!all_finite(there.frame) || there.frame.lapse <= 0)
      return "a metric is not finite, or its surface of constant t is not spacelike";
    if (!allowed(there.volume)) return "a weight is not finite, is negative, or is 0 in a cell";
    return allowed(size) ? nullptr : "a size is not finite, is negative, or is 0 in a cell";
  }

  // The block's own centres must be regular points, and most must lie between their faces.
  [[nodiscard]] const char* fault_of_centres() const {
    bool singular = false;
    std::ptrdiff_t majority = 0;
    for_each_cell(shape.own(), [&](const Place& at) {
      singular = singular || is_singular(shape.offset(at));
      majority += is_off_centre(shape.offset(at)) ? 1 : -1;
    });
    if (singular) {
      return "the metric or weight is singular at a cell's centre, as on a pole. "
             "M1RAD_CENTRE is 3, which may be a corner in your own numbering";
    }
    return majority <= 0 ? nullptr
                         : "the cells' metrics do not lie between those of their faces. `where` is "
                           "0, 1 or 2 for the lower face across that axis, and 3 for the centre";
  }

  // A coordinate line has no length, or sqrt(-g) or the weight all but vanishes beside a face's.
  [[nodiscard]] bool is_singular(std::ptrdiff_t offset) const {
    constexpr double least_share = 1e-3;  // it is 1/2 beside a pole, and 1/4 beside an origin
    const CellSite<double> cell = cells.get(offset);
    bool singular = is_degenerate(cell.frame);
    shape.for_each_axis([&](int d) {
      for (const std::ptrdiff_t at : {offset, offset + shape.stride(d)}) {
        const FaceSite<double> face = faces[d].get(at);
        const double least = least_share * face.frame.lapse / cell.frame.lapse;
        singular = singular || cell.volume < least * face.volume ||
                   volume_element(cell.frame) < least * volume_element(face.frame);
      }
    });
    return singular;
  }

  // A smooth q at a centre is the mean of its faces', to an eighth of its second difference. Half
  // a cell away, it misses that by half of its first difference. A host that gives each lower face
  // its cell's own metric is of first order by choice.
  [[nodiscard]] bool is_off_centre(std::ptrdiff_t offset) const {
    const auto q = [](const auto& site) { return volume_element(site.frame) / site.frame.lapse; };
    const double centre = q(cells.get(offset));
    const double round_off = 1e-6 * centre;  // of a metric in single precision
    double miss = 0, allowed = round_off;
    shape.for_each_axis([&](int d) {
      const std::ptrdiff_t next = shape.stride(d);
      const double lower = q(faces[d].get(offset)), upper = q(faces[d].get(offset + next));
      const double bend = q(cells.get(offset - next)) - 2 * centre + q(cells.get(offset + next));
      if (abs(lower - centre) > round_off) miss += abs(centre - (lower + upper) / 2);
      allowed += (abs(upper - lower) + abs(bend)) / 4;
    });
    return miss > allowed;
  }

  // The difference of the lapse, shift and spatial metric across a cell.
  [[nodiscard]] host::Slice<double> slope_along(int d, std::ptrdiff_t offset) const {
    return (1 / cells.get(offset).spacing[d]) *
           (slice_of(faces[d].get(offset + shape.stride(d)).frame) -
            slice_of(faces[d].get(offset).frame));
  }

  // As in BalancedSources, a pressure's source cancels the difference of its flux.
  void set_forces(std::ptrdiff_t offset) {
    CellSite<double> site = cells.get(offset);
    shape.for_each_axis([&](int d) {
      const auto area = [&](int upper) {
        const FaceSite<double> face = faces[d].get(offset + upper * shape.stride(d));
        return face.size * face.volume * face.frame.lapse;
      };
      const Sym4<double> gradient =
          (site.volume * site.frame.lapse) * force_gradient(site.frame, slope_along(d, offset));
      forces[d].set(offset, {gradient, (area(1) - area(0)) / site.size - trace(gradient)});
      site.forced[d] = 0;
      for_each_member([&](double x) { site.forced[d] = x != 0 ? 1 : site.forced[d]; }, gradient);
    });
    cells.set(offset, site);
  }

  Spacings spacings_;
  bool has_work_ = false;
};

}  // namespace m1rad::detail::blocks

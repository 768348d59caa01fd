// The kernels that tabulate a host's metric into a Mesh, and check it. The connection comes from
// differences of the faces' metrics.
#pragma once

#include "m1rad/block/storage.hpp"
#include "m1rad/host/block/pack_fields.hpp"
#include "m1rad/host/slice.hpp"
#include "m1rad/metric/metric.hpp"

namespace m1rad::detail::blocks {

// A kernel returns the number of its fault, or 0.
namespace fault {
enum { none, size, weight, metric, slice, spacing, singular, curvature, floor, radius };

inline const char* text(double number) {
  constexpr const char* texts[]{
      nullptr,
      "a size is not finite, is negative, or is 0 in a cell",
      "a weight is not finite, is negative, or is 0 in a cell",
      "a metric is not finite, or its surface of constant t is not spacelike",
      "a Slice goes to set_slices, with its extrinsic curvature",
      "each spacing must be positive and finite, and edges must rise",
      ("the metric or weight is singular at a cell's centre, as on a pole. M1RAD_CENTRE is 3, "
       "which may be a corner in your own numbering"),
      "the extrinsic curvature is NaN or infinite",
      "a floor is negative, NaN or infinite",
      "a radius is NaN or infinite"};
  return texts[static_cast<int>(number)];
}
}  // namespace fault

using HostMesh = Mesh<Space::imported>;

// The faces across d whose metric is wanted.
inline Box wanted_faces(const Shape& shape, int ghosts, int d) {
  const Box all = shape.places(at_centres, ghosts);
  return shape.evolves(d) ? layers(all, d, ghosts - 1, shape.extent[d] + 3) : Box{};
}

// The functions of `set_metric`, for a metric g(x) and block_at(block), a UniformBlock.
template <class Metric, class BlockAt>
struct UniformGrid {
  Metric metric;
  BlockAt block_at;
  int first[3];  // the index of a block's first own cell

  M1RAD_HD host::Geometry<double> operator()(int where, int block, int i, int j, int k) const {
    const host::UniformBlock own = block_at(block);
    const auto x = [&](int d, int n) {
      return own.corner[d] + (n - first[d] + (d == where ? 0 : 0.5)) * own.spacing[d];
    };
    return host::geometry(metric(Vec3<double>{x(0, i), x(1, j), x(2, k)}));
  }

  M1RAD_HD Vec3<double> operator()(int block, int /*i*/, int /*j*/, int /*k*/) const {
    return block_at(block).spacing;
  }
};

// At the centres, and then at the faces across each axis `where`. Without a function for sizes, the
// host differences sqrt(-g) times its flux.
template <class GeometryAt, class SpacingAt, class SizeAt>
struct SetGeometry {
  GeometryAt geometry_at;
  SpacingAt spacing_at;
  SizeAt size_at;
  int where;

  template <class Block>
  M1RAD_HD double operator()(const Block& b, const Site<double>& at) const {
    const bool centre = where == M1RAD_CENTRE;
    host::Geometry<double> there = geometry_at(where, at.block, at.i, at.j, at.k);
    const Vec3<double> dx = spacing_at(at.block, at.i, at.j, at.k);
    double size = there.volume > 0 ? volume_element(there.frame) / there.volume : 1;
    for (int d = 0; d < 3; ++d) size *= d == where ? 1 : dx[d];
    if constexpr (!std::is_null_pointer_v<SizeAt>) size = size_at(where, at.i, at.j, at.k);
    int found = fault_of(b.mesh, there, dx, size);
    if (found >= fault::size && found <= fault::metric && b.flags.load(at).has(flag::excised) &&
        (centre || b.flags.load(at, where, -1).has(flag::excised))) {
      there = host::geometry(Minkowski{}(Vec3<double>{})), size = 1, found = fault::none;
    }
    const Frame<double>& frame = there.frame;
    if (centre) {
      b.mesh.cells.store(at, {1 / there.volume, frame.lapse, frame.shift, frame.triad});
      b.mesh.cell_sizes.store(at, {size, there.volume, dx, frame.cotriad});
    } else {
      const Face<double> face = face_of(frame, where);
      const double below = b.mesh.cell_sizes.load(at, where, -1).spacing[where];
      b.mesh.faces[where].store(
          at, {face, frame.lapse, there.volume * face.rate, frame.shift, frame.cotriad});
      b.mesh.face_sizes[where].store(at, {size, (below + dx[where]) / 2});
    }
    return found;
  }

 private:
  M1RAD_HD int fault_of(const HostMesh& mesh, const host::Geometry<double>& there,
                        const Vec3<double>& dx, double size) const {
    const auto allowed = [this](double x) {
      return is_finite(x) && (where == M1RAD_CENTRE ? x > 0 : x >= 0);
    };
    if (!all_finite(dx) || min(dx.x, min(dx.y, dx.z)) <= 0) return fault::spacing;
    if (there.sliced != mesh.sliced) return fault::slice;
    if (!all_finite(there.frame) || there.frame.lapse <= 0) return fault::metric;
    return !allowed(there.volume) ? fault::weight : (allowed(size) ? fault::none : fault::size);
  }
};

M1RAD_HD inline host::Geometry<double> face_geometry(const HostMesh& mesh, const Site<double>& at,
                                                     int d, int upper) {
  const FaceGeometry<double> g = mesh.faces[d].load(at, d, upper);
  return {{g.lapse, g.shift, g.cotriad, inverse(g.cotriad)}, g.weight / g.face.rate};
}

// The difference of the lapse, shift and spatial metric across a cell.
M1RAD_HD inline host::Slice<double> slope_along(const HostMesh& mesh, const Site<double>& at,
                                                int d) {
  return (1 / mesh.cell_sizes.load(at).spacing[d]) *
         (slice_of(face_geometry(mesh, at, d, 1).frame) -
          slice_of(face_geometry(mesh, at, d, 0).frame));
}

// As in BalancedSources, a pressure's source cancels the difference of its flux.
struct SetConnection {
  int d;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const HostMesh& mesh = b.mesh;
    const auto area = [&](int upper) {
      const host::Geometry<double> there = face_geometry(mesh, at, d, upper);
      return mesh.face_sizes[d].load(at, d, upper).size * there.volume * there.frame.lapse;
    };
    const Sym4<double> gradient =
        mesh.sqrt_g(at) * force_gradient(mesh.frame(at), slope_along(mesh, at, d));
    mesh.connections[d].store(at,
                              {gradient, (area(1) - area(0)) / mesh.size(at) - trace(gradient)});
  }
};

// The energy's source on slices, from K_ij.
template <class CurvatureAt>
struct SetWork {
  CurvatureAt curvature_at;

  template <class Block>
  M1RAD_HD double operator()(const Block& b, const Site<double>& at) const {
    host::SliceDerivatives<double> slopes{{}, curvature_at(at.i, at.j, at.k)};
    b.mesh.for_each_axis([&](int d) { slopes.along[d] = slope_along(b.mesh, at, d); });
    b.mesh.work.store(at, {b.mesh.sqrt_g(at) * work_gradient(b.mesh.frame(at), slopes), 0});
    return all_finite(slopes.curvature) ? fault::none : fault::curvature;
  }
};

// A coordinate line has no length, or sqrt(-g) or the weight all but vanishes beside a face's.
struct FindSingular {
  template <class Block>
  M1RAD_HD double operator()(const Block& b, const Site<double>& at) const {
    constexpr double least_share = 1e-3;  // it is 1/2 beside a pole, and 1/4 beside an origin
    const Frame<double> frame = b.mesh.frame(at);
    bool singular = is_degenerate(frame);
    for (int side = 0; side < 6; ++side) {
      if (!b.mesh.evolves(side / 2)) continue;
      const host::Geometry<double> there = face_geometry(b.mesh, at, side / 2, side % 2);
      const double least = least_share * there.frame.lapse / frame.lapse;
      singular = singular || b.mesh.volume(at) < least * there.volume ||
                 volume_element(frame) < least * volume_element(there.frame);
    }
    return singular ? fault::singular : fault::none;
  }
};

// Adds 1 for a centre that does not lie between its faces, and -1 for one that does. A smooth q
// there is the mean of its faces', to an eighth of its second difference. Half a cell away, it
// misses that by half of its first difference. A host that gives each lower face its cell's own
// metric is of first order by choice.
struct VoteOffCentre {
  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at, double& votes) const {
    const auto q = [](const Frame<double>& frame) { return volume_element(frame) / frame.lapse; };
    const double centre = q(b.mesh.frame(at));
    const double round_off = 1e-6 * centre;  // of a metric in single precision
    double miss = 0, allowed = round_off;
    b.mesh.for_each_axis([&](int d) {
      const double lower = q(face_geometry(b.mesh, at, d, 0).frame);
      const double upper = q(face_geometry(b.mesh, at, d, 1).frame);
      const double bend =
          q(b.mesh.frame(at.moved(d, -1))) - 2 * centre + q(b.mesh.frame(at.moved(d, 1)));
      if (abs(lower - centre) > round_off) miss += abs(centre - (lower + upper) / 2);
      allowed += (abs(upper - lower) + abs(bend)) / 4;
    });
    votes += miss > allowed ? 1 : -1;
  }
};

}  // namespace m1rad::detail::blocks

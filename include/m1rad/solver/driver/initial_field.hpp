// The magnetic flux through the faces at t = 0, and its divergence.
#pragma once

#include "m1rad/block/cpu/memory.hpp"
#include "m1rad/solver/any_solver.hpp"
#include "m1rad/solver/driver/checks.hpp"
#include "m1rad/solver/driver/geometry.hpp"

namespace m1rad::detail {

// flux(d, cell) is sqrt(gamma) B^d at the lower face of a cell.
using FaceFluxes = std::function<double(int, const Index&)>;

// State::B of a cell. With a `ring`, it is deconvolved as in `field_in_cells`.
inline Vec3<double> field_in(const Spacetime& metric, const Domain& domain, const Index& cell,
                             const FaceFluxes& flux, const Ring& ring = {}) {
  const auto mean = [&](int d, int by) {
    const Index at = shifted(cell, ring.polar, by);
    return (flux(d, at) + flux(d, shifted(at, d, domain.evolves(d) ? 1 : 0))) / 2;
  };
  const int row = cell[ring.polar];
  Vec3<double> B{mean(0, 0), mean(1, 0), mean(2, 0)};
  if (ring.exists() && row >= ring.first() && row < ring.end(domain.extent[ring.polar]))
    B[ring.axial] = corrected_flux(mean(ring.axial, -1), B[ring.axial], mean(ring.axial, 1));
  return times(adjugate(frame_of(metric(domain.grid.centre(cell))).triad), B);
}

// The field of the initial State, and the curl of a vector potential beside it.
struct InitialField {
  const Spacetime& metric;
  const Domain& domain;
  const InitialData& initial;
  const Ghosts& ends;
  PerAxis<Span> faces{};  // the block's, once they are set
  Array edges{};          // A_k on the block's edges, while they are being set

  // Each edge serves four faces, and a user's potential may be costly.
  void set(const PerAxis<Span>& all) {
    const int count = initial.potential ? 3 : 0;
    Array table = Allocator{&cpu_memory(), domain.block.lower[0]}(domain.places(at_corners), count,
                                                                  Layout::rows);
    for (int k = 0; k < count; ++k)
      domain.places(on_edges(k)).for_each([&](const Index& at) { table(at, k) = on_edge(k, at); });
    edges = std::move(table);
    for (int d = 0; d < 3; ++d)
      domain.places(on_faces(d)).for_each([&](const Index& at) { all[d](at) = through(d, at); });
    edges = {}, faces = all;
  }

  // sqrt(gamma) B^d at the lower face of a cell. The two ends of a periodic axis are one face.
  [[nodiscard]] double through(int d, Index cell) const {
    if (!faces[d].empty() && domain.places(on_faces(d)).contains(cell)) return faces[d](cell);
    for (const int e : domain.directions) {
      if (domain.grid[e].lower_edge == Boundary::periodic) cell[e] %= domain.grid[e].cells;
    }
    const Vec3<double> x = position(cell, on_faces(d));
    const Frame<double> frame = frame_of(metric(x));
    double flux = volume_element(frame) * contravariant(frame, initial.state(metric.point(x)).B)[d];
    if (initial.potential)
      flux += slope(cell, (d + 2) % 3, (d + 1) % 3) - slope(cell, (d + 1) % 3, (d + 2) % 3);
    return flux;
  }

  // State::B of a cell. Beyond a pole, sqrt(gamma) changes its sign.
  [[nodiscard]] Vec3<double> in(const Index& cell) const {
    const Ring ring = ends.ring();
    const auto flux = [&](int d, const Index& face) {
      const int e = ring.polar, upper = face[e] > 0 ? 1 : 0;
      if (d != ring.axial || !ring.at[upper] || face[e] != (upper == 1 ? domain.extent[e] : -1))
        return through(d, face);
      const Reflection& pole = ends.reflections[e][upper];
      return -through(d, shifted(shifted(face, e, 1 - 2 * upper), pole.around, pole.turn));
    };
    return field_in(metric, domain, cell, flux, ring);
  }

 private:
  // On a pole, where the metric is singular, it is a hair inside the grid.
  [[nodiscard]] Vec3<double> position(const Index& cell, const Centring& centring) const {
    Vec3<double> x = domain.grid.centre(cell);
    for (const int d : domain.directions) {
      if (centring[d] == 0) continue;
      const bool pole = is_pole(metric, domain.grid, d, cell);
      x[d] = face_position(domain.grid, d, cell, pole ? off_pole : 0)[d];
    }
    return x;
  }

  // The derivative along e of A_k, between a face's two edges along k. Along an axis with one cell,
  // it is that at the centre.
  [[nodiscard]] double slope(const Index& cell, int k, int e) const {
    if (domain.evolves(e))
      return (on_edge(k, shifted(cell, e, 1)) - on_edge(k, cell)) / domain.spacing[e];
    Vec3<double> below = position(cell, on_edges(k)), above = below;
    const double step = 0x1p-10 * domain.spacing[e];
    below[e] -= step, above[e] += step;
    return (along(k, above) - along(k, below)) / (above[e] - below[e]);
  }

  [[nodiscard]] double on_edge(int k, const Index& edge) const {
    if (!edges.empty() && domain.places(on_edges(k)).contains(edge)) return edges(edge, k);
    return along(k, position(edge, on_edges(k)));
  }

  // The grid's A_k. About a pole its leading terms cancel in the curl, so there it is the mean
  // along its edge, by Gauss's rule.
  [[nodiscard]] double along(int k, const Vec3<double>& x) const {
    const auto at = [&](double offset) {
      const Vec3<double> y = x + (offset * domain.spacing[k]) * unit_vector<double>(k);
      return inner(initial.potential(metric.point(y)), metric.tangent(y, k));
    };
    const double node = 0.5 / std::sqrt(3.0);
    return ends.ring().exists() && domain.evolves(k) ? (at(-node) + at(node)) / 2 : at(0);
  }
};

// The net flux out of a cell, and the largest through any face, per unit of coordinate volume.
struct Divergence {
  double most = 0, scale = 0;
  Index where{};
};

// This block's largest.
inline Divergence divergence_in(const Domain& domain, const PerAxis<Span>& faces) {
  Divergence found;
  domain.block.for_each([&](const Index& cell) {
    double sum = 0;
    for (int d = 0; d < 3; ++d) {
      const double below = faces[d](cell);
      if (domain.grid.evolves(d))
        sum += (faces[d](shifted(cell, d, 1)) - below) * domain.inverse_spacing[d];
      found.scale = std::max(found.scale, abs(below) * domain.inverse_spacing[d]);
    }
    if (abs(sum) > found.most) found.most = abs(sum), found.where = cell;
  });
  return found;
}

// The share of the largest flux that is round-off, in a field that a user has computed.
inline constexpr double negligible_flux = 1e-9;

// Refuses a field with monopoles. It is collective.
inline void check_divergence(const Spacetime& metric, const Domain& domain,
                             const PerAxis<Span>& faces) {
  const Divergence found = divergence_in(domain, faces);
  const double scale = domain.ranks.max(found.scale);
  domain.ranks.together<InputError>([&] {
    require(found.most <= negligible_flux * scale,
            "the initial field has a divergence: the net flux out of {} is {:.2g} of the largest "
            "through a face. The curl of a vector potential has none, if the field repeats along a "
            "periodic axis and is uniform along one with a single cell",
            describe(found.where, metric.point(domain.grid.centre(found.where))),
            found.most / scale);
  });
}

// The tangential field on an end of the grid, beside one of its cells: that of a cell so thin that
// it has the wall's own field, to this share of the change across a real one.
inline constexpr double wall_thickness = 0x1p-16;

inline Vec3<double> tangential_field(const InitialField& field, int d, bool upper,
                                     const Index& cell) {
  Domain thin = field.domain;
  Axis& axis = thin.grid[d];
  const double length = wall_thickness * (axis.upper - axis.lower);
  upper ? axis.lower = axis.upper - length : axis.upper = axis.lower + length;
  thin.spacing[d] = axis.spacing();
  const InitialField near{field.metric, thin, field.initial, field.ends};
  Vec3<double> B = field_in(field.metric, thin, cell,
                            [&](int e, const Index& face) { return near.through(e, face); });
  B[d] = 0;
  return B;
}

// The |B_t/B_n| that counts as a right angle, so that pi/2 may be typed as 1.57.
inline constexpr double right_angle = 0.01;

// Whether an end of the grid is a plane of symmetry. A Boundary::mirror is one if the field on it
// crosses it at right angles. It is collective.
inline bool is_symmetry_plane(const InitialField& field, int d, bool upper) {
  const Domain& domain = field.domain;
  const Boundary kind = domain.edge(d, upper);
  if (!reflects(kind) ||
      is_pole(field.metric, domain.grid, d, shifted({}, d, upper ? domain.extent[d] : 0)))
    return false;
  if (kind != Boundary::mirror) return kind == Boundary::symmetry_plane;
  double normal = 0, tangential = 0, scale = 0;
  const Box cells = layers(domain.block, d, upper ? domain.grid[d].cells - 1 : 0);
  domain.ranks.together<InputError>([&] {
    intersection(domain.block, cells).for_each([&](const Index& cell) {
      const Vec3<double> B = field_in(field.metric, domain, cell, [&](int e, const Index& face) {
        return field.through(e, e == d ? shifted(cell, d, upper ? 1 : 0) : face);
      });
      normal = max(normal, abs(B[d])), scale = max(scale, sqrt(norm2(B)));
      tangential = max(tangential, sqrt(norm2(tangential_field(field, d, upper, cell))));
    });
  });
  for (double* most : {&normal, &tangential, &scale}) *most = domain.ranks.max(*most);
  return normal > negligible_flux * scale &&
         tangential < right_angle * normal + 4 * wall_thickness * scale;
}

}  // namespace m1rad::detail

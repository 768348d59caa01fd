// Tabulates a metric at the cells and faces of a block. One layer serves an axis that the metric
// does not depend on.
#pragma once

#include "m1rad/recon/mp5.hpp"
#include "m1rad/solver/driver/regularity.hpp"
#include "m1rad/solver/halos/domain.hpp"
#include "m1rad/solver/halos/ghosts.hpp"
#include "m1rad/solver/passes.hpp"

namespace m1rad::detail {

// The part of a box that has to be stored.
inline Box distinct(const Spacetime& metric, Box box) {
  for (int d = 1; d < 3; ++d) {
    if (!metric.varies(d)) box = layers(box, d, 0);
  }
  return box;
}

inline MeshStorage allocate_mesh(const Spacetime& metric, const Domain& domain,
                                 const Passes& passes, Allocator& allocate) {
  MeshStorage mesh;
  static_cast<Shape&>(mesh) = domain;
  const bool flat = passes.space == Space::flat;
  const auto table = [&](const Box& box, int variables) {
    return allocate(distinct(metric, box), flat ? 0 : variables, Layout::tiles);
  };
  constexpr int face_size = width_of<FaceGeometry<double>>;
  for (const int d : domain.directions) {
    // In curved coordinates a correction would carry mass through a mirror, and to close the face
    // alone would spoil the cell beside a pole.
    const bool mirror = reflects(domain.edge(d, false)) || reflects(domain.edge(d, true));
    mesh.corrects[d] = passes.corrected && (flat || !mirror);
    mesh.forced[d] = metric.varies(d);
    mesh.faces[d] = table(domain.faces_across(d, passes.corrected ? 1 : 0), face_size);
    if (mesh.forced[d]) mesh.connections[d] = table(domain.block, width_of<Connection<double>>);
    if (mesh.forced[d] && passes.has(trait::contact) && passes.space == Space::balanced)
      mesh.gravity[d] = allocate(distinct(metric, domain.places(at_centres, domain.ghosts)),
                                 width_of<Gravity<double>>, Layout::rows);
  }
  mesh.cells = table(domain.block, width_of<CellGeometry<double>>);
  if (passes.space == Space::paper) mesh.divergences = table(domain.block, face_size);
  if (passes.has(trait::reads_radius)) mesh.radii = allocate(domain.block, 1, Layout::tiles);
  return mesh;
}

class Tabulation {
 public:
  Tabulation(const Spacetime& metric, const Ghosts& ghosts, const Passes& passes,
             const MeshStorage& mesh)
      : metric_(metric),
        ghosts_(ghosts),
        domain_(ghosts.domain),
        passes_(passes),
        mesh_(mesh),
        balanced_(passes.space == Space::balanced) {}

  // Fills the mesh. Returns the inverse of the least time in which gas at rest falls across a cell.
  M1RAD_COLD double operator()() {
    const Box& block = domain_.block;
    if (const Span radii = mapped(mesh_.radii, block); !radii.empty())
      block.for_each([&](const Index& cell) { radii(cell) = radius_at(cell); });
    if (passes_.space == Space::flat) return 0;
    check_extent(metric_, domain_.grid);
    check_periods(metric_, domain_.grid);
    for (const int d : domain_.directions) {
      const Box box = distinct(metric_, domain_.faces_across(d, passes_.corrected ? 1 : 0));
      faces_[d] = mapped(mesh_.faces[d], box);
      box.for_each([&](const Index& at) { faces_[d].store(site_of(at), face_at(d, at)); });
    }
    double rate = 0;
    distinct(metric_, block).for_each([&](const Index& at) {
      set_cell(at);
      rate = std::max(rate, fall_rate_at(site_of(at)));
    });
    for (const int d : domain_.directions) {
      if (mesh_.gravity[d].empty()) continue;
      const Box box = distinct(metric_, domain_.places(at_centres, domain_.ghosts));
      const View<Gravity, Layout::rows> gravity(mapped(mesh_.gravity[d], box));
      box.for_each([&](const Index& at) { gravity.store(site_of(at), gravity_at(d, at)); });
    }
    return rate;
  }

 private:
  [[nodiscard]] Span mapped(const Span& array, const Box& box) const {
    return passes_.memory->mapped(array, box, true);
  }

  template <template <class> class Record>
  void store(const Span& array, const Index& cell, const Record<double>& record) const {
    View<Record, Layout::tiles>(mapped(array, distinct(metric_, domain_.block)))
        .store(site_of(cell), record);
  }

  // The distance from the origin.
  [[nodiscard]] double radius_at(const Index& cell) const {
    return radius_of(metric_.chart, metric_.physical(domain_.grid.centre(cell)));
  }

  // The sum over axes of (speed gained across the cell, sqrt |d ln lapse|) / cell width.
  [[nodiscard]] double fall_rate_at(const Site<double>& cell) const {
    double rate = 0;
    for (const int d : domain_.directions) {
      const FaceGeometry<double> below = faces_[d].load(cell);
      const double above = faces_[d].load(cell, d, 1).lapse;
      rate += sqrt(abs(log(above / below.lapse))) * below.face.rate * domain_.inverse_spacing[d];
    }
    return rate;
  }

  [[nodiscard]] FaceGeometry<double> face_at(int d, const Index& cell) const {
    const Grid& grid = domain_.grid;
    const bool pole = is_pole(metric_, grid, d, cell);
    const Frame<double> frame =
        checked_frame(metric_, face_position(grid, d, cell, pole ? off_pole : 0));
    const Face<double> face = face_of(frame, d);
    if (!pole && cell[d] % grid[d].cells == 0 && reflects(domain_.edge(d, cell[d] != 0)))
      check_wall(face, d, cell[d] != 0);
    const double weight = balanced_ ? (pole ? 0 : volume_element(frame)) : 1 / frame.lapse;
    return {face, frame.lapse, weight * face.rate, frame.shift, frame.cotriad};
  }

  // sqrt(-g) at the face below `cell`, as it multiplies the pressure in the flux.
  [[nodiscard]] double area(int d, const Index& cell) const {
    const auto raw = [&](int by) {
      const FaceGeometry<double> at = faces_[d].load(site_of(shifted(cell, d, by)));
      return at.weight * transposed_times(at.cotriad, at.face.normal)[d];
    };
    return mesh_.corrects[d] ? corrected_flux(raw(-1), raw(0), raw(1)) : raw(0);
  }

  // A ghost cell has its image's, or else the grid's own extrapolated: its metric may be singular.
  [[nodiscard]] Gravity<double> gravity_at(int d, Index cell) const {
    const int n = cell[d], count = domain_.extent[d], outward = n < 0 ? -1 : 1;
    const bool upper = n >= count;
    const auto at = [&](int index) { return cell[d] = index, gravity_at(d, cell); };
    if (n >= 0 && !upper) {
      for (const int e : domain_.directions) {
        const int all = domain_.extent[e];
        cell[e] =
            domain_.periodic[e] ? (cell[e] % all + all) % all : std::clamp(cell[e], 0, all - 1);
      }
      const Vec3<double> x = domain_.grid.centre(cell);
      const Frame<double> frame = checked_frame(metric_, x);
      return gravity_of(
          (domain_.spacing[d] / 4) * frame_components(frame, metric_.derivative(x, d)), frame, d,
          domain_.spacing[d]);
    }
    if (domain_.periodic[d]) return at(n - outward * count);
    if (!reflects(domain_.edge(d, upper))) {
      const Gravity<double> nearer = at(n - outward), beyond = 2 * nearer - at(n - 2 * outward);
      return {beyond.gradient, beyond.rest, nearer.width};
    }
    const Gravity<double> image = at((upper ? 2 * count : 0) - 1 - n);
    const auto [tt, ts, ss] = -image.gradient;
    const auto s = [&](int a) {
      return ghosts_.reflections[d][int{upper}].reverses[a] ? -1.0 : 1.0;
    };
    return {{tt,
             {s(0) * ts.x, s(1) * ts.y, s(2) * ts.z},
             {ss.xx, s(0) * s(1) * ss.xy, s(0) * s(2) * ss.xz, ss.yy, s(1) * s(2) * ss.yz, ss.zz}},
            -image.rest,
            image.width};
  }

  void set_cell(const Index& cell) const {
    const Vec3<double> x = domain_.grid.centre(cell);
    const Frame<double> frame = checked_frame(metric_, x);
    const double density = balanced_ ? frame.lapse * volume_element(frame) : 1;
    store<CellGeometry>(mesh_.cells, cell,
                        {frame.lapse / density, frame.lapse, frame.shift, frame.triad});
    Face<double> downhill{};
    for (const int d : domain_.directions) {
      if (!metric_.varies(d)) continue;
      check_no_pole(metric_, domain_.grid, d, cell);
      const Sym4<double> gradient =
          (density / 2) * frame_components(frame, metric_.derivative(x, d));
      const double difference = area(d, shifted(cell, d, 1)) - area(d, cell);
      store<Connection>(
          mesh_.connections[d], cell,
          {gradient, balanced_ ? difference / domain_.spacing[d] - trace(gradient) : 0});
      const Face<double> face = face_of(frame, d);
      downhill = downhill - (trace(gradient) * face.rate) * face;
    }
    if (balanced_) return;
    store<FaceGeometry>(mesh_.divergences, cell,
                        {downhill, frame.lapse, 1 / frame.lapse, frame.shift, frame.cotriad});
  }

  const Spacetime& metric_;
  const Ghosts& ghosts_;
  const Domain& domain_;
  const Passes& passes_;
  const MeshStorage& mesh_;
  bool balanced_;
  PerAxis<View<FaceGeometry, Layout::tiles>> faces_;
};

}  // namespace m1rad::detail

// The metric's numbers at every cell and face of a block, computed once. Nothing is stored for
// flat space, and one layer serves an axis that the metric does not depend on.
#pragma once

#include "m1rad/metric/metric.hpp"
#include "m1rad/recon/mp5.hpp"
#include "m1rad/solver/mesh/domain.hpp"
#include "m1rad/solver/mesh/pack_array.hpp"
#include "m1rad/solver/mesh/regularity.hpp"

namespace m1rad::detail {

// weight * covariant(*this, the flux through `face`) is the flux that the grid differences.
template <class Real>
struct FaceGeometry {
  using real_type = Real;
  Face<Real> face;
  Real weight, lapse;
  Vec3<Real> shift;
  Triangle<Real> cotriad;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.face...), f(s.weight...), f(s.lapse...), f(s.shift...), f(s.cotriad...);
  }
};

// weight * from_covariant(*this, such differences) is the change that the normal observer sees.
template <class Real>
struct CellGeometry {
  using real_type = Real;
  Real weight, lapse;
  Vec3<Real> shift;
  Triangle<Real> triad;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.weight...), f(s.lapse...), f(s.shift...), f(s.triad...);
  }
};

template <class Metric, class Geometric>
class Geometry {
 public:
  static constexpr Symmetry symmetry = symmetry_of<Metric>;
  static constexpr bool flat = symmetry.flat;
  static constexpr bool balanced = std::is_same_v<Geometric, BalancedSources>;

  static constexpr bool varies(int d) {
    return !(d == 0 ? symmetry.x : (d == 1 ? symmetry.y : symmetry.z));
  }

  // The part of a box that has to be stored.
  static Box distinct(Box box) {
    for (int d = 1; d < 3; ++d) {
      if (!varies(d)) box = layers(box, d, 0);
    }
    return box;
  }

  // Doubles stored for a block.
  static double size(const Domain& domain) {
    const int axes = domain.directions.size();
    const int per_cell = PackArray<CellGeometry>::size + axes * PackArray<Connection>::size +
                         (balanced ? 0 : PackArray<FaceGeometry>::size);
    double doubles = per_cell * padded_size(distinct(domain.block));
    for (const int d : domain.directions)
      doubles += PackArray<FaceGeometry>::size * padded_size(distinct(domain.faces(d)));
    return flat ? 0 : doubles;
  }

  Geometry() = default;

  // `corrected`: fluxes are corrected to fourth order, which takes a further face at each end.
  Geometry(const Metric& metric, const Domain& domain, bool corrected) {
    for (const int d : domain.directions)
      corrects[d] = corrected && (flat || !has_mirror(domain, d));
    if constexpr (!flat) {
      check_extent(metric, domain.grid);
      check_periods(metric, domain.grid);
      for (const int d : domain.directions) {
        faces[d] = PackArray<FaceGeometry>(distinct(domain.faces(d, corrected)));
        const Box box = distinct(grown(domain.block, d, corrected ? 1 : 0, corrected ? 2 : 1));
        box.for_each([&](const Index& at) { faces[d].set(at, face_at(metric, domain, d, at)); });
        if (varies(d)) connections[d] = PackArray<Connection>(distinct(domain.block));
      }
      cells = PackArray<CellGeometry>(distinct(domain.block));
      hidden_ = PerPack<std::uint8_t>(distinct(domain.block));
      if constexpr (!balanced) divergences = PackArray<FaceGeometry>(distinct(domain.block));
      distinct(domain.block).for_each([&](const Index& at) {
        set_cell(metric, domain, at);
        if (is_inside_horizon(metric, domain.grid.centre(at)))
          hidden_[at] |= 1U << hidden_.lane(at);
        fall_rate = std::max(fall_rate, fall_rate_at(domain, at));
      });
    }
  }

  // The proper distance between the cells on either side of a pack's lower faces along d.
  [[nodiscard]] Pack width(const Domain& domain, int d, const Index& first) const {
    if constexpr (flat) return Pack(domain.spacing[d]);
    return domain.spacing[d] * faces[d][first].lapse / faces[d][first].face.rate;
  }

  // A bit for each cell of the pack that holds `cell`.
  [[nodiscard]] unsigned lanes_inside_horizon([[maybe_unused]] const Index& cell) const {
    if constexpr (flat) return 0;
    return hidden_[cell];
  }

  std::array<PackArray<FaceGeometry>, 3> faces;  // [d] at a cell's lower face along d
  PackArray<CellGeometry> cells;
  std::array<PackArray<Connection>, 3> connections;
  PackArray<FaceGeometry>
      divergences;  // PaperSources: the flux along -grad ln sqrt(-g) is a source

  // Whether the fluxes along an axis are corrected. In curved coordinates that would carry mass
  // through a mirror, and closing the face alone would spoil the cell beside a pole.
  std::array<bool, 3> corrects{};

  // The inverse of the least time in which gas at rest falls across a cell.
  double fall_rate = 0;

 private:
  static bool has_mirror(const Domain& domain, int d) {
    return reflects(domain.edge(d, false)) || reflects(domain.edge(d, true));
  }

  // The sum over axes of (speed gained across the cell, sqrt |d ln lapse|) / cell width.
  [[nodiscard]] double fall_rate_at(const Domain& domain, const Index& cell) const {
    double rate = 0;
    for (const int d : domain.directions) {
      const FaceGeometry<double> below = faces[d].get(cell);
      const double above = faces[d].get(shifted(cell, d, 1)).lapse;
      rate += sqrt(abs(log(above / below.lapse))) * below.face.rate * domain.inverse_spacing[d];
    }
    return rate;
  }

  static FaceGeometry<double> face_at(const Metric& metric, const Domain& domain, int d,
                                      const Index& cell) {
    const Grid& grid = domain.grid;
    const bool pole = is_pole(metric, grid, d, cell);
    const Frame<double> frame =
        checked_frame(metric, face_position(grid, d, cell, pole ? off_pole : 0));
    const Face<double> face = face_of(frame, d);
    if (!pole && cell[d] % grid[d].cells == 0 && reflects(domain.edge(d, cell[d] != 0)))
      check_wall(face, d, cell[d] != 0);
    const double weight = balanced ? (pole ? 0 : volume_element(frame)) : 1 / frame.lapse;
    return {face, weight * face.rate, frame.lapse, frame.shift, frame.cotriad};
  }

  // sqrt(-g) at the face below `cell`, as it multiplies the pressure in the flux.
  [[nodiscard]] double area(int d, const Index& cell) const {
    const auto raw = [&](int by) {
      const FaceGeometry<double> at = faces[d].get(shifted(cell, d, by));
      return at.weight * transposed_times(at.cotriad, at.face.normal)[d];
    };
    return corrects[d] ? corrected_flux(raw(-1), raw(0), raw(1)) : raw(0);
  }

  void set_cell(const Metric& metric, const Domain& domain, const Index& cell) {
    const Vec3<double> x = domain.grid.centre(cell);
    const Frame<double> frame = checked_frame(metric, x);
    const double density = balanced ? frame.lapse * volume_element(frame) : 1;
    cells.set(cell, {frame.lapse / density, frame.lapse, frame.shift, frame.triad});
    for (const int d : domain.directions) {
      if (varies(d)) check_no_pole(metric, domain.grid, d, cell);
    }
    Face<double> downhill{};
    for (const int d : domain.directions) {
      if (!varies(d)) continue;
      const Sym4<double> gradient =
          (density / 2) * frame_components(frame, metric_derivative(metric, x, d));
      const double difference = area(d, shifted(cell, d, 1)) - area(d, cell);
      connections[d].set(
          cell, {gradient, balanced ? difference / domain.grid[d].spacing() - trace(gradient) : 0});
      const Face<double> face = face_of(frame, d);
      downhill = downhill - (trace(gradient) * face.rate) * face;
    }
    if constexpr (!balanced) {
      divergences.set(cell, {downhill, 1 / frame.lapse, frame.lapse, frame.shift, frame.cotriad});
    }
  }

  PerPack<std::uint8_t> hidden_;
};

// A block and its geometry, which no step changes.
template <class Metric, class Geometric>
struct Mesh {
  using Space = Geometry<Metric, Geometric>;
  static constexpr bool flat = Space::flat;

  // Whether the momentum along d has a geometric source. If not, it is conserved.
  [[nodiscard]] bool has_force(int d) const { return Space::varies(d) && domain.grid.evolves(d); }

  Domain domain;
  Space geometry;
  PerPack<Pack> radii{};  // the distances from the origin, if a part reads them
};

template <class Metric>
PerPack<Pack> radii_of(const Metric& metric, const Domain& domain) {
  PerPack<Pack> radii(domain.block);
  domain.block.for_each([&](const Index& cell) {
    Vec3<double> x = physical_coordinates(metric, domain.grid.centre(cell));
    if (chart_of<Metric> != Chart::cartesian) x.y = 0;
    if (chart_of<Metric> == Chart::spherical) x.z = 0;
    lane_in(radii[cell], radii.lane(cell)) = sqrt(norm2(x));
  });
  return radii;
}

// The frame of a pack's lower faces along d, without its triad.
template <class AnyMesh>
decltype(auto) frame_at_faces([[maybe_unused]] const AnyMesh& mesh, [[maybe_unused]] int d,
                              [[maybe_unused]] const Index& first) {
  if constexpr (AnyMesh::flat) {
    return FlatFrame{};
  } else {
    return (mesh.geometry.faces[d][first]);
  }
}

// 1 over the proper area of a unit coordinate square there, sqrt(gamma gamma^dd).
template <class AnyMesh>
Pack per_area(const AnyMesh& mesh, int d, const Index& first) {
  if constexpr (AnyMesh::flat) return Pack(1.0);
  const FaceGeometry<Pack>& at = mesh.geometry.faces[d][first];
  return at.lapse / (at.cotriad.xx * at.cotriad.yy * at.cotriad.zz * at.face.rate);
}

// The frame of a pack of cells.
template <class AnyMesh>
auto frame_at_cells([[maybe_unused]] const AnyMesh& mesh, [[maybe_unused]] const Index& first) {
  if constexpr (AnyMesh::flat) {
    return FlatFrame{};
  } else {
    const CellGeometry<Pack>& at = mesh.geometry.cells[first];
    return Frame<Pack>{at.lapse, at.shift, inverse(at.triad), at.triad};
  }
}

// sqrt(gamma) in a pack of cells.
template <class AnyMesh>
Pack volume_of([[maybe_unused]] const AnyMesh& mesh, [[maybe_unused]] const Index& first) {
  if constexpr (AnyMesh::flat) return Pack(1.0);
  const Triangle<Pack>& triad = mesh.geometry.cells[first].triad;
  return 1 / (triad.xx * triad.yy * triad.zz);
}

// sqrt(-g) there.
template <class AnyMesh>
Pack density_of(const AnyMesh& mesh, const Index& first) {
  if constexpr (AnyMesh::flat) return Pack(1.0);
  return mesh.geometry.cells[first].lapse * volume_of(mesh, first);
}

// The energy at infinity of a four-momentum there. Both leave out the rest mass.
template <class AnyMesh>
Pack energy_at_infinity([[maybe_unused]] const AnyMesh& mesh, [[maybe_unused]] const Index& first,
                        const FourMomentum<Pack>& row, const Pack& mass) {
  if constexpr (AnyMesh::flat) return row.energy;
  return killing_energy(mesh.geometry.cells[first], row, mass);
}

}  // namespace m1rad::detail

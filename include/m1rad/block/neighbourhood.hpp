// The cells and the geometry around a site, as the sources and the entropy switch read them.
#pragma once

#include "m1rad/block/storage.hpp"

namespace m1rad::detail {

template <class Block, class Real>
struct Neighbourhood {
  const Block& b;
  const typename Block::Cells& cells;
  Site<Real> at;

  template <class F>
  M1RAD_HD void for_each_axis(const F& f) const {
    b.mesh.for_each_axis(f);
  }

  [[nodiscard]] M1RAD_INLINE M1RAD_HD auto cell(int d, int offset) const {
    return cells.load(at, d, offset);
  }

  // A cell starts with its gas.
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN GasState<Real> gas(int d, int offset) const {
    return View<GasState, Layout::rows>(cells).load(at, d, offset);
  }

  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Vec3<Real> field(int d, int offset) const {
    return cell(d, offset).B;
  }

  [[nodiscard]] M1RAD_HD Real spacing(int d) const {
    return Block::imported ? b.mesh.cell_sizes.load(at).spacing[d] : Real(b.mesh.spacing[d]);
  }

  // The cell's least proper width.
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Real least_width() const {
    Real least(DBL_MAX);
    for_each_axis([&](int d) { least = min(least, b.mesh.width(at, d)); });
    return least;
  }

  [[nodiscard]] M1RAD_HD Real radius() const { return b.mesh.radii.load(at); }

  [[nodiscard]] M1RAD_HD FaceGeometry<Real> face(int d, int upper) const {
    return b.mesh.faces[d].load(at, d, upper);
  }

  // In orthonormal components.
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Vec3<Real> shift() const {
    return Block::flat ? filled<Vec3<Real>>(Real(0.0)) : b.mesh.cells.load(at).shift;
  }

  // The change of g_{mu nu} across the cell, in its orthonormal frame.
  [[nodiscard]] M1RAD_HD M1RAD_FLATTEN Sym4<Real> metric_change(int d) const {
    if (Block::flat || !b.mesh.forced[d]) return filled<Sym4<Real>>(Real(0.0));
    CellGeometry<Real> g = b.mesh.cells.load(at);
    return (2 * spacing(d) * g.weight / g.lapse) * b.mesh.connections[d].load(at).gradient;
  }

  // The geometric source of a stress tensor: sqrt(-g) T^{mu nu} d_i g_{mu nu} / 2.
  template <class AnyStress>
  [[nodiscard]] M1RAD_HD FourMomentum<Real> source(const AnyStress& T) const {
    const auto of = [&](bool acts, const auto& connection) M1RAD_FLATTEN {
      return !Block::flat && acts ? momentum_source(connection.load(at), T) : Real(0.0);
    };
    const auto along = [&](int d) { return of(b.mesh.forced[d], b.mesh.connections[d]); };
    return {of(Block::imported && b.mesh.sliced, b.mesh.work), {along(0), along(1), along(2)}};
  }

  // The components of a vector along which momentum has such a source, and 0 for the others. A
  // host does not declare its symmetries, so they are read off the connection.
  [[nodiscard]] M1RAD_HD Vec3<Real> forced_part(const Vec3<Real>& v) const {
    const auto along = [&](int d, const Real& x) {
      if (!b.mesh.forced[d] || !Block::imported) return b.mesh.forced[d] ? x : Real(0.0);
      Real sum(0.0);
      const Sym4<Real> gradient = b.mesh.connections[d].load(at).gradient;
      for_each_member([&sum](const Real& term) { sum = sum + abs(term); }, gradient);
      return select(sum > Real(0.0), x, Real(0.0));
    };
    return {along(0, v.x), along(1, v.y), along(2, v.z)};
  }
};

template <class Block, class Real>
M1RAD_HD inline Neighbourhood<Block, Real> around(const Block& b,
                                                  const typename Block::Cells& cells,
                                                  const Site<Real>& at) {
  return {b, cells, at};
}

}  // namespace m1rad::detail

// The cells and the geometry around a pack.
#pragma once

#include "m1rad/solver/mesh/geometry.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// A pack's neighbourhood, as scheme/cold.hpp reads it.
template <class AnySystem, class AnyMesh>
struct Neighbourhood {
  const AnyMesh& mesh;
  const CellArray<AnySystem>& cells;
  Index first;

  template <class F>
  void for_each_axis(const F& f) const {
    const auto along = [&](int d) {  // a constant d picks components at no cost
      if (mesh.domain.grid.evolves(d)) f(d);
    };
    along(0), along(1), along(2);
  }

  [[nodiscard]] Cell<AnySystem, Pack> cell(int d, int offset) const {
    return cells.load(first, offset * cells.stride(d));
  }

  [[nodiscard]] Pack width(int d) const { return mesh.geometry.width(mesh.domain, d, first); }

  [[nodiscard]] double spacing(int d) const { return mesh.domain.spacing[d]; }
  [[nodiscard]] Pack radius() const { return mesh.radii[first]; }

  [[nodiscard]] FaceGeometry<Pack> face(int d, int upper) const {
    const auto& faces = mesh.geometry.faces[d];
    return upper == 1 ? faces.template beside<1>(first, d) : faces[first];
  }

  [[nodiscard]] Sym4<Pack> metric_change(int d) const {
    if (!mesh.has_force(d)) return filled<Sym4<Pack>>(Pack(0.0));
    const CellGeometry<Pack>& at = mesh.geometry.cells[first];
    return (2 * spacing(d) * at.weight / at.lapse) * mesh.geometry.connections[d][first].gradient;
  }

  [[nodiscard]] Vec3<Pack> shift() const {
    if constexpr (AnyMesh::flat) return filled<Vec3<Pack>>(Pack(0.0));
    return mesh.geometry.cells[first].shift;
  }
};

}  // namespace m1rad::detail

// Finds the cold cells of a strip, at the start of a step.
#pragma once

#include "m1rad/scheme/cold.hpp"
#include "m1rad/solver/loops/strips.hpp"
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

  [[nodiscard]] Pack lapse_change(int d) const {
    if constexpr (AnyMesh::flat) return Pack(0.0);
    const auto& faces = mesh.geometry.faces[d];
    return faces.template beside<1>(first, d).lapse - faces[first].lapse;
  }

  [[nodiscard]] Vec3<Pack> shift() const {
    if constexpr (AnyMesh::flat) return filled<Vec3<Pack>>(Pack(0.0));
    return mesh.geometry.cells[first].shift;
  }
};

// It clears all other events.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void find_cold_cells(AnySystem system, const AnyMesh& mesh,
                                                  const CellArray<AnySystem>& cells,
                                                  double threshold, const Box& strip,
                                                  PerPack<PackEvents>& events) {
  for_each_pack(intersection(strip, mesh.domain.block), [&](const Index& first, int lanes) {
    const Neighbourhood<AnySystem, AnyMesh> around{mesh, cells, first};
    const auto [cold, shocked, lit] =
        coldness<Pack>(system, around, threshold, first_lanes(AnySystem::moves ? lanes : 0));
    events[first] = {};
    events[first].set(Event::cold_gas, bits_of(cold));
    // Only gravity and a field take heat from a shock.
    events[first].shocked = AnyMesh::flat && !AnySystem::magnetised ? 0 : bits_of(shocked);
    events[first].lit = bits_of(lit);
  });
}

}  // namespace m1rad::detail

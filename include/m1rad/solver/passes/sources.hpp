// The explicit sources of a strip of cells: the geometry's, and any that a part has of its own.
#pragma once

#include "m1rad/solver/mesh/neighbourhood.hpp"
#include "m1rad/solver/passes/fluxes.hpp"

namespace m1rad::detail {

template <class AnySystem, class AnyMesh>
inline constexpr bool has_sources = !AnyMesh::flat || AnySystem::has_source;

template <class AnySystem, class AnyMesh>
Rates<AnySystem, Pack> sources_at(const AnySystem& system, const AnyMesh& mesh,
                                  const CellArray<AnySystem>& cells, const Index& first) {
  using Space = typename AnyMesh::Space;
  Cell<AnySystem, Pack> cell = cells.load(first);
  Pack density(1.0);
  if constexpr (!Space::flat)
    density = mesh.geometry.cells[first].lapse / mesh.geometry.cells[first].weight;
  auto S = sources_of(
      system, cell, density,
      [&](const auto& T) {
        const auto along = [&](int d) {
          return mesh.has_force(d) ? momentum_source(mesh.geometry.connections[d][first], T)
                                   : Pack(0.0);
        };
        return Vec3<Pack>{along(0), along(1), along(2)};
      },
      frame_at_cells(mesh, first), Neighbourhood<AnySystem, AnyMesh>{mesh, cells, first});
  if constexpr (!Space::flat && !Space::balanced) {
    const FaceGeometry<Pack>& at = mesh.geometry.divergences[first];
    Conserved<AnySystem, Pack>& sum = S;
    sum = sum + coordinate_flux(system, at, physical_flux(system, cell, at.face));
  }
  return S;
}

template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void add_sources(AnySystem system, const AnyMesh& mesh,
                                              const CellArray<AnySystem>& cells, Stage stage,
                                              const Box& strip, SourceArray<AnySystem>& sums) {
  if constexpr (has_sources<AnySystem, AnyMesh>) {
    for_each_pack(intersection(strip, mesh.domain.block), [&](const Index& first, int /*lanes*/) {
      accumulate(sums, first, stage, sources_at(system, mesh, cells, first));
    });
  }
}

}  // namespace m1rad::detail

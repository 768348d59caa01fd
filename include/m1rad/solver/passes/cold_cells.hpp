// Finds the cold cells of a strip, at the start of a step.
#pragma once

#include "m1rad/scheme/cold.hpp"
#include "m1rad/solver/loops/strips.hpp"
#include "m1rad/solver/mesh/neighbourhood.hpp"

namespace m1rad::detail {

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

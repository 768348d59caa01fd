// The magnetic field in the cells, from the fluxes through their faces.
#pragma once

#include "m1rad/solver/loops/strips.hpp"
#include "m1rad/solver/mesh/geometry.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// The orthonormal field from its flux densities sqrt(gamma) B^i.
template <class AnyFrame, class Real>
Vec3<Real> field_of(const AnyFrame& frame, const Vec3<Real>& flux) {
  return times(adjugate(frame.triad), flux);
}

// A cell has the mean of its two faces along each axis. Out of line, it gives every caller the same
// bits.
template <class AnyMesh, class Faces>
M1RAD_NOINLINE M1RAD_FLATTEN Vec3<Pack> field_in_cells(const AnyMesh& mesh,
                                                       const std::array<Faces, 3>& faces,
                                                       const Index& first) {
  const auto mean = [&](int d) {
    const std::ptrdiff_t above = mesh.domain.grid.evolves(d) ? faces[d].stride(d) : 0;
    return (faces[d].load(first).B + faces[d].load(first, above).B) / 2;
  };
  Vec3<Pack> B{mean(0), mean(1), mean(2)};
  if constexpr (!AnyMesh::flat) B = field_of(mesh.geometry.cells[first], B);
  return B;
}

// Marks for another update the cells of a strip whose faces have changed since their last one.
template <class AnySystem, class AnyMesh>
void mark_changed_fields(const AnyMesh& mesh, const GridState<AnySystem>& state, const Box& strip,
                         PerPack<PackEvents>& events) {
  for_each_pack(strip, [&](const Index& first, int lanes) {
    const Vec3<Pack> B = field_in_cells(mesh, state.faces, first);
    const Vec3<Pack> old = state.cells.load(first).B;
    events[first].redo |= bits_of(B.x != old.x || B.y != old.y || B.z != old.z) & first_bits(lanes);
  });
}

}  // namespace m1rad::detail

// The first phase of a cell's update: it takes a stage's fluxes and sources.
#pragma once

#include "m1rad/scheme/cell_update.hpp"
#include "m1rad/solver/field/in_cells.hpp"
#include "m1rad/solver/passes/sources.hpp"

namespace m1rad::detail {

// A stage of a particular step.
struct StageStep {
  Stage stage;
  int number;
  bool last;
  double dt;
};

// What the normal observer sees of a `rate` that the grid has differenced, after a time dt.
template <class AnySystem, class AnyMesh>
Conserved<AnySystem, Pack> change_over(double dt, [[maybe_unused]] const AnySystem& system,
                                       [[maybe_unused]] const AnyMesh& mesh,
                                       [[maybe_unused]] const Index& first,
                                       const Conserved<AnySystem, Pack>& rate) {
  if constexpr (AnyMesh::flat) {
    return Pack(dt) * rate;
  } else {
    const CellGeometry<Pack>& at = mesh.geometry.cells[first];
    return (dt * at.weight) * converted(system, rate, [&at](const auto& row, const Pack& mass) {
             return from_covariant(at, row, mass);
           });
  }
}

template <class AnySystem, class AnyMesh>
struct Transport {
  AnySystem system;
  const AnyMesh& mesh;
  StageStep step;
  const ConservedArray<AnySystem>& start;
  const StageSums<AnySystem>& sums;
  const ConservedArray<AnySystem>& heating;  // may be empty
  const TransferArray<AnySystem>* earlier;   // the stage before's, if there is one
  const CellArray<AnySystem>& guess;
  const std::array<FaceArray<AnySystem>, 3>& faces;  // with the stage's new field, if there is any

  // A first-order cell takes the whole time up to this stage as one backward-Euler step.
  void operator()(const Index& first, const Mask<Pack>& first_order,
                  Transported<AnySystem, Pack>& cell) const {
    auto U = transported(first);
    auto carried = filled<Transfer<AnySystem, Pack>>(Pack(0.0));
    if (earlier != nullptr)
      carried = select(first_order, Pack(0.0), Pack(step.stage.carry)) * (*earlier)[first];
    cell.U = U;
    if (!heating.empty()) add_heating(first, cell.U);
    cell.carried = carried;
    if constexpr (AnySystem::magnetised) cell.input.B = field_in_cells(mesh, faces, first);
    set_input(system, cell.U, carried, cell.input);
    cell.input.guess = guess.load(first).gas;
    cell.input.dt = step.dt * select(first_order, Pack(step.stage.time), Pack(step.stage.implicit));
    if constexpr (!AnyMesh::flat) cell.input.dt = cell.input.dt * mesh.geometry.cells[first].lapse;
  }

  void prefetch(const Index& first) const {
    for (const int d : mesh.domain.directions)
      prefetch_ahead(shifted(first, d, d > 0 ? 1 : 0), sums.flux[d]);
    prefetch_ahead(first, sums.flux[2]);  // the lower faces too, a whole plane earlier
    prefetch_ahead(first, sums.source, start, mesh.geometry.cells);
    if constexpr (AnySystem::magnetised) {
      for (int d = 0; d < 3; ++d) prefetch_next_row(faces[d], first);
    }
    if (earlier != nullptr) prefetch_ahead(first, *earlier);
    if (earlier == nullptr) prefetch_next_row(guess, first, 0, StencilArray<GasState>::size);
  }

 private:
  M1RAD_NOINLINE void add_heating(const Index& first, Conserved<AnySystem, Pack>& U) const {
    U = heated(system.eos, U, Pack(step.dt) * heating[first]);
  }

  // U0 - dt div Phi, in the normal frame.
  [[nodiscard]] Conserved<AnySystem, Pack> transported(const Index& first) const {
    auto rate = filled<Conserved<AnySystem, Pack>>(Pack(0.0));
    if constexpr (has_sources<AnySystem, AnyMesh>) rate = sums.source.load(first);
    const auto add_along = [&](int d) {
      if (!mesh.domain.grid.evolves(d)) return;
      const auto& Phi = sums.flux[d];
      Conserved<AnySystem, Pack> below = Phi.load(first);
      Conserved<AnySystem, Pack> above = Phi.template beside<1>(first, d);
      rate = rate + Pack(mesh.domain.inverse_spacing[d]) * (below - above);
    };
    add_along(0), add_along(1), add_along(2);
    return start[first] + change_over(step.dt, system, mesh, first, rate);
  }
};

}  // namespace m1rad::detail

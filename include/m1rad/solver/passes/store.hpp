// The last phase of a cell's update: floors, and its new values.
#pragma once

#include "m1rad/solver/passes/solve.hpp"
#include "m1rad/solver/passes/transport.hpp"

namespace m1rad::detail {

template <class AnySystem, class AnyMesh>
struct Store {
  AnySystem system;
  const AnyMesh& mesh;
  const PackArray<Floors>& floors;  // may be empty
  double lorentz_ceiling;
  GridState<AnySystem>& latest;
  TransferArray<AnySystem>* transfers;  // for the next stage, if there is one
  StageLog& log;

  // Lanes in trouble keep their old gas, as the guess for another try.
  void operator()(const Index& first, PackUpdate<AnySystem>& pack) const {
    Floors<Pack> least = floors.empty() ? filled<Floors<Pack>>(Pack(0.0)) : floors[first];
    auto now = updated(system, pack.cell.U, least, lorentz_ceiling, transfers == nullptr,
                       pack.attempt.state);
    PackEvents& events = log.events[first];
    events.set(Event::floor, bits_of(now.floored) & pack.lanes);
    latest.cells.store(first, pack.lanes, now.cell);
    const Mask<Pack> solved = mask_of(pack.lanes);
    if (transfers != nullptr)
      return assign((*transfers)[first], solved, pack.cell.carried + now.made);
    assign(latest.conserved[first], solved, now.U);
    if (events.any_event()) assign(log.added[first], solved, added_by(first, now.U - pack.cell.U));
  }

  void prefetch(const Index& first) const {
    prefetch_ahead(first, floors);
    transfers != nullptr ? prefetch_ahead(first, *transfers)
                         : prefetch_ahead(first, latest.conserved);
    prefetch_next_row(latest.cells, first);
  }

 private:
  // The mass and the energy at infinity, per coordinate volume, of a change in the normal frame.
  [[nodiscard]] Added<Pack> added_by(const Index& first,
                                     const Conserved<AnySystem, Pack>& change) const {
    FourMomentum<Pack> row = total_four_momentum(system, change);
    if constexpr (AnyMesh::flat) return {change.gas.mass, row.energy};
    const CellGeometry<Pack>& at = mesh.geometry.cells[first];
    Frame<Pack> frame{at.lapse, at.shift, at.triad, at.triad};  // the energy takes no cotriad
    return (1 / volume_element(frame)) *
           Added<Pack>{change.gas.mass, covariant(frame, row, change.gas.mass).energy};
  }
};

}  // namespace m1rad::detail

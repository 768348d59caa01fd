// The last phase of a cell's update: floors, and its new values.
#pragma once

#include <utility>

#include "m1rad/scheme/floors.hpp"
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
    PackEvents& events = log.events[first];
    Exchanged<Pack>& state = pack.attempt.state;
    Floors<Pack> least = floors.empty() ? filled<Floors<Pack>>(Pack(0.0)) : floors[first];
    const Mask<Pack> solved = mask_of(pack.lanes);
    GasConserved<Pack> gas = state.gas_conserved;
    FourMomentum<Pack> radiation = state.radiation;
    const Mask<Pack> floored =
        apply_floors<typename AnySystem::Closure>(system.eos, least, lorentz_ceiling, state);
    events.set(Event::floor, bits_of(floored) & pack.lanes);
    auto now = updated(system, pack.cell, state);
    latest.cells.store(first, pack.lanes, now.cell);
    if (transfers != nullptr) return assign((*transfers)[first], solved, now.transfer);
    assign(latest.conserved[first], solved, now.U);
    if (!events.any_event() && AnySystem::moves) return;
    Added<Pack> added = added_to(first, pack.cell, gas, radiation, state);
    if constexpr (!AnySystem::moves) {  // all that the gas did not take of what it was handed
      const FourMomentum<Pack> refused = pack.cell.carried.kept - pack.cell.carried.handed;
      const Pack earlier =
          volume_of(mesh, first) * energy_at_infinity(mesh, first, refused, Pack(0.0));
      log.held[first] =
          select(solved, earlier + std::exchange(added.solve.gas, 0), log.held[first]);
    }
    assign(log.added[first], solved, added);
  }

  void prefetch(const Index& first) const {
    prefetch_ahead(first, floors);
    transfers != nullptr ? prefetch_ahead(first, *transfers)
                         : prefetch_ahead(first, latest.conserved);
    prefetch_next_row(latest.cells, first);
  }

 private:
  // `gas` and `radiation` are what the solve gave, and `state` is that after the floors.
  [[nodiscard]] Added<Pack> added_to(const Index& first, const Transported<AnySystem, Pack>& cell,
                                     const GasConserved<Pack>& gas,
                                     const FourMomentum<Pack>& radiation,
                                     const Exchanged<Pack>& state) const {
    const auto energies = [&](const GasConserved<Pack>& of_gas, const FourMomentum<Pack>& light) {
      return Energies<Pack>{
          energy_at_infinity(mesh, first, {of_gas.energy, of_gas.momentum}, of_gas.mass),
          energy_at_infinity(mesh, first, light, Pack(0.0))};
    };
    ExchangeInput<Pack> plain;
    set_input(system, cell.U, cell.carried, plain);
    GasConserved<Pack> handed{Pack(0.0), state.handed.energy, state.handed.momentum};
    Added<Pack> added{
        energies(cell.input.gas - plain.gas, cell.input.radiation - plain.radiation),
        energies(gas - cell.input.gas - handed, radiation - cell.input.radiation + state.handed),
        energies(state.gas_conserved - gas, state.radiation - radiation),
        state.gas_conserved.mass - gas.mass};
    return volume_of(mesh, first) * added;
  }
};

}  // namespace m1rad::detail

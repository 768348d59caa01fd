// The third phase of a cell's update: its floors, and the account of all that was added to it.
#pragma once

#include <utility>

#include "m1rad/scheme/floors.hpp"
#include "m1rad/solver/passes/solve.hpp"

namespace m1rad::detail {

template <class AnySystem, class AnyMesh>
struct Raise {
  AnySystem system;
  const AnyMesh& mesh;
  const PackArray<Floors>& floors;  // may be empty
  double lorentz_ceiling;
  FieldCeilings field_ceilings;
  bool last_stage;
  StageLog& log;

  // The entropy is found here, where the loop is short enough for its powers to overlap.
  void operator()(const Index& first, PackUpdate<AnySystem>& pack) const {
    PackEvents& events = log.events[first];
    Exchanged<Pack>& state = pack.attempt.state;
    Floors<Pack> least = floors.empty() ? filled<Floors<Pack>>(Pack(0.0)) : floors[first];
    GasConserved<Pack> gas = state.gas_conserved;
    FourMomentum<Pack> radiation = state.radiation;
    const Mask<Pack> floored = apply_floors<typename AnySystem::Closure>(
        system.eos, least, lorentz_ceiling, state, pack.cell.input.B, field_ceilings);
    if constexpr (AnySystem::counts_photons) {  // light that a floor adds has the cell's colour
      Pack& photons = pack.cell.U.photons;
      photons = photons + (state.radiation.energy / radiation.energy - 1) *
                              (photons + pack.cell.carried.photons_made);
    }
    events.set(Event::floor, bits_of(floored) & pack.lanes);
    if (last_stage && (events.any_event() || !AnySystem::moves))
      enter(first, pack, added_to(first, pack.cell, gas, radiation, state));
    pack.entropy = entropy_density(system.eos, state.gas.p);
  }

  void prefetch(const Index& first) const {
    prefetch_ahead(first, floors);
    if (last_stage && log.events[first].any_event()) prefetch_ahead(first, log.added);
  }

 private:
  void enter(const Index& first, const PackUpdate<AnySystem>& pack, Added<Pack> added) const {
    const Mask<Pack> solved = mask_of(pack.lanes);
    if constexpr (!AnySystem::moves) {  // all that the gas did not take of what it was handed
      const FourMomentum<Pack> refused = pack.cell.carried.kept - pack.cell.carried.handed;
      const Pack earlier =
          volume_of(mesh, first) * energy_at_infinity(mesh, first, refused, Pack(0.0));
      log.held[first] =
          select(solved, earlier + std::exchange(added.solve.gas, 0), log.held[first]);
    }
    assign(log.added[first], solved, added);
  }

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
    Input<AnySystem, Pack> plain;
    plain.B = cell.input.B;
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

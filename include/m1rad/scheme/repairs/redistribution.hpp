// What a cell gives to a neighbour whose repair has made energy: see
// block/passes/redistribution.hpp.
#pragma once

#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// The share of its internal energy that is available to one neighbour in a step. With six, it keeps
// 70%.
inline constexpr double available_share = 0.05;

// The radiation's energy in a cell of this width, if that is opaque, and otherwise 0.
template <class AnySystem, class Real>
M1RAD_HD inline Real trapped_energy(const AnySystem& /*system*/, const Cell<AnySystem, Real>& cell,
                                    const Real& width) {
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    return select(cell.extinction * width > Real(1), cell.radiation.J, Real(0));
  } else {
    return Real(0);
  }
}

template <class AnySystem, class Real>
M1RAD_HD inline Real available_energy(const AnySystem& system, const Cell<AnySystem, Real>& cell,
                                      const Real& width) {
  return constant<Real>(available_share) *
         max(internal_energy(system.eos, cell.gas.p), trapped_energy(system, cell, width));
}

// Takes an energy from the gas or from its trapped radiation, whichever has more. Radiation that
// has faded during the step is spared. Returns the lanes whose `cell` has changed.
template <class AnySystem, class Real>
M1RAD_HD inline Mask<Real> remove_energy(const AnySystem& system, const Real& energy,
                                         const Real& width, Cell<AnySystem, Real>& cell,
                                         Conserved<AnySystem, Real>& U) {
  Mask<Real> opaque(false);
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    opaque = trapped_energy(system, cell, width) >
             max(internal_energy(system.eos, cell.gas.p), 4 * energy);
    U.radiation.energy = U.radiation.energy - select(opaque, energy, Real(0));
    cell.zamo = reduced(U.radiation);
  }
  U.gas.energy = U.gas.energy - select(opaque, Real(0), energy);
  return opaque;
}

}  // namespace m1rad::detail

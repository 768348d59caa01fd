// The heat that a cell lends to a neighbour whose repair has made energy.
#pragma once

#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// The share of its heat that a cell lends, at most, to one neighbour in a step. With six, it keeps
// 70%.
inline constexpr double lendable_share = 0.05;

// The radiation's energy in a cell of this width, if that is opaque, and otherwise 0.
template <class AnySystem, class Real>
M1RAD_HD inline Real trapped_energy(const AnySystem& /*system*/,
                                    [[maybe_unused]] const Cell<AnySystem, Real>& cell,
                                    [[maybe_unused]] const Real& width) {
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    return select(cell.extinction * width > Real(1), cell.radiation.J, Real(0));
  } else {
    return Real(0);
  }
}

template <class AnySystem, class Real>
M1RAD_HD inline Real lendable_energy(const AnySystem& system, const Cell<AnySystem, Real>& cell,
                                     const Real& width) {
  return constant<Real>(lendable_share) *
         max(internal_energy(system.eos, cell.gas.p), trapped_energy(system, cell, width));
}

// Takes an energy from the gas or from its trapped radiation, whichever has more. Radiation that
// has faded since the loan was agreed is spared. Returns the lanes whose `cell` has changed.
template <class AnySystem, class Real>
M1RAD_HD inline Mask<Real> lend([[maybe_unused]] const AnySystem& system, const Real& energy,
                                [[maybe_unused]] const Real& width,
                                [[maybe_unused]] Cell<AnySystem, Real>& cell,
                                Conserved<AnySystem, Real>& U) {
  Mask<Real> lit(false);
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    lit = trapped_energy(system, cell, width) >
          max(internal_energy(system.eos, cell.gas.p), 4 * energy);
    U.radiation.energy = U.radiation.energy - select(lit, energy, Real(0));
    cell.light = reduced(U.radiation);
  }
  U.gas.energy = U.gas.energy - select(lit, Real(0), energy);
  return lit;
}

}  // namespace m1rad::detail

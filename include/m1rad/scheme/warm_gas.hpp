// Cold gas takes the heat of its entropy, before a cell's solve.
#pragma once

#include "m1rad/scheme/by_entropy.hpp"
#include "m1rad/scheme/cell_update.hpp"
#include "m1rad/scheme/cold.hpp"

namespace m1rad::detail {

// Fits the input of the `cold` lanes to the gas that their entropy gives, which has the velocity v
// and leaves an `excess` of energy. Without radiation, that gas is as a rule the answer. Under
// separate means, the exchange may have no answer unless the light gives back overdrawn heat.
template <class AnySystem, class Real>
M1RAD_HD inline void fit_to_cold_gas([[maybe_unused]] const AnySystem& system,
                                     [[maybe_unused]] const Mask<Real>& cold,
                                     [[maybe_unused]] const GasState<Real>& gas,
                                     [[maybe_unused]] const Vec3<Real>& v,
                                     [[maybe_unused]] const Real& excess,
                                     [[maybe_unused]] Transported<AnySystem, Real>& cell) {
  if constexpr (!is_radiative<typename AnySystem::Closure>) {
    cell.input.guess = select(cold && excess == Real(0), gas, cell.input.guess);
  } else if constexpr (returns_means<decltype(system.medium->opacity)>) {
    const Real heat = overdrawn_heat(system.eos, gas, v, excess, cell.carried.handed,
                                     cell.input.gas, cell.input.B);
    const Real most = constant<Real>(most_of_light) * max(cell.input.radiation.energy, Real(0));
    const Real energy = select(cold, min(heat * (1 + norm2(gas.u)), most), Real(0));
    FourMomentum<Real> back{energy, energy * v};
    cell.carried.handed = cell.carried.handed + back;
    cell.input.gas = cell.input.gas + GasConserved<Real>{Real(0), back.energy, back.momentum};
    cell.input.radiation = cell.input.radiation - back;
  }
}

// Where every momentum is conserved, no motion may pay.
struct NoFreeMotion {};

template <class Real>
struct Warmed {
  Mask<Real> lacked;  // heat
  Mask<Real> owing;   // not all of it is paid for
};

// Gives cold gas the heat of its entropy, and near a shock at least that of `least_entropy` from
// the cell that old() returns. Its trapped radiation pays, and then free_motion(v), the part of its
// drift whose momentum is not conserved.
template <class AnySystem, class Real, class Old, class FreeMotion>
M1RAD_HD inline Warmed<Real> warm_gas(const AnySystem& system, const Coldness<Real>& is,
                                      const Old& old,
                                      [[maybe_unused]] const FreeMotion& free_motion,
                                      Transported<AnySystem, Real>& cell) {
  Input<AnySystem, Real>& in = cell.input;
  auto U = cell.U;
  if (any(is.shocked)) U.entropy = select(is.shocked, least_entropy(old(), U), U.entropy);
  Lack<Real> lack = lack_of(system.eos, is.cold || is.shocked, U, in.guess, in.B);
  const Real excess = -lack.energy;
  Vec3<Real> v = (1 / lorentz_factor(lack.gas.u)) * lack.gas.u;
  lack.energy = select(is.shocked, lack_near_shock(lack.energy, U.gas), lack.energy);
  in.gas.energy = in.gas.energy + lack.energy;
  fit_to_cold_gas(system, is.cold || is.shocked, lack.gas, v, excess + lack.energy, cell);
  const Real owed = pay_with_light(lack.energy, is.lit, in.radiation);
  Mask<Real> owing = is.shocked && owed > Real(0);
  if constexpr (!std::is_same_v<FreeMotion, NoFreeMotion>) {
    Vec3<Real> motion = free_motion(v);
    GasConserved<Real> gas = in.gas;
    const Mask<Real> moving = is.cold && outruns_field(gas, motion, in.B);
    const Mask<Real> unpaid = pay_with_motion(owed, v, motion, gas, in.B);
    assign(in.gas, moving, gas);
    owing = owing || (moving && unpaid);
  }
  return {lack.energy > Real(0), owing};
}

}  // namespace m1rad::detail

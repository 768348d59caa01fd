// The entropy (dual-energy) switch. Where the energy equation does not resolve the internal energy,
// tau is replaced before the implicit solve by that of (D, S, s), with the advected entropy s.
#pragma once

#include "m1rad/scheme/cell_update.hpp"
#include "m1rad/scheme/repairs/energy_deficit.hpp"
#include "m1rad/scheme/repairs/entropy_criterion.hpp"

namespace m1rad::detail {

// The entropy has given `gas`, of velocity v, and left an `excess` of energy. Without radiation
// that gas seeds the inversion. Under a law that returns Means, the radiation returns the earlier
// stages' excess cooling, without which the solve may have no root.
template <class AnySystem, class Real>
M1RAD_HD inline void fit_to_entropy(const AnySystem& system, const Mask<Real>& cold,
                                    const GasState<Real>& gas, const Vec3<Real>& v,
                                    const Real& excess, CellUpdate<AnySystem, Real>& cell) {
  if constexpr (!is_radiative<typename AnySystem::Closure>) {
    cell.input.guess = select(cold && excess == Real(0), gas, cell.input.guess);
  } else if constexpr (returns_means<decltype(system.medium->opacity)>) {
    const Real heat = excess_cooling(system.eos, gas, v, excess, cell.carried.G_dt, cell.input.gas,
                                     vector_of<Real>(cell.input.B));
    const Real most = constant<Real>(radiation_share) * max(cell.input.radiation.energy, Real(0));
    const Real energy = select(cold, min(heat * (1 + norm2(gas.u)), most), Real(0));
    FourMomentum<Real> back{energy, energy * v};
    cell.carried.G_dt = cell.carried.G_dt + back;
    cell.input.gas = cell.input.gas + GasConserved<Real>{Real(0), back.energy, back.momentum};
    cell.input.radiation = cell.input.radiation - back;
  }
}

// Flat space conserves every momentum, so no kinetic energy is taken.
struct NoForcedMotion {};

template <class Real>
struct SwitchResult {
  Mask<Real> raised;      // tau
  Mask<Real> unsupplied;  // the cell could not supply all of that
};

// tau <- tau + deficit, which near a shock is that of `least_entropy` from the cell that old()
// returns. The deficit is taken from trapped radiation, and then from forced_motion(v).
template <class AnySystem, class Real, class Old, class ForcedMotion>
M1RAD_HD inline SwitchResult<Real> apply_entropy_switch(const AnySystem& system,
                                                        const SwitchState<Real>& is, const Old& old,
                                                        const ForcedMotion& forced_motion,
                                                        CellUpdate<AnySystem, Real>& cell) {
  Input<AnySystem, Real>& in = cell.input;
  auto U = cell.U;
  if (any(is.shocked)) U.entropy = select(is.shocked, least_entropy(old(), U), U.entropy);
  Deficit<Real> deficit = energy_deficit(system.eos, is.cold || is.shocked, U, in.guess, in.B);
  const Real excess = -deficit.energy;
  Vec3<Real> v = (1 / lorentz_factor(deficit.gas.u)) * deficit.gas.u;
  deficit.energy = select(is.shocked, deficit_near_shock(deficit.energy, U.gas), deficit.energy);
  in.gas.energy = in.gas.energy + deficit.energy;
  fit_to_entropy(system, is.cold || is.shocked, deficit.gas, v, excess + deficit.energy, cell);
  const Real rest = take_from_radiation(deficit.energy, is.opaque, in.radiation);
  Mask<Real> unsupplied = is.shocked && rest > Real(0);
  if constexpr (!std::is_same_v<ForcedMotion, NoForcedMotion>) {
    Vec3<Real> motion = forced_motion(v);
    GasConserved<Real> gas = in.gas;
    const Mask<Real> moving = is.cold && exceeds_field_energy(gas, motion, in.B);
    const Mask<Real> exhausted = take_from_motion(rest, v, motion, gas, in.B);
    assign(in.gas, moving, gas);
    unsupplied = unsupplied || (moving && exhausted);
  }
  return {deficit.energy > Real(0), unsupplied};
}

}  // namespace m1rad::detail

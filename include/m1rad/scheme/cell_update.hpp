// The two ends of a cell's update: what the local solve is given, and what is made of its result.
#pragma once

#include "m1rad/scheme/by_entropy.hpp"
#include "m1rad/scheme/system.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// A cell after a stage's fluxes and sources.
template <class AnySystem, class Real>
struct Transported {
  Conserved<AnySystem, Real> U;
  Transfer<AnySystem, Real> carried;  // what earlier stages' exchange adds to that
  Input<AnySystem, Real> input;       // their sum, which may be mended before the solve
};

template <class AnySystem, class Conserveds, class Transfers>
M1RAD_HD inline Conserveds with_transfer(const AnySystem& system, Conserveds U,
                                         const Transfers& carried) {
  system.for_each_part([&](const auto& part) { part.carry(system, carried, U); });
  return U;
}

// Sets the gas and radiation of an exchange's input, which already has its field.
template <class AnySystem, class Real>
M1RAD_HD inline void set_input(const AnySystem& system, const Conserved<AnySystem, Real>& U,
                               const Transfer<AnySystem, Real>& carried,
                               Input<AnySystem, Real>& input) {
  Conserved<AnySystem, Real> sum = with_transfer(system, U, carried);
  system.for_each_part([&](const auto& part) { part.offer(sum, input); });
}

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

// What the exchange has given, over the time dt.
template <class Real>
struct Solved : Exchanged<Real> {
  Real dt;
};

template <class AnySystem, class Real>
struct Updated {
  Cell<AnySystem, Real> cell;
  Conserved<AnySystem, Real> U;
  Transfer<AnySystem, Real> transfer;  // of the stages so far
};

// The cell whose solve and floors gave `state`, whose gas has this entropy density.
template <class AnySystem, class Real>
M1RAD_HD inline Updated<AnySystem, Real> updated(const AnySystem& system,
                                                 const Transported<AnySystem, Real>& cell,
                                                 const Exchanged<Real>& state,
                                                 const Real& entropy) {
  Updated<AnySystem, Real> now;
  const Conserved<AnySystem, Real>& before = cell.U;
  now.U = before, now.transfer = cell.carried, now.cell.entropy = entropy;
  if constexpr (AnySystem::magnetised) now.cell.B = cell.input.B;
  Solved<Real> solved{state, cell.input.dt};
  system.for_each_part([&](const auto& part) { part.recover(before, now.cell); });
  system.for_each_part(
      [&](const auto& part) { part.take(system, before, solved, now.cell, now.U, now.transfer); });
  system.for_each_part([&](const auto& part) { part.derive(system, now.cell); });
  return now;
}

}  // namespace m1rad::detail

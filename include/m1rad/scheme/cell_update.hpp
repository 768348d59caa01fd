// The two ends of a cell's update: what the local solve is given, and what is made of its result.
#pragma once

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

// The two ends of a cell's update: what the local solve is given, and what is made of its result.
#pragma once

#include "m1rad/scheme/floors.hpp"
#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// A cell after a stage's fluxes and sources.
template <class AnySystem, class Real>
struct Transported {
  Conserved<AnySystem, Real> U;
  Transfer<AnySystem, Real> carried;  // the part of U that earlier stages' exchange gave
  ExchangeInput<Real> input;          // U again, which may be mended before the solve
};

template <class AnySystem, class Real>
struct Updated {
  Cell<AnySystem, Real> cell;
  Conserved<AnySystem, Real> U;
  Transfer<AnySystem, Real> made;  // by this stage's exchange
  Mask<Real> floored;
};

// The cell whose solve gave `state`, which is raised to the floors here.
template <class AnySystem, class Real>
M1RAD_HD inline Updated<AnySystem, Real> updated(const AnySystem& system,
                                                 const Conserved<AnySystem, Real>& before,
                                                 const Floors<Real>& least, double lorentz_ceiling,
                                                 bool last_stage, Exchanged<Real>& state) {
  const Real rho = state.gas.rho;
  const Real p = state.gas.p;
  const Real mass = state.gas_conserved.mass;
  Updated<AnySystem, Real> now;
  now.floored =
      apply_floors<typename AnySystem::Closure>(system.eos, least, lorentz_ceiling, state);
  now.U = before;
  system.for_each_part([&](const auto& part) {
    part.recover(before, now.cell);
    part.take(system, before, state, now.cell, now.U, now.made);
  });
  system.for_each_part([&](const auto& part) { part.derive(system, now.cell); });
  if (!last_stage && any(now.floored)) {  // the next starts from the unfloored mass, and so entropy
    now.made.entropy =
        select(now.floored, entropy_density(system.eos, p) * mass / rho - before.entropy,
               now.made.entropy);
  }
  return now;
}

}  // namespace m1rad::detail

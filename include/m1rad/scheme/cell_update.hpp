// A cell on its way through a stage's update: transport, repairs, the implicit solve, floors.
#pragma once

#include "m1rad/scheme/repairs/flags.hpp"
#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

template <class AnySystem, class Real>
struct CellUpdate {
  Mask<Real> lanes;  // that are being updated, and have not failed
  Mask<Real> final;  // those that FOFC cannot help: they have had it, or there is none
  Flags<Real> flags;
  Real failure;  // an `outcome`, or 0

  Conserved<AnySystem, Real> U;       // after the fluxes and explicit sources
  Transfer<AnySystem, Real> carried;  // what the earlier stages' solves add to that
  Input<AnySystem, Real> input;       // their sum, which the repairs change

  Attempt<Real> attempt;  // the solve's result, which the floors change
  Real unfloored;         // the radiation's energy before they did
  Real entropy;           // of the gas after them

  M1RAD_HD void fail(const Mask<Real>& these, double how) {
    failure = select(these, Real(how), failure);
    lanes = lanes && !these;
  }

  // Leaves unphysical lanes to FOFC, and returns those that must be repaired instead.
  M1RAD_HD Mask<Real> after_fofc(const Mask<Real>& unphysical) {
    fail(unphysical && !final, outcome::unphysical);
    return unphysical && final;
  }

  // U with what is carried.
  [[nodiscard]] M1RAD_HD Conserved<AnySystem, Real> sum(const AnySystem& system) const {
    Conserved<AnySystem, Real> total = U;
    system.call(hook::Carry<AnySystem, Real>{carried, total});
    return total;
  }

  // Sets the gas and radiation of the input, which already has its field.
  M1RAD_HD void set_input(const AnySystem& system) {
    system.call(hook::Offer<AnySystem, Real>{sum(system), input});
  }
};

template <class AnySystem, class Real>
struct Updated {
  Cell<AnySystem, Real> cell;
  Conserved<AnySystem, Real> U;
  Transfer<AnySystem, Real> transfer;  // of the stages so far
};

template <class AnySystem, class Real>
M1RAD_HD inline Updated<AnySystem, Real> updated(const AnySystem& system,
                                                 const CellUpdate<AnySystem, Real>& u) {
  Updated<AnySystem, Real> now;
  now.U = u.U, now.transfer = u.carried;
  if constexpr (AnySystem::magnetised) now.cell.B = u.input.B;
  system.call(hook::Recover<AnySystem, Real>{u.U, now.cell});
  system.call(
      hook::Take<AnySystem, Real>{system, u, u.attempt.state, now.cell, now.U, now.transfer});
  system.call(hook::Derive<AnySystem, Real>{system, now.cell});
  return now;
}

}  // namespace m1rad::detail

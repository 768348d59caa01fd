// The interface of the exchange: the step that applies the radiation four-force, G^mu dt, to a cell
// and recovers its primitives. It is in the normal frame, as in flat space with dt -> lapse dt.
//
// A method is an empty policy `Source` with two functions of (Source, Closure, Medium,
// ExchangeInput) in m1rad::detail:
//   Attempt<Real> attempt_exchange    for packs and scalars: no fix-ups, and a mask of solved lanes
//   Outcome<Real> exchange            for one cell with any input: fix-ups, and a Status
#pragma once

#include "m1rad/core/state.hpp"
#include "m1rad/core/status.hpp"
#include "m1rad/gas/magnetised.hpp"
#include "m1rad/opacity/law.hpp"

namespace m1rad::detail {

template <class Real, class Field = NoField>
struct ExchangeInput {
  GasConserved<Real> gas;        // with a field: its momentum included, and its energy less B^2/2
  FourMomentum<Real> radiation;  // (E, F)
  GasState<Real> guess;          // any earlier state of the gas
  Real dt;
  Field B;
};

template <class Real>
struct Exchanged {
  GasState<Real> gas;
  Comoving<Real> comoving;
  GasConserved<Real> gas_conserved;
  FourMomentum<Real> radiation;
  FourMomentum<Real> G_dt;  // on the gas; accurate on the scale of the lesser fluid
  M1RAD_RECORD(gas, comoving, gas_conserved, radiation, G_dt)
};

// A sum that is not finite if any part of the state is not.
template <class Real>
M1RAD_HD inline Real sum_of_results(const Exchanged<Real>& s) {
  return (s.gas.p + s.comoving.J) + (s.gas_conserved.energy + s.radiation.energy) +
         (s.gas.u.x + s.comoving.f.x);
}

template <class Real>
struct Attempt {
  Exchanged<Real> state;
  Mask<Real> solved;
  Mask<Real> outside_table;  // the new state lies outside an opacity table
};

template <class Real>
struct Outcome {
  Exchanged<Real> state;
  Status status;
};

}  // namespace m1rad::detail

// What every treatment of the gas-radiation exchange takes and returns. All of it is in the normal
// observer's frame, where the step is that of flat space with dt -> lapse dt.
//
// A treatment is an empty policy `Source` with two functions in m1rad::detail:
//   Attempt<Real> attempt_exchange(Source, Closure, const Medium<Opacity>&, const
//   ExchangeInput<Real, Field>&)
//     The fast path, for packs and scalars. It repairs nothing, and says which lanes it solved.
//   Outcome<Real> exchange(Source, Closure, const Medium<Opacity>&, const ExchangeInput<Real,
//   Field>&)
//     The whole step for one cell, whatever the input, with its status.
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
  using real_type = Real;
  GasState<Real> gas;
  Comoving<Real> comoving;
  GasConserved<Real> gas_conserved;
  FourMomentum<Real> radiation;
  FourMomentum<Real> handed;  // dt G, to the gas; accurate on the scale of the smaller partner

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.gas...), f(s.comoving...), f(s.gas_conserved...), f(s.radiation...), f(s.handed...);
  }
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

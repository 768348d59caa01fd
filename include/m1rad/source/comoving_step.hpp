// What the explicit and the analytic exchange share. Each finds dt G in the frame of the old gas,
// with the old opacities, through
//   FourMomentum<Real> comoving_impulse(Source, medium, state, depths);
// it is boosted to the normal observer's frame and handed over (Sadowski et al. 2013, appendix A).
#pragma once

#include "m1rad/source/implicit/precision.hpp"
#include "m1rad/source/implicit/recover.hpp"

namespace m1rad::detail {

// The base of such a policy. It also lets a call find the functions of this namespace.
struct ComovingStep {};

template <class Source>
using IfComovingStep = std::enable_if_t<std::is_base_of_v<ComovingStep, Source>>;

template <class Real>
struct Impulse {
  FourMomentum<Real> handed;
  Mask<Real> valid, outside_table;
};

template <class Source, class Opacity, class Real>
M1RAD_HD inline Impulse<Real> impulse_on(Source source, const Medium<Opacity>& medium,
                                         const Exchanged<Real>& old, const Real& dt) {
  const Conditions<Real> at =
      conditions_of(medium, old.gas.rho, old.gas.p / old.gas.rho, old.comoving.J);
  const Opacities<Real> k = medium.opacity(at);
  return {
      boosted(comoving_impulse(source, medium, old, dt * k), old.gas.u, lorentz_factor(old.gas.u)),
      k.absorption >= Real(0) && k.extinction >= Real(0), outside_table(medium.opacity, at)};
}

// The input after the radiation has handed `amount` to the gas.
template <class Real, class Field>
M1RAD_HD inline ExchangeInput<Real, Field> after_handing(ExchangeInput<Real, Field> in,
                                                         const Exchanged<Real>& old,
                                                         const FourMomentum<Real>& amount) {
  in.gas = {old.gas_conserved.mass, plus(old.gas_conserved.energy, amount.energy),
            plus(old.gas_conserved.momentum, amount.momentum)};
  in.radiation = plus(old.radiation, -amount);
  in.guess = old.gas;
  return in;
}

template <class Source, class Closure, class Opacity, class Real, class Field,
          class = IfComovingStep<Source>>
M1RAD_HD M1RAD_NOINLINE Attempt<Real> attempt_exchange(Source source, Closure closure,
                                                       const Medium<Opacity>& medium,
                                                       const ExchangeInput<Real, Field>& in) {
  const Attempt<Real> old = recovered(closure, medium.gas, in);
  const Impulse<Real> impulse = impulse_on(source, medium, old.state, in.dt);
  Attempt<Real> next = recovered(closure, medium.gas, after_handing(in, old.state, impulse.handed));
  next.state.handed = impulse.handed;
  return {next.state, old.solved && impulse.valid && next.solved, impulse.outside_table};
}

// `recovered`, for one cell.
template <class Closure, class Field>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Outcome<double> recovered_cell(
    Closure closure, const IdealGas& eos, const ExchangeInput<double, Field>& in) {
  return outcome_from(recovered(closure, eos, in));
}

// The same, after a repair if there must be one.
template <class Closure, class Opacity, class Field>
M1RAD_HD M1RAD_NOINLINE Outcome<double> recovered_or_repaired(
    Closure closure, const Medium<Opacity>& medium, Resolution limits,
    const ExchangeInput<double, Field>& in) {
  return solved_or_repaired(closure, medium, limits, in, [&](const auto& cell, bool /*is_last*/) {
    return recovered_cell(closure, medium.gas, cell);
  });
}

// The step with a repair before and after it, where one is needed.
template <class Source, class Closure, class Opacity, class Field>
M1RAD_HD M1RAD_NOINLINE Outcome<double> comoving_step(Source source, Closure closure,
                                                      const Medium<Opacity>& medium,
                                                      Resolution limits,
                                                      const ExchangeInput<double, Field>& in) {
  const Outcome<double> old = recovered_or_repaired(closure, medium, limits, in);
  if (!is_usable(old.status)) return old;
  const Impulse<double> impulse = impulse_on(source, medium, old.state, in.dt);
  if (!impulse.valid || !all_finite(impulse.handed)) return refused(in, Status::invalid_input);
  Outcome<double> next =
      recovered_or_repaired(closure, medium, limits, after_handing(in, old.state, impulse.handed));
  next.state.handed = old.state.handed + impulse.handed + next.state.handed;
  next.status = next.status | old.status;
  if (impulse.outside_table) next.status = next.status | Status::outside_table;
  return next;
}

template <class Source, class Closure, class Opacity, class Real, class Field,
          class = IfComovingStep<Source>>
M1RAD_HD M1RAD_NOINLINE Outcome<Real> exchange(Source source, Closure closure,
                                               const Medium<Opacity>& medium,
                                               const ExchangeInput<Real, Field>& in) {
  return in_double(closure, in, [&](const auto& wide, Resolution limits) {
    return comoving_step(source, closure, medium, limits, wide);
  });
}

}  // namespace m1rad::detail

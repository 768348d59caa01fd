// What the explicit and the analytic four-force steps share. Each finds Ghat dt in the old fluid
// frame, with the old opacities, through
//   FourMomentum<Real> comoving_impulse(Source, medium, state, depths);
// and that is boosted to the normal frame (Sadowski et al. 2013, eq. 19).
#pragma once

#include "m1rad/source/implicit/precision.hpp"
#include "m1rad/source/implicit/recover.hpp"

namespace m1rad::detail {

// The base of such a policy. It also brings this namespace into argument-dependent lookup.
struct ComovingStep {};

template <class Source>
using IfComovingStep = std::enable_if_t<std::is_base_of_v<ComovingStep, Source>>;

template <class Real>
struct Impulse {
  FourMomentum<Real> G_dt;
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

// (tau, S) + G dt and (E, F) - G dt, for `amount` = G dt.
template <class Real, class Field>
M1RAD_HD inline ExchangeInput<Real, Field> after_four_force(ExchangeInput<Real, Field> in,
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
  Attempt<Real> next =
      recovered(closure, medium.gas, after_four_force(in, old.state, impulse.G_dt));
  next.state.G_dt = impulse.G_dt;
  return {next.state, old.solved && impulse.valid && next.solved, impulse.outside_table};
}

template <class Closure, class Field>
M1RAD_HD M1RAD_RARE M1RAD_FLATTEN Outcome<double> recovered_cell(
    Closure closure, const IdealGas& eos, const ExchangeInput<double, Field>& in) {
  return outcome_from(recovered(closure, eos, in));
}

// Primitive recovery, after a fix-up if it fails.
template <class Closure, class Opacity, class Field>
M1RAD_HD M1RAD_RARE Outcome<double> recovered_or_repaired(Closure closure,
                                                          const Medium<Opacity>& medium,
                                                          Resolution limits,
                                                          const ExchangeInput<double, Field>& in) {
  return solved_or_repaired(closure, medium, limits, in, [&](const auto& cell, bool /*is_last*/) {
    return recovered_cell(closure, medium.gas, cell);
  });
}

// The step, with fix-ups before and after it as needed.
template <class Source, class Closure, class Opacity, class Field>
M1RAD_HD M1RAD_RARE Outcome<double> comoving_step(Source source, Closure closure,
                                                  const Medium<Opacity>& medium, Resolution limits,
                                                  const ExchangeInput<double, Field>& in) {
  const Outcome<double> old = recovered_or_repaired(closure, medium, limits, in);
  if (!is_usable(old.status)) return old;
  const Impulse<double> impulse = impulse_on(source, medium, old.state, in.dt);
  if (!impulse.valid || !all_finite(impulse.G_dt)) return refused(in, Status::invalid_input);
  Outcome<double> next =
      recovered_or_repaired(closure, medium, limits, after_four_force(in, old.state, impulse.G_dt));
  next.state.G_dt = old.state.G_dt + impulse.G_dt + next.state.G_dt;
  next.status = next.status | old.status;
  if (impulse.outside_table) next.status = next.status | Status::outside_table;
  return next;
}

template <class Source, class Closure, class Opacity, class Real, class Field,
          class = IfComovingStep<Source>>
M1RAD_HD M1RAD_RARE Outcome<Real> exchange(Source source, Closure closure,
                                           const Medium<Opacity>& medium,
                                           const ExchangeInput<Real, Field>& in) {
  return in_double(closure, in, [&](const auto& wide, Resolution limits) {
    return comoving_step(source, closure, medium, limits, wide);
  });
}

}  // namespace m1rad::detail

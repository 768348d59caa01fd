// From a cell's conserved variables after the fluxes to its new state: the exchange, or without
// radiation the inversion, and what is done where that has no answer.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/marks.hpp"
#include "m1rad/solver/variables.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The inversion, in the form of an exchange.
template <class Real>
Attempt<Real> attempt_inversion(const IdealGas& eos, const ExchangeInput<Real>& input) {
  GasInversion<Real> inversion = inverted(eos, input.gas, input.guess.p);
  Attempt<Real> attempt{};
  attempt.state.gas = inversion.gas;
  attempt.state.gas_conserved = input.gas;
  attempt.solved = inversion.solved;
  attempt.outside_table = Real(0) > Real(0);
  return attempt;
}

template <class Source, class Closure, class Opacity>
Attempt<Pack> attempt_to_settle(const Medium<Opacity>& medium, const ExchangeInput<Pack>& input) {
  if constexpr (is_radiative<Closure>) {
    return attempt_exchange(Source{}, Closure{}, medium, input);
  } else {
    return attempt_inversion(medium.gas, input);
  }
}

template <class Source, class Closure, class Opacity>
Outcome<double> outcome_of(const Medium<Opacity>& medium, const ExchangeInput<double>& input) {
  if constexpr (is_radiative<Closure>) {
    return exchange(Source{}, Closure{}, medium, input);
  } else {
    const Attempt<double> attempt = attempt_inversion(medium.gas, input);
    return {attempt.state,
            attempt.solved && all_finite(attempt.state.gas) ? Status::ok : Status::failed};
  }
}

// The gas's energy according to its entropy, or the energy it has if that gives none.
template <class Real>
Real energy_by_entropy(const IdealGas& eos, const ExchangeInput<Real>& input, const Real& entropy,
                       const Mask<Real>& wanted) {
  const GasConserved<Real>& U = input.gas;
  GasInversion<Real> inversion = inverted_by_entropy(eos, U, select(wanted, entropy, Real(0)),
                                                     input.guess.p / input.guess.rho);
  return select(inversion.solved, conserved(eos, inversion.gas, U.mass / inversion.gas.rho).energy,
                U.energy);
}

// The same for a whole cell. Without radiation the entropy's own inversion stands, since the energy
// cannot hold a heat that is below its round-off.
template <class Source, class Closure, class Opacity>
Outcome<double> outcome_by_entropy(const Medium<Opacity>& medium, ExchangeInput<double> input,
                                   double entropy) {
  input.gas.energy = energy_by_entropy(medium.gas, input, entropy, true);
  if constexpr (is_radiative<Closure>) return outcome_of<Source, Closure>(medium, input);
  const GasInversion<double> inversion =
      inverted_by_entropy(medium.gas, input.gas, entropy, input.guess.p / input.guess.rho);
  return {{inversion.gas, {}, input.gas, {}, {}},
          inversion.solved && all_finite(inversion.gas) ? Status::ok : Status::failed};
}

struct Settled {
  Outcome<double> outcome;
  Trouble trouble;
  bool by_entropy = false;
};

// Calls f(event) for each that befell a settled cell.
template <class F>
void for_each_event(const Settled& cell, const F& f) {
  const Status status = cell.outcome.status;
  if (cell.by_entropy) f(Event::entropy_fallback);
  if (has(status, Status::flux_limited)) f(Event::flux_limited);
  if (has(status, Status::radiation_repaired | Status::gas_repaired)) f(Event::energy_repaired);
  if (has(status, Status::approximate)) f(Event::approximate_exchange);
  if (has(status, Status::outside_table)) f(Event::outside_table);
}

// One cell that the packs did not solve. Until it has had first-order fluxes, only a true solution
// is accepted. After that, gas without heat takes it from the entropy (the paper's section 3.4), or
// from its old adiabat if the entropy is spoilt too, and the exchange's own repairs stand.
template <class Source, class Closure, class Opacity>
M1RAD_NOINLINE Settled settled(const Medium<Opacity>& medium, const ExchangeInput<double>& input,
                               double entropy, bool first_order) {
  if constexpr (is_radiative<Closure>) {
    // The safe path would search at length for a root that such a cell seldom has.
    if (!first_order && !is_physical(Closure{}, input.radiation)) return {{}, Trouble::unphysical};
  }
  Outcome<double> outcome = outcome_of<Source, Closure>(medium, input);
  if (!is_solved(outcome.status) && !first_order) return {outcome, Trouble::unphysical};
  const bool by_entropy = has(outcome.status, Status::gas_repaired | Status::failed);
  if (by_entropy) {
    if (!(entropy > 0))
      entropy = entropy_density(medium.gas, input.guess.p) * input.gas.mass / input.guess.rho;
    outcome = outcome_by_entropy<Source, Closure>(medium, input, entropy);
  }
  return {outcome, is_usable(outcome.status) ? Trouble::none : Trouble::lost, by_entropy};
}

}  // namespace m1rad::detail

// From a cell's conserved variables after the fluxes to its new gas and radiation: the exchange, or
// without radiation the inversion, and what is done where that has no answer.
#pragma once

#include "m1rad/scheme/by_entropy.hpp"
#include "m1rad/scheme/events.hpp"
#include "m1rad/scheme/system.hpp"
#include "m1rad/source/implicit/repair.hpp"
#include "m1rad/source/photons.hpp"

namespace m1rad::detail {

// The medium that the exchange of a cell sees. Here and below, `input` is made from U, which has
// what earlier stages carry.
template <class AnySystem, class Real, class Field>
M1RAD_HD inline decltype(auto) medium_for(const AnySystem& system,
                                          const Conserved<AnySystem, Real>& U,
                                          const ExchangeInput<Real, Field>& input) {
  auto P = filled<Cell<AnySystem, Real>>(Real(1));
  P.gas = input.guess;
  if constexpr (AnySystem::magnetised) P.B = input.B;
  system.for_each_part([&](const auto& part) { part.recover(U, P); });
  if constexpr (AnySystem::counts_photons) {
    return counted(system.medium_at(system, P), U.photons);
  } else {
    return system.medium_at(system, P);
  }
}

// The result of solve(medium, input) for a cell with these conserved variables.
template <class AnySystem, class Real, class Field, class Solve>
M1RAD_HD inline auto solved_by(const AnySystem& system, const Conserved<AnySystem, Real>& U,
                               const ExchangeInput<Real, Field>& input, const Solve& solve) {
  if constexpr (AnySystem::moves) {
    return solve(medium_for(system, U, input), input);
  } else {
    return system.exchanged(medium_for(system, U, input), input, solve);
  }
}

// An inversion of the input, in the form of an exchange.
template <class Real, class Field>
M1RAD_HD inline Attempt<Real> as_attempt(const GasInversion<Real>& inversion,
                                         const ExchangeInput<Real, Field>& input) {
  return {{inversion.gas, {}, input.gas, {}, {}}, inversion.solved, Mask<Real>(false)};
}

// The fast path, for any real type.
template <class AnySystem, class Real, class Field>
M1RAD_HD inline Attempt<Real> attempt_cell(const AnySystem& system,
                                           [[maybe_unused]] const Conserved<AnySystem, Real>& U,
                                           const ExchangeInput<Real, Field>& input) {
  using Closure = typename AnySystem::Closure;
  if constexpr (is_radiative<Closure>) {
    return solved_by(system, U, input, [](const auto& medium, const auto& in) {
      return attempt_exchange(typename AnySystem::Exchange{}, Closure{}, medium, in);
    });
  } else {
    return as_attempt(inverted(system.eos, input.gas, input.guess, input.B), input);
  }
}

// The whole solve of one cell. With an `entropy`, that gives the gas's heat. Without radiation the
// entropy's own inversion then stands, since the energy cannot hold a heat below its round-off.
template <class AnySystem, class Real, class Field>
M1RAD_HD inline Outcome<Real> outcome_of(const AnySystem& system,
                                         [[maybe_unused]] const Conserved<AnySystem, Real>& U,
                                         ExchangeInput<Real, Field> input, Real entropy = 0) {
  using Closure = typename AnySystem::Closure;
  GasInversion<Real> found{};
  if (entropy > 0) {
    found = gas_by_entropy(system.eos, input, entropy);
    input.gas.energy = energy_of(system.eos, found, input.gas, input.B);
  }
  if constexpr (is_radiative<Closure>) {
    return solved_by(system, U, input, [](const auto& medium, const auto& in) {
      return exchange(typename AnySystem::Exchange{}, Closure{}, medium, in);
    });
  } else {
    if (!(entropy > 0)) found = inverted(system.eos, input.gas, input.guess, input.B);
    return {as_attempt(found, input).state,
            found.solved && all_finite(found.gas) ? Status::ok : Status::failed};
  }
}

// How far the absorption of a law with separate means may grow as the gas cools within a step.
inline constexpr double most_absorption_growth = 16;

// Whether the gas lacks more heat than the light can give it in the step. The safe path would
// search at length, and find no root, or one within a hair of T = 0.
template <class AnySystem, class Real, class Field>
M1RAD_HD inline bool is_beyond_warming([[maybe_unused]] const AnySystem& system,
                                       [[maybe_unused]] const Conserved<AnySystem, Real>& U,
                                       [[maybe_unused]] const ExchangeInput<Real, Field>& input) {
  if constexpr (AnySystem::moves && returns_means<decltype(system.medium->opacity)>) {
    if (!is_valid(input)) return false;
    const auto medium = medium_for(system, U, input);
    const auto given = old_cell_of(medium, input);
    const Coupling<Real> k = coupling_at_guess(medium, input);
    const Real boost = 1 + norm2(input.guess.u);
    const Real pushed = square(k.extinction * given.radiation.energy);
    return gas_energy_at(system.eos, given, 0, 0) - given.gas.energy >
           most_absorption_growth * boost * (k.absorption * abs(given.radiation.energy) + pushed);
  }
  return false;
}

template <class Real>
struct Retried {
  Outcome<Real> outcome;
  Trouble trouble;
  bool by_entropy;

  // Calls f(event) for each that befell the cell.
  template <class F>
  M1RAD_HD void for_each_event(const F& f) const {
    const Status status = outcome.status;
    if (by_entropy) f(Event::entropy_fallback);
    if (has(status, Status::flux_limited)) f(Event::flux_limited);
    if (has(status, Status::radiation_repaired | Status::gas_repaired)) f(Event::energy_repaired);
    if (has(status, Status::approximate)) f(Event::approximate_exchange);
    if (has(status, Status::safe_path)) f(Event::safe_path);
    if (has(status, Status::outside_table)) f(Event::outside_table);
  }
};

// Whether first-order fluxes could do no better, for an input whose radiation is physical: this
// solves the equations, or M1's |F| <= E has only added to their extinction.
template <class Closure>
M1RAD_HD inline bool is_final(Status status) {
  const Status repaired = Status::radiation_repaired | Status::gas_repaired | Status::approximate;
  return std::is_same_v<Closure, M1> ? is_usable(status) && !has(status, repaired)
                                     : is_solved(status);
}

// One cell that the fast path did not solve. Until it has had first-order fluxes, only a final
// outcome is accepted. After that, gas without heat takes it from the entropy, or from its old
// adiabat if the entropy is spoilt too, and the exchange's own repairs stand.
template <class AnySystem, class Real, class Field>
M1RAD_HD M1RAD_NOINLINE Retried<Real> retried(const AnySystem& system,
                                              const Conserved<AnySystem, Real>& U,
                                              const ExchangeInput<Real, Field>& input,
                                              bool first_order) {
  using Closure = typename AnySystem::Closure;
  if constexpr (is_radiative<Closure>) {
    // The safe path would search at length for a root that such a cell seldom has.
    if (!first_order && !is_physical(Closure{}, input.radiation))
      return {{}, Trouble::unphysical, false};
  }
  Outcome<Real> outcome{{}, Status::failed};
  if (!is_beyond_warming(system, U, input)) outcome = outcome_of(system, U, input);
  if (!first_order && !is_final<Closure>(outcome.status))
    return {outcome, Trouble::unphysical, false};
  const bool by_entropy =
      AnySystem::moves && has(outcome.status, Status::gas_repaired | Status::failed);
  if (by_entropy) {
    const Real entropy = U.entropy > 0 ? U.entropy : entropy_on_old_adiabat(system.eos, input);
    outcome = outcome_of(system, U, input, entropy);
  }
  return {outcome, is_usable(outcome.status) ? Trouble::none : Trouble::lost, by_entropy};
}

}  // namespace m1rad::detail

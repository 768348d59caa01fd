// Primitive recovery: from a cell's conserved variables after transport to its new gas and
// radiation. That is the implicit solve of source/implicit.hpp, or without radiation the inversion.
#pragma once

#include "m1rad/scheme/repairs/energy_deficit.hpp"
#include "m1rad/scheme/repairs/flags.hpp"
#include "m1rad/scheme/system.hpp"
#include "m1rad/source/implicit/precision.hpp"
#include "m1rad/source/photons.hpp"

namespace m1rad::detail {

// The medium that a cell's solve sees. Here and below, `input` is made from U, which has what
// earlier stages carry.
template <class AnySystem, class Real, class Field>
M1RAD_HD inline decltype(auto) medium_for(const AnySystem& system,
                                          const Conserved<AnySystem, Real>& U,
                                          const ExchangeInput<Real, Field>& input) {
  auto P = filled<Cell<AnySystem, Real>>(Real(1));
  P.gas = input.guess;
  if constexpr (AnySystem::magnetised) P.B = input.B;
  system.call(hook::Recover<AnySystem, Real>{U, P});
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

// An inversion of the input, in the form of a solve.
template <class Real, class Field>
M1RAD_HD inline Attempt<Real> as_attempt(const GasInversion<Real>& inversion,
                                         const ExchangeInput<Real, Field>& input) {
  return {{inversion.gas, {}, input.gas, {}, {}}, inversion.solved, Mask<Real>(false)};
}

// The fast path, for any real type.
template <class AnySystem, class Real, class Field>
M1RAD_HD inline Attempt<Real> attempt_cell(const AnySystem& system,
                                           const Conserved<AnySystem, Real>& U,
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
                                         const Conserved<AnySystem, Real>& U,
                                         ExchangeInput<Real, Field> input, Real entropy = 0) {
  using Closure = typename AnySystem::Closure;
  GasInversion<Real> found{};
  if (entropy > 0) {
    found = inverted_by_entropy(system.eos, input.gas, entropy, input.guess, input.B);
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

template <class Real>
struct ScalarRecovery {
  Outcome<Real> outcome;
  double failure;  // an `outcome`, or 0
  bool by_entropy;
};

// Whether FOFC could do no better, for an input whose radiation is physical: this solves the
// equations, or M1's |F| <= E has only added to their extinction.
template <class Closure>
M1RAD_HD inline bool is_final(Status status) {
  const Status repaired = Status::radiation_repaired | Status::gas_repaired | Status::approximate;
  return std::is_same_v<Closure, M1> ? is_usable(status) && !has(status, repaired)
                                     : is_solved(status);
}

// One cell that the fast path did not solve. Until it has had FOFC, only a final outcome is
// accepted. After that, gas with no positive pressure takes it from the entropy, or from its old
// adiabat if the entropy is negative too, and the solve's own fix-ups stand.
template <class AnySystem, class Real, class Field>
M1RAD_HD M1RAD_RARE ScalarRecovery<Real> scalar_recovery(const AnySystem& system,
                                                         const Conserved<AnySystem, Real>& U,
                                                         const ExchangeInput<Real, Field>& input,
                                                         bool first_order,
                                                         bool may_use_entropy = true) {
  using Closure = typename AnySystem::Closure;
  if constexpr (is_radiative<Closure>) {
    // The safe path would search at length for a root that such a cell seldom has.
    if (!first_order && !is_physical(Closure{}, input.radiation))
      return {{}, outcome::unphysical, false};
  }
  Outcome<Real> found = outcome_of(system, U, input);
  if (!first_order && !is_final<Closure>(found.status)) return {found, outcome::unphysical, false};
  const bool by_entropy = AnySystem::moves && may_use_entropy &&
                          has(found.status, Status::gas_repaired | Status::failed);
  if (by_entropy) {
    const Real old = entropy_density(system.eos, input.guess.p) * input.gas.mass / input.guess.rho;
    found = outcome_of(system, U, input, U.entropy > 0 ? U.entropy : old);
  }
  return {found, is_usable(found.status) ? 0 : outcome::lost, by_entropy};
}

}  // namespace m1rad::detail

// The implicit exchange (Sadowski et al. 2013, section 3.3): backward Euler, with the opacities
// taken at the new state.
#pragma once

#include "m1rad/source/implicit/safe.hpp"

namespace m1rad {

struct ImplicitExchange {};

namespace detail {

template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Attempt<Real> attempt_exchange(
    ImplicitExchange /*source*/, Closure closure, const Medium<Opacity>& medium,
    const ExchangeInput<Real, Field>& in) {
  if constexpr (std::is_same_v<Opacity, Transparent>) {
    return recovered(closure, medium.gas, in);
  } else {
    auto given = old_cell_of(medium, in);
    Unknowns<Real> start = estimated(medium, given, in.guess.u, in.guess.p / in.guess.rho);
    return new_state(closure, medium, in, given, newton_root(closure, medium, given, start));
  }
}

template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD M1RAD_NOINLINE Outcome<Real> exchange([[maybe_unused]] ImplicitExchange source,
                                               Closure closure, const Medium<Opacity>& medium,
                                               const ExchangeInput<Real, Field>& in) {
  if constexpr (is_single<Real>) {
    Outcome<Real> fast = outcome_from(attempt_exchange(source, closure, medium, in));
    if (is_valid(in) && is_solved(fast.status)) return fast;
  }
  Outcome<Real> outcome = in_double(closure, in, [&](const auto& wide, Resolution limits) {
    if constexpr (std::is_same_v<Opacity, Transparent>) {
      return recovered_or_repaired(closure, medium, limits, wide);
    } else {
      return implicit_step(closure, medium, limits, wide);
    }
  });
  if (is_single<Real> && is_usable(outcome.status))
    outcome.status = outcome.status | Status::safe_path;
  return outcome;
}

}  // namespace detail
}  // namespace m1rad

// The implicit exchange (Sadowski et al. 2013, section 3.3): backward Euler, with the opacities
// taken at the new state.
#pragma once

#include "m1rad/source/estimate.hpp"
#include "m1rad/source/settle.hpp"

namespace m1rad {

struct ImplicitExchange {};

namespace detail {

template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Attempt<Real> attempt_exchange(
    ImplicitExchange /*source*/, Closure closure, const Medium<Opacity>& medium,
    const ExchangeInput<Real, Field>& in) {
  const auto given = given_of(medium, in);
  const Unknowns<Real> start = estimated(medium, given, in.guess.u, in.guess.p / in.guess.rho);
  return settled(closure, medium, in, given, newton_root(closure, medium, given, start));
}

template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD M1RAD_NOINLINE Outcome<Real> exchange(ImplicitExchange source, Closure closure,
                                               const Medium<Opacity>& medium,
                                               const ExchangeInput<Real, Field>& in) {
  const Attempt<Real> fast = attempt_exchange(source, closure, medium, in);
  if (fast.solved) return {fast.state, Status::ok};
  return {{in.guess, {}, in.gas, in.radiation, {}}, Status::failed};
}

}  // namespace detail
}  // namespace m1rad

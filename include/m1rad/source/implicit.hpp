// The implicit solve for the radiation four-force G^mu, which the API calls the exchange: backward
// Euler at fixed D and B (Sadowski et al. 2013, eqs. 54, 55). In the normal frame,
//   (tau', S') = (tau, S) + G dt,   (E', F') = (E, F) - G dt,
//   Ghat dt = (q, kx H),   q = ka (J - a_rad T^4),   ka = kappa dt,   kx = chi dt,
// where T, the opacities and the comoving radiation moments (J, H) are those of the new state.
//
// Per unit of D, either closure gives G dt = zeta (E + p, F) - psi (W, u), with the old (E, F), the
// new radiation pressure p and the gas's new four-velocity (W, u). The unknowns are zeta, psi and
// T. The momentum equation gives u, and the closure gives p, J and the Doppler factor
// omega = W - u.v_R. There remain
//   zeta = kx omega/(1 + kx omega),
//   q = zeta (W (E + p) - u.F) - psi                               (the radiation's energy loss),
//   q = T/(gamma-1) - (W tau - u.S + W - 1 + |u x B|^2/(2W))       (the gas's energy gain).
// At ka = kx = 0 this is the primitive recovery, so the solve also returns the primitives.
//
// `attempt_exchange` is Newton's method with an analytic Jacobian, to a relative step of 2e-6 (2e-4
// in float). Where it fails, `exchange` tries these in turn, in double, and reports a Status:
//   1. Newton's method from other starts, then nested bracketed roots (`safe_path`);
//   2. a fix-up of the input to E > 0, |F| <= E and T > 0, and the solve again;
//   3. the solve with chi raised until |F'| = E' (`flux_limited`);
//   4. the analytic step or, failing that, G = 0 (`approximate`).
// Solver tries FOFC before it accepts the last three.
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
M1RAD_HD M1RAD_RARE Outcome<Real> exchange(ImplicitExchange source, Closure closure,
                                           const Medium<Opacity>& medium,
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

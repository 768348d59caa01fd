// The user's floors, and the ceiling on the Lorentz factor.
#pragma once

#include "m1rad/solver/workspace.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// Scales the gas's velocity in some lanes. The radiation stays as the normal observer sees it.
template <class Closure>
M1RAD_NOINLINE void slow_down(const Mask<Pack>& fast, const Pack& factor, Exchanged<Pack>& state) {
  Vec3<Pack>& u = state.gas.u;
  u = select(fast, factor * u, u);
  if constexpr (is_radiative<Closure>) {
    state.comoving =
        select(fast, comoving(Closure{}, state.radiation, u, lorentz_factor(u)), state.comoving);
  }
}

// Raises the lanes that lie below their floors, slows those above the ceiling, and returns which.
template <class Work, class Closure = typename Work::Closure>
unsigned apply_floors(const Work& work, const Index& first, Exchanged<Pack>& state) {
  Least<Pack> least = work.floors.empty() ? filled<Least<Pack>>(Pack(0.0)) : work.floors[first];
  const Pack most_u2(square(work.setup.lorentz_ceiling) - 1);
  const Pack u2 = norm2(state.gas.u);
  const Mask<Pack> fast = u2 > most_u2;
  const Mask<Pack> gas = state.gas.rho < least.rho || state.gas.p < least.p || fast;
  if (any(fast)) slow_down<Closure>(fast, sqrt(most_u2 / u2), state);
  const Mask<Pack> radiation = is_radiative<Closure> ? state.comoving.J < least.J : gas;
  if (!any(gas || radiation)) return 0;
  state.gas.rho = max(state.gas.rho, least.rho);
  state.gas.p = max(state.gas.p, least.p);
  state.comoving.J = max(state.comoving.J, least.J);
  const auto U =
      conserved_of<Closure, Pack>(work.medium.gas, {state.gas, Pack(0.0), state.comoving});
  state.gas_conserved = select(gas, U.gas, state.gas_conserved);
  if constexpr (is_radiative<Closure>)
    state.radiation = select(radiation, U.radiation, state.radiation);
  return bits_of(gas || radiation);
}

}  // namespace m1rad::detail

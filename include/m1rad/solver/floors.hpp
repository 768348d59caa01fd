// The user's floors, and the ceiling on the Lorentz factor.
#pragma once

#include "m1rad/solver/workspace.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// Raises the lanes that lie below their floors, slows those above the ceiling, and returns which.
template <class Work, class Closure = typename Work::Closure>
unsigned apply_floors(const Work& work, const Index& first, Exchanged<Pack>& state) {
  Least<Pack> least = work.floors.empty() ? filled<Least<Pack>>(Pack(0.0)) : work.floors[first];
  const Pack most_u2(square(work.setup.lorentz_ceiling) - 1);
  const Pack u2 = norm2(state.gas.u);
  const Mask<Pack> gas = state.gas.rho < least.rho || state.gas.p < least.p || u2 > most_u2;
  const Mask<Pack> radiation =
      is_radiative<Closure> ? state.comoving.J < least.J || u2 > most_u2 : gas;
  if (!any(gas || radiation)) return 0;
  state.gas = {max(state.gas.rho, least.rho), max(state.gas.p, least.p),
               sqrt(most_u2 / max(u2, most_u2)) * state.gas.u};
  state.comoving.J = max(state.comoving.J, least.J);
  const auto U =
      conserved_of<Closure, Pack>(work.medium.gas, {state.gas, Pack(0.0), state.comoving});
  state.gas_conserved = select(gas, U.gas, state.gas_conserved);
  if constexpr (is_radiative<Closure>)
    state.radiation = select(radiation, U.radiation, state.radiation);
  return bits_of(gas || radiation);
}

}  // namespace m1rad::detail

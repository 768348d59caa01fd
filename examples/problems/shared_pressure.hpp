// Gas and radiation of one temperature that together have a given pressure.
#pragma once

#include "m1rad/gas/equilibrium.hpp"
#include "m1rad/solver/point.hpp"

namespace problems {

// Sets p and Ehat so that p + Ehat/3 is the pressure, and Ehat = a T^4.
inline m1rad::State with_shared_pressure(m1rad::State state, double a, double pressure) {
  const auto parts = m1rad::detail::shared_pressure(a, state.rho, pressure);
  state.p = parts.gas, state.Ehat = 3 * parts.rad;
  return state;
}

}  // namespace problems

// Gas and radiation of one temperature that together have a given pressure.
#pragma once

#include "m1rad/gas/equilibrium.hpp"
#include "m1rad/solver/point.hpp"

namespace m1rad {

// Sets p and Ehat so that p + Ehat/3 is the pressure, and Ehat = a_rad T^4.
inline State with_shared_pressure(State state, double a_rad, double pressure) {
  const auto parts = detail::shared_pressure(a_rad, state.rho, pressure);
  state.p = parts.gas, state.Ehat = 3 * parts.rad;
  return state;
}

}  // namespace m1rad

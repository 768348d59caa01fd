// Gas and radiation of one temperature that together have a given pressure.
#pragma once

#include <algorithm>
#include <cmath>

#include "m1rad/solver/point.hpp"

namespace problems {

// Sets p and Ehat from the root of rho T + a T^4/3 = pressure, by Newton's method from above.
inline m1rad::State with_shared_pressure(m1rad::State state, double a, double pressure) {
  const double rho = state.rho;
  double T = std::min(pressure / rho, std::pow(3 * pressure / a, 0.25));
  for (int i = 0; i < 8; ++i)
    T -= (rho * T + a * std::pow(T, 4) / 3 - pressure) / (rho + 4 * a * T * T * T / 3);
  state.p = rho * T, state.Ehat = a * std::pow(T, 4);
  return state;
}

}  // namespace problems

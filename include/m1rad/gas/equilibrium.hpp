// Gas and radiation pressure in thermal equilibrium (LTE).
#pragma once

#include "m1rad/core/real.hpp"

namespace m1rad::detail {

template <class Real>
struct SharedPressure {
  Real gas, rad;
};

// The two terms of p = rho T + a_rad T^4 / 3. In units of the lesser T that either would need
// alone, it reads a x + b x^4 = 1 with the larger of a and b equal to 1. Newton's method falls from
// x = 1 to a root above 0.72.
template <class Real>
M1RAD_HD inline SharedPressure<Real> shared_pressure(double a_rad, const Real& rho, const Real& p) {
  constexpr int steps_to_round_off = 6;
  const Real of_gas = p / rho;
  const Real of_radiation = sqrt(sqrt(3 * p)) * constant<Real>(1 / sqrt(sqrt(a_rad)));
  const Real a = min(of_gas, of_radiation) / of_gas;
  const Real b = square(square(min(of_gas, of_radiation) / of_radiation));
  Real x(1);
  for (int step = 0; step < steps_to_round_off; ++step)
    x = (1 + 3 * b * square(square(x))) / (a + 4 * b * x * square(x));
  return {p * a * x, p * b * square(square(x))};
}

}  // namespace m1rad::detail

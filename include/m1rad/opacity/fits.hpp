// What the fits to means over frequency share.
#pragma once

#include "m1rad/opacity/law.hpp"

namespace m1rad::detail {

// first + second x + third x^2 + ...
template <class Real, class... Rest>
M1RAD_HD inline Real polynomial(const Real& x, double first, double second, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return static_cast<Scalar<Real>>(first) + static_cast<Scalar<Real>>(second) * x;
  } else {
    return static_cast<Scalar<Real>>(first) + x * polynomial(x, second, rest...);
  }
}

// Means grow as T_colour^-2, so this floor keeps them finite at Ehat = 0. For a float, about 0.1 K.
template <class Real>
M1RAD_HD inline Real floored_colour(const Real& T_colour) {
  return max(T_colour, constant<Real>(is_single<Real> ? 1e-14 : 1e-50));
}

}  // namespace m1rad::detail

// An opaque blob in thin gas, and the beam that shines on it: what the two shadow problems of
// Sadowski et al. (2013), section 4.5, share. The gas is at 1e7 K throughout, and kappa = chi =
// rho.
#pragma once

#include <cmath>

#include "m1rad/core/units.hpp"
#include "m1rad/solver/point.hpp"

namespace problems::blob {

inline const double T0 = 1e7 * m1rad::Units{}.kelvin();
inline const double a_rad = 4 * 5.035e-46 / std::pow(m1rad::Units{}.kelvin(), 4);
inline const double beam_energy = a_rad * std::pow(100 * T0, 4);
inline constexpr m1rad::IdealGas gas{1.4};

// Gas at rest, in equilibrium with its radiation.
inline m1rad::State unlit(const m1rad::Point& at) {
  const double rho =
      1e-4 + (1e3 - 1e-4) * std::exp(-(at.x.x * at.x.x + at.x.y * at.x.y) / (0.22 * 0.22));
  return {rho, rho * T0, {}, a_rad * std::pow(T0, 4)};
}

// The same gas under the beam, which descends by `slope` for each unit of x.
inline m1rad::State lit(const m1rad::Point& at, double slope) {
  m1rad::State state = unlit(at);
  const double Fx = 0.99999 * beam_energy / std::hypot(1, slope);
  state.Ehat = beam_energy;
  state.Fhat = {Fx, -slope * Fx, 0};
  return state;
}

}  // namespace problems::blob

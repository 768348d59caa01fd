// Primitive recovery (conserved-to-primitive inversion) for the gas (Sadowski et al. 2013, 3.4).
#pragma once

#include "m1rad/gas/ideal_gas.hpp"

namespace m1rad::detail {

template <class Real>
struct GasInversion {
  GasState<Real> gas;
  Mask<Real> solved;  // where it is not set, `gas` means nothing
};

// (tau + D)^2 - D^2 - S.S over (tau + D)^2: positive exactly when a state with p > 0 exists.
template <class Real>
M1RAD_HD inline Real thermal_margin(const GasConserved<Real>& U) {
  const Real scale = 1 / (U.energy + U.mass);
  return (scale * U.energy) * (1 + scale * U.mass) - norm2(scale * U.momentum);
}

// Newton's method on the pressure. With Q = tau + D + p = w W^2 and v = S/Q,
//   f(p) = tau - v.v (Q - D/(1 + 1/W)) - p/(gamma-1) = 0,
// and f decreases. Iterates stay in [0, (gamma-1) tau], which brackets the root. A converged lane
// is frozen, so no result depends on other lanes. Any guess will do.
template <class Real>
M1RAD_HD inline GasInversion<Real> inverted(const IdealGas& eos, const GasConserved<Real>& U,
                                            const Real& pressure_guess) {
  constexpr int most_iterations = 60;
  const Real zero(0);
  const Mask<Real> valid = U.mass > zero && U.energy > zero && thermal_margin(U) > zero;
  const Real highest = constant<Real>(eos.gamma - 1) * U.energy;
  const Real capacity = internal_energy(eos, Real(1));
  const Real tolerance = sqrt(epsilon<Real>()) / 8;
  Real p = select(pressure_guess > zero && pressure_guess < highest, pressure_guess, highest);
  Mask<Real> done = !valid;
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const Real Q = U.energy + U.mass + p;
    const Real scale = 1 / Q;
    const Real v2 = norm2(scale * U.momentum);
    const Real root = sqrt(1 - v2);
    const Real f = U.energy - v2 * (Q - U.mass / (1 + root)) - capacity * p;
    const Real step = f * root / (capacity * root - v2 * (root - U.mass * scale));
    const Real next = min(max(p + step, p / 1024), highest);
    const Mask<Real> small =
        abs(step) <= tolerance * next || abs(f) <= 4 * epsilon<Real>() * U.energy;
    p = select(done, p, next);
    done = done || small;
  }
  Vec3<Real> v = (1 / (U.energy + U.mass + p)) * U.momentum;
  const Real root = sqrt(1 - norm2(v));
  return {{U.mass * root, p, (1 / root) * v}, valid && done && root > zero};
}

}  // namespace m1rad::detail

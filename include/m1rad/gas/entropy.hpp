// The entropy equation of the entropy (dual-energy) switch, for gas whose internal energy is below
// the truncation error of its kinetic energy. We evolve s = p^(1/gamma), not eq. 61 of Sadowski et
// al. 2013: it needs no unit of pressure, and mixes across a contact at constant pressure.
#pragma once

#include "m1rad/core/power.hpp"
#include "m1rad/gas/inversion.hpp"

namespace m1rad::detail {

// s = p^(1/gamma), which obeys (s u^mu);mu = 0.
template <class Real>
M1RAD_HD inline Real entropy_density(const IdealGas& eos, const Real& p) {
  return power(p, 1 / eos.gamma);
}

// Primitive recovery from D, S and the conserved entropy s W. A trial specific enthalpy h gives
// u = S/(D h), p = s^gamma, and so a new h'. Newton's method on h' = h has dh'/dh = c_s^2 v^2 < 1.
// For p << rho, any fair `guess` of p/rho converges in one step.
template <class Real>
M1RAD_HD inline GasInversion<Real> inverted_by_entropy(const IdealGas& eos,
                                                       const GasConserved<Real>& U,
                                                       const Real& entropy, const Real& guess) {
  constexpr int most_iterations = 60;
  const Mask<Real> valid = U.mass > Real(0) && entropy > Real(0);
  const Real gamma = constant<Real>(eos.gamma);
  const Real capacity = 1 + internal_energy(eos, Real(1));
  const Real per_mass = 1 / U.mass;
  const Real S2 = norm2(per_mass * U.momentum);
  Real h = 1 + capacity * guess;
  Real T = guess;
  Mask<Real> done = !valid;
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const Real inertia2 = h * h + S2;
    const Real W = sqrt(inertia2) / h;
    const Real trial = power(entropy / W, eos.gamma) * W * per_mass;
    const Real own = 1 + capacity * trial;
    const Real v2 = S2 / inertia2;
    const Real change = own * (own - h) / (h * (own - gamma * trial * v2));  // of ln h
    T = select(done, T, trial * (1 + (gamma - 1) * v2 * change));
    h = select(done, h, max(h * min(max(1 + change, constant<Real>(0.125)), Real(8)), Real(1)));
    done = done || square(change) * max(v2, 1024 * sqrt(epsilon<Real>())) <= 4096 * epsilon<Real>();
  }
  Vec3<Real> u = (per_mass / (1 + capacity * T)) * U.momentum;
  const Real rho = U.mass / lorentz_factor(u);
  return {{rho, rho * T, u}, valid && done && rho * T > Real(0)};
}

}  // namespace m1rad::detail

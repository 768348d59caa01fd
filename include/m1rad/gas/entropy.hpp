// The entropy equation, for gas whose heat is lost in the truncation error of its kinetic energy.
// In place of the paper's rho log(p/rho^gamma) we carry s = p^(1/gamma). Smooth flow conserves
// either, but s needs no unit of pressure and mixes across a contact at constant pressure.
#pragma once

#include "m1rad/gas/inversion.hpp"

namespace m1rad::detail {

// s = p^(1/gamma), which obeys (s u^mu);mu = 0.
template <class Real>
M1RAD_HD inline Real entropy_density(const IdealGas& eos, const Real& p) {
  return exp(constant<Real>(1 / eos.gamma) * log(p));
}

// The gas state from D, S and the conserved entropy s W, without the energy.
// Newton's method on y = ln W for   1 + S.S/(D h)^2 = W^2,   h - 1 = (h0 - 1) W^(1-gamma),
// where h0 is the specific enthalpy at W = 1. It starts from the W that h0 gives, a lower bound.
template <class Real>
M1RAD_HD inline GasInversion<Real> inverted_by_entropy(const IdealGas& eos,
                                                       const GasConserved<Real>& U,
                                                       const Real& entropy) {
  constexpr int most_iterations = 60;
  const Mask<Real> valid = U.mass > Real(0) && entropy > Real(0);
  const Real index = constant<Real>(eos.gamma - 1);
  const Real rest_T = exp(constant<Real>(eos.gamma) * log(entropy)) / U.mass;
  const Real capacity = 1 + internal_energy(eos, Real(1));
  const Vec3<Real> specific = (1 / U.mass) * U.momentum;
  Real y = log(1 + norm2(specific) / square(1 + capacity * rest_T)) / 2;
  Real T = rest_T * exp(-index * y);
  Mask<Real> done = !valid;
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const Real h = 1 + capacity * T;
    const Real u2 = norm2(specific) / (h * h);
    const Real slope = 1 - index * u2 * (h - 1) / ((1 + u2) * h);
    const Real step = select(done, Real(0), min((log(1 + u2) / 2 - y) / slope, Real(1)));
    y = y + step;
    T = T * exp(-index * step);
    done = done || abs(step) <= sqrt(epsilon<Real>());
  }
  const Vec3<Real> u = (1 / (1 + capacity * T)) * specific;
  const Real rho = U.mass / lorentz_factor(u);
  return {{rho, rho * T, u}, valid && done && rho * T > Real(0)};
}

}  // namespace m1rad::detail

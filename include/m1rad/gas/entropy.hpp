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

// (1 + x)^a, by the binomial series where that ends below the round-off.
template <class Real>
M1RAD_HD inline Real power_of_one_plus(const Real& x, double a) {
  const auto term = [&](int n) { return constant<Real>((a + 1 - n) / n) * x; };
  const Real near =
      (1 + term(1)) + (term(1) * term(2)) * ((1 + term(3)) + (term(3) * term(4)) * (1 + term(5)));
  const Mask<Real> far = abs(x) > constant<Real>(0x1p-8);
  return any(far) ? select(far, power(1 + x, a), near) : near;
}

// Primitive recovery from D, S and the conserved entropy s W. The root is that of (z/W)^2 - h^2,
// with p = s^gamma. So T goes as W^(1 - gamma), h is largest at rest, and z.z <= h.h + r.r.
template <class Real, class Field = NoField>
M1RAD_HD inline GasInversion<Real> inverted_by_entropy(const IdealGas& eos,
                                                       const GasConserved<Real>& U,
                                                       const Real& entropy,
                                                       const GasState<Real>& guess,
                                                       const Field& B = {}) {
  const Real capacity = 1 + internal_energy(eos, Real(1));
  const Real per_mass = 1 / U.mass;
  const SplitMomentum<Real> r(per_mass * U.momentum, vector_of<Real>(B), per_mass);
  const Real boost = 1 + select(norm2(guess.u) < 1 / epsilon<Real>(), norm2(guess.u), Real(0));
  const Real W = sqrt(boost);
  const Real T_at_W = power(entropy / W, eos.gamma) * (W * per_mass);
  Real z, T;  // after the latest step
  const auto newton_trial = [&](const Real& x) {
    TrialSpeed<Real> at = r.speed(x);
    const Mask<Real> slower = at.v2 < Real(1);
    const Real slack = 1 - at.v2;
    const Real trial =
        select(slower, T_at_W * power_of_one_plus(slack * boost - 1, (eos.gamma - 1) / 2), Real(0));
    const Real warming = select(
        slower, constant<Real>(eos.gamma - 1) * (at.braking / slack) * trial, Real(0));  // dT/dz
    const Real h = 1 + capacity * trial;
    const Real excess = x * x * slack - h * h;
    const Real step = excess / (2 * (h * capacity * warming - x * (1 - at.hold)));
    z = x + step, T = trial + warming * step;
    const Mask<Real> small = square(step) <= 4096 * epsilon<Real>() * square(x * slack) ||
                             abs(step) <= 4 * epsilon<Real>() * x;
    return NewtonTrial<Real>{excess > Real(0), slower && small, Mask<Real>(false), step};
  };
  const Real hottest = 1 + capacity * T_at_W * W;
  Real start = (1 + capacity * guess.p / guess.rho) * W;
  const Mask<Real> converged =
      converge(start, Real(1), 2 * sqrt(hottest * hottest + norm2(per_mass * U.momentum)),
               U.mass > Real(0) && entropy > Real(0), exhaustive_iterations, newton_trial);
  Vec3<Real> u = (z / (1 + capacity * T)) * r.velocity(z);
  const Real rho = U.mass / lorentz_factor(u);
  return {{rho, rho * T, u}, converged && rho * T > Real(0)};
}

}  // namespace m1rad::detail

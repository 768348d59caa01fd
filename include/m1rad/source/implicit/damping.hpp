// Damping of long Newton steps in the implicit solve.
#pragma once

#include "m1rad/source/implicit/equations.hpp"

namespace m1rad::detail {

// The gas's energy equation is roughly   cv T + f (a_rad T^4 - K) = const,   f = ka/(1 + ka) ~ T^n.
template <class Real>
struct Balance {
  Real heat, f, n, emission, K;
};

// Its terms, from (ka, kx) and their derivatives in h, with per_log_T = dh / d ln T.
template <class Real>
M1RAD_HD inline Balance<Real> balance_of(const Opacities<Dual<Real, 3>>& k, const Real& heat,
                                         const Real& per_log_T, const Real& emission,
                                         const Real& K) {
  const Real ka = k.absorption.value;
  const Real scale = 1 / (1 + ka);
  return {heat, ka * scale, k.absorption.slope[2] * per_log_T * scale / max(ka, tiny<Real>()),
          emission, K};
}

// A Coupling has no one leading power, so its steps are taken in T.
template <class Real>
M1RAD_HD inline Balance<Real> balance_of(const Coupling<Dual<Real, 3>>& /*k*/, const Real& heat,
                                         const Real& /*per_log_T*/, const Real& emission,
                                         const Real& K) {
  return {heat, Real(0), Real(0), emission, K};
}

// The m for which it is locally linear in T^m: 1, 4 or n if cv T, emission or absorption dominates.
template <class Real>
M1RAD_HD inline Real leading_power(const Balance<Real>& b) {
  const Real absorbed = b.n * b.f * (b.emission - b.K);
  const Real slope = b.heat + absorbed + 4 * b.f * b.emission;
  const Real curvature = b.heat + b.n * absorbed + (16 + 8 * b.n) * b.f * b.emission;
  const Real m = min(max(curvature / slope, Real(-4)), Real(4));
  return select(slope > b.heat / 2 && abs(m) > constant<Real>(0.01), m, Real(1));
}

// The factor on T of a step dT/T, if it is taken in T^m: (1 + m dT/T)^(1/m), and at least 1/16.
template <class Real>
M1RAD_HD inline Real temperature_factor(const Real& relative_step, const Balance<Real>& balance) {
  const Mask<Real> long_step = abs(relative_step) > constant<Real>(0.1);
  if (!any(long_step)) return 1 + relative_step;
  const Real m = leading_power(balance);
  const Real ln_base = log(max(1 + m * relative_step, constant<Real>(1e-3)));
  const Real most = log(1 + abs(relative_step)) + 2;
  return select(long_step, max(exp(min(ln_base / m, most)), constant<Real>(1.0 / 16)),
                1 + relative_step);
}

// The fraction of a step dJ that keeps J' >= J/16, since T_colour needs J > 0.
template <class Real>
M1RAD_HD inline Real positive_energy_fraction(const Real& dJ, const Real& J) {
  const Real most = constant<Real>(15.0 / 16) * J;
  return select(-dJ > most, most / -dJ, Real(1));
}

// The unknowns after a step in (zeta, psi) and a factor on T. The step is clipped to keep
// 0 <= zeta <= 1, and to d psi >= -(15/16) |psi| - T, which protects the inertia h + psi.
template <class Real>
M1RAD_HD inline Unknowns<Real> after_damped_step(const Unknowns<Real>& x, const Vec3<Real>& step,
                                                 const Real& factor) {
  const Real most = constant<Real>(15.0 / 16);
  const Real dzeta = min(max(step.x, -most * x.zeta), most * x.kept);
  return {x.kept - dzeta, x.zeta + dzeta, x.psi + max(step.y, -most * abs(x.psi) - x.T),
          factor * x.T};
}

}  // namespace m1rad::detail

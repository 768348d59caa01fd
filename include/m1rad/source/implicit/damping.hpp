// What is made of a Newton step that is too long to trust.
#pragma once

#include "m1rad/source/implicit/equations.hpp"

namespace m1rad::detail {

// The gas's balance is roughly   cv T + f (a_rad T^4 - K) = constant,   f = ka/(1 + ka) ~ T^n.
template <class Real>
struct Balance {
  Real heat, f, n, emission, K;
};

// That of depths with their slopes in h = `per_log_T` ln T.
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

// The m for which that balance is locally linear in T^m: 1 if the gas's heat leads, 4 if emission
// does, and n if absorption does.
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

// The share of a step dJ that leaves a sixteenth of J. Light without energy has no colour.
template <class Real>
M1RAD_HD inline Real share_that_leaves_light(const Real& dJ, const Real& J) {
  const Real most = constant<Real>(15.0 / 16) * J;
  return select(-dJ > most, most / -dJ, Real(1));
}

// The unknowns after a step in (taken, returned), cut short where it would leave 0 <= taken <= 1
// or remove much of the inertia, and a factor on T.
template <class Real>
M1RAD_HD inline Unknowns<Real> after_damped_step(const Unknowns<Real>& x, const Vec3<Real>& step,
                                                 const Real& factor) {
  const Real most = constant<Real>(15.0 / 16);
  const Real dtaken = min(max(step.x, -most * x.taken), most * x.kept);
  return {x.kept - dtaken, x.taken + dtaken,
          x.returned + max(step.y, -most * abs(x.returned) - x.T), factor * x.T};
}

}  // namespace m1rad::detail

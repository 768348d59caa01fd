// Primitive recovery (conserved-to-primitive inversion; Mignone & McKinney 2007), with or without a
// field. Per unit of D, q = tau/D, r = S/D and sigma = B.B/D. The unknown is y = z - 1, z = h W.
#pragma once

#include "m1rad/gas/magnetised.hpp"

namespace m1rad::detail {

template <class Real>
struct GasInversion {
  GasState<Real> gas;
  Mask<Real> solved;  // where it is not set, `gas` means nothing
};

// The velocity at a trial z: r/z along the field, and r/(z + sigma) across it.
template <class Real>
struct TrialSpeed {
  Real v2, root;  // v.v, and 1/W if that is below 1
  Real electric;  // sigma v_across^2
  Real hold;      // electric / (z + sigma)
  Real braking;   // -(d v.v / dz) / 2
};

template <class Real>
class SplitMomentum {
 public:
  M1RAD_HD SplitMomentum(const Vec3<Real>& r, const Vec3<Real>& B, const Real& per_mass)
      : sigma(per_mass * norm2(B)),
        along_((inner(r, B) / max(norm2(B), tiny<Real>())) * B),
        across_(r - along_) {}

  M1RAD_HD TrialSpeed<Real> speed(const Real& z) const {
    const Real a = 1 / z;
    const Real b = 1 / (z + sigma);
    const Real along = norm2(along_) * a * a;
    const Real across = norm2(across_) * b * b;
    return {along + across, sqrt(max(1 - (along + across), tiny<Real>())), sigma * across,
            sigma * across * b, along * a + across * b};
  }

  M1RAD_HD Vec3<Real> velocity(const Real& z) const {
    return (1 / z) * along_ + (1 / (z + sigma)) * across_;
  }

  Real sigma;

 private:
  Vec3<Real> along_, across_;
};

// At a trial value: whether it is above the root, has converged, or shows that there is no root.
template <class Real>
struct NewtonTrial {
  Mask<Real> above, converged, has_no_root;
  Real step;  // Newton's
};

// Newton's method on x, safeguarded by bisection. Returns the converged lanes. Those are frozen, so
// the last trial has their last step, which the caller applies to first order.
template <class Real, class VerdictOn>
M1RAD_HD inline Mask<Real> converge(Real& x, Real low, Real high, const Mask<Real>& valid,
                                    int most_iterations, const VerdictOn& newton_trial) {
  x = select(x > low && x < high, x, high);
  for (int i = 1;; ++i) {
    NewtonTrial<Real> at = newton_trial(x);
    const Mask<Real> busy = valid && !at.converged && !at.has_no_root;
    if (i == most_iterations || !any(busy)) return valid && at.converged;
    low = select(at.above, low, x), high = select(at.above, x, high);
    const Real next = x + at.step;
    x = select(busy, select(next > low && next < high, next, (low + high) / 2), x);
  }
}

// Enough bisections for any bracket of doubles that a physical state gives.
inline constexpr int exhaustive_iterations = 200;

// With k = (gamma - 1)/gamma, p/D = k (y - (W - 1)) / W^2 and the root is that of
//   y - p/D + sigma v_across^2 / 2 - q,
// which lies in [0, gamma q], and rises with y wherever v < 1. A pack stops after a few steps, and
// its unsolved lanes are tried again one by one. Any guess will do.
template <class Real, class Field = NoField>
M1RAD_HD inline GasInversion<Real> inverted(const IdealGas& eos, const GasConserved<Real>& U,
                                            const GasState<Real>& guess, const Field& field = {}) {
  const Vec3<Real> B = vector_of<Real>(field);
  const Real zero(0);
  const Real k = constant<Real>(1 - 1 / eos.gamma);
  const Real per_mass = 1 / U.mass;
  const Real q = per_mass * U.energy;
  const SplitMomentum<Real> r(per_mass * U.momentum, B, per_mass);
  Real z, p, root;  // after the latest step
  const auto newton_trial = [&](const Real& y) {
    TrialSpeed<Real> at = r.speed(1 + y);
    const Real pressure = k * at.root * (y * at.root - at.v2 / (1 + at.root));
    const Real excess = (y - q) - pressure + at.electric / 2;
    const Real slowing = at.braking / at.root;                               // d(1/W)/dz
    const Real rise = k * (1 - at.v2 + 2 * (1 + y) * at.braking - slowing);  // of the pressure
    const Real step = excess / (rise + at.hold - 1);
    z = 1 + (y + step), p = pressure + rise * step, root = at.root + slowing * step;
    const Mask<Real> slower = at.v2 < Real(1);
    const Mask<Real> above = slower && excess > zero;
    const Mask<Real> small = abs(step) <= sqrt(epsilon<Real>()) / 8 * (1 - at.v2) * y ||
                             abs(excess) <= 4 * epsilon<Real>() * (q + y);
    return NewtonTrial<Real>{above, slower && small, above && pressure <= zero,
                             select(slower, step, zero)};
  };
  Real y = q + per_mass * (guess.p - norm2(cross(guess.u, B)) / (2 + 2 * norm2(guess.u)));
  const Mask<Real> converged =
      converge(y, zero, 2 * constant<Real>(eos.gamma) * q, U.mass > zero && q > zero,
               std::is_floating_point_v<Real> ? exhaustive_iterations : 12, newton_trial);
  return {{U.mass * root, U.mass * p, (1 / root) * r.velocity(z)},
          converged && root > zero && p > zero};
}

}  // namespace m1rad::detail

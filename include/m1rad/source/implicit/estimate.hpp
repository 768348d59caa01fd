// The initial guess for Newton's method in the implicit solve, from any earlier state of the gas.
#pragma once

#include "m1rad/source/implicit/equations.hpp"

namespace m1rad::detail {

// One of Halley's steps toward the root of   cv T + b T^4 = total,   which cubes a small error.
// A T that is far off is first replaced by ((cv/total)^4 + b/total)^(-1/4), within 16% of the root.
template <class Real>
M1RAD_HD inline Real balanced_temperature(const Real& cv, const Real& b, const Real& total,
                                          Real T) {
  Real emitted = planck_energy(b, T);
  const Mask<Real> far = abs(cv * T + emitted - total) > total / 4 && total > Real(0);
  if (any(far)) {
    const Real hottest = total / cv;
    const Real cooled = hottest / sqrt(sqrt(1 + planck_energy(b, hottest) / total));
    T = select(far, cooled, T);
    emitted = planck_energy(b, T);
  }
  const Real excess = cv * T + emitted - total;
  const Real slope = cv * T + 4 * emitted;
  return T - T * excess * slope / (square(slope) - 6 * excess * emitted);
}

// The unknowns at fixed u, with the opacities at T_before and nearly isotropic radiation, which
// leaves a quartic in T. With damping = W + kx and drift = E - W K0,
//   damping u.H = drift - u.u J/3,   (capacity + ka damping) J = K + damping ka a_rad T^4,
// where capacity = W damping - u.u/3 and K = K0 damping - drift.
template <class Opacity, class Real, class Field>
M1RAD_HD inline Unknowns<Real> estimated(const Medium<Opacity>& medium,
                                         const OldCell<Real, Field>& given, const Vec3<Real>& u,
                                         const Real& T_before) {
  TrialVelocity<Real> m = trial_at(given, u);
  const Real third = constant<Real>(1.0 / 3);
  const Real cv = internal_energy(medium.gas, Real(1));
  const Real drift = given.radiation.energy - m.W * m.K0;
  const Real J_before = (m.W * m.K0 - drift) / (1 + 2 * third * norm2(u));
  const Real J_known = select(J_before > Real(0), J_before, planck_energy(given.a_rad, T_before));
  // T_colour goes as J/doppler, which is K0 both in a beam and in isotropic radiation.
  const Real doppler = select(min(J_before, m.K0) > Real(0), J_before / m.K0, m.per_W);
  Coupling<Real> k = coupling_of(depths(
      medium, given,
      TrialState<Real>{m.per_W, T_before, J_known, trial_field(given.field, u).b2, doppler}));

  const Real damping = m.W + k.extinction;
  const Real capacity = m.W * damping - third * norm2(u);
  const Real K = m.K0 * damping - drift;
  const Real per_capacity = 1 / (capacity + k.absorption * damping);
  const Real absorbed = k.absorption * per_capacity;
  const Real total = m.C + absorbed * K;
  const Real emitting = k.emission * per_capacity;
  Real upscattering_rate(0);  // per unit of T
  if constexpr (has_coupling<Opacity>)
    upscattering_rate = per_capacity * k.recoil * J_known / T_before;
  const Real T = select(total > Real(0),
                        balanced_temperature(cv + capacity * upscattering_rate,
                                             emitting * (capacity * given.a_rad), total, T_before),
                        T_before);
  const Real emitted = emitting * planck_energy(given.a_rad, T) + upscattering_rate * T;
  const Real J = per_capacity * K + damping * emitted;
  // projected = (J + p)/doppler = W (J + p) + u.H,   psi = kept (kx (J + p) - q)
  const Real depth = (4 * third * k.extinction) * J;
  const Real along =
      (1 / damping) * drift + (4 * third * m.W - (1 / damping) * third * norm2(u)) * J;
  const Real projected = min(max(along, (2 * third * m.per_W) * J), (8 * third * m.W) * J);
  const Real scale = 1 / (projected + depth);
  const Real kept = projected * scale;
  const Real zeta = depth * scale;
  return {kept, zeta, zeta * projected - kept * (absorbed * K - capacity * emitted), T};
}

}  // namespace m1rad::detail

// The analytic Jacobian of the implicit solve. A gradient is a Vec3 along zeta, psi
// and the specific enthalpy h. u depends on the last two only through h + psi.
#pragma once

#include "m1rad/source/implicit/equations.hpp"

namespace m1rad::detail {

// A gradient, plus multiples of those of zeta and psi.
template <class Real>
M1RAD_HD inline Vec3<Real> with_own(const Vec3<Real>& gradient, const Real& zeta, const Real& psi) {
  return {gradient.x + zeta, gradient.y + psi, gradient.z};
}

template <class Real>
struct VelocitySlopes {
  Vec3<Real> u_by_zeta, u_by_inertia;
  Vec3<Real> W, K0, C;
};

// The momentum equation changes by F d(zeta) - u d(h + psi). Then, with v = u/W,
//   dW = v.du,   dK0 = E dW - F.du,   dC = (tau + 1) dW - S.du,
// where the field's own part of tau and S is left out.
template <class Real, class Field>
M1RAD_HD inline VelocitySlopes<Real> slopes_of(const OldCell<Real, Field>& given,
                                               const Real& inverse_inertia,
                                               const TrialVelocity<Real>& m) {
  const auto response = [&](const Vec3<Real>& push) {
    return velocity_change(given.field, inverse_inertia, m.u, m.per_W, push);
  };
  Vec3<Real> by_zeta = response(given.radiation.momentum);
  Vec3<Real> by_inertia = -response(m.u);
  const auto along = [&](const Vec3<Real>& a) {
    return Vec3<Real>{inner(a, by_zeta), inner(a, by_inertia), inner(a, by_inertia)};
  };
  FourMomentum<Real> gas = given.gas - row_of_field(given.field, m.u, m.W);
  Vec3<Real> dW = m.per_W * along(m.u);
  return {by_zeta, by_inertia, dW, given.radiation.energy * dW - along(given.radiation.momentum),
          (gas.energy + 1) * dW - along(gas.momentum)};
}

template <class Real>
struct RadiationSlopes {
  Vec3<Real> p, J, doppler;
};

// M1, with Q = E' + p, from
//   Q^2 - F'.F' = 4 p Q,   Q = kept (E + p) + psi W,   F' = kept F + psi u,
//   projected = Q doppler = kept (K0 + W p) + psi,   J = Q doppler^2 - p.
template <class Real>
M1RAD_HD inline RadiationSlopes<Real> slopes_of(M1 /*closure*/, const FourMomentum<Real>& old,
                                                const Unknowns<Real>& x,
                                                const TrialVelocity<Real>& m,
                                                const VelocitySlopes<Real>& d,
                                                const TrialRadiation<Real>& rad) {
  const Real& p = rad.p;
  const Real M = m.K0 + m.W * p;
  const Real projected = x.kept * M + x.psi;
  const Real Q = x.kept * (old.energy + p) + x.psi * m.W;
  const Real by_zeta = x.kept * norm2(old.momentum) + x.psi * inner(m.u, old.momentum) -
                       (Q - 2 * p) * (old.energy + p);
  Vec3<Real> dp =
      rad.compliance * with_own((x.psi * x.kept) * d.K0 - (x.psi * (1 + x.zeta) * p) * d.W, by_zeta,
                                projected - 2 * p * m.W);
  Vec3<Real> dprojected = with_own(x.kept * (d.K0 + p * d.W + m.W * dp), -M, Real(1));
  Vec3<Real> dQ = with_own(x.kept * dp + x.psi * d.W, -(old.energy + p), m.W);
  Vec3<Real> Q_ddoppler = dprojected - rad.doppler * dQ;
  return {dp, rad.doppler * (dprojected + Q_ddoppler) - dp, rad.per_enthalpy * Q_ddoppler};
}

// Eddington: the derivative of p in trial_radiation.
template <class Real>
M1RAD_HD inline RadiationSlopes<Real> slopes_of(
    Eddington /*closure*/, const FourMomentum<Real>& old, const Unknowns<Real>& x,
    const TrialVelocity<Real>& m, const VelocitySlopes<Real>& d, const TrialRadiation<Real>& rad) {
  const Real by_W = x.psi + 2 * x.kept * m.K0 - 4 * rad.p * m.W * (1 + x.zeta);
  const Real by_zeta = old.energy - 2 * m.W * m.K0 - rad.p * (2 * square(m.W) - 1);
  Vec3<Real> dp = rad.compliance * with_own(by_W * d.W + (2 * x.kept * m.W) * d.K0, by_zeta, m.W);
  return {dp, Real(3) * dp, -square(m.per_W) * d.W};
}

template <class Real>
struct Linear {
  Real value;
  Vec3<Real> slope;
  M1RAD_RECORD(value, slope)
};

template <class Real>
M1RAD_HD inline Dual<Real, 3> as_dual(const Linear<Real>& a) {
  Dual<Real, 3> result(a.value);
  result.slope[0] = a.slope.x, result.slope[1] = a.slope.y, result.slope[2] = a.slope.z;
  return result;
}

template <class Real>
M1RAD_HD inline Linear<Real> as_linear(const Dual<Real, 3>& a) {
  return {a.value, {a.slope[0], a.slope[1], a.slope[2]}};
}

// A trial state with its gradients, for which the law is called with dual numbers.
template <class Real, class Field>
M1RAD_HD inline TrialState<Dual<Real, 3>> varied_state(const Field& field, const Linear<Real>& T,
                                                       const TrialVelocity<Real>& m,
                                                       const VelocitySlopes<Real>& dm,
                                                       const TrialRadiation<Real>& rad,
                                                       const RadiationSlopes<Real>& dl) {
  TrialField<Real> b = trial_field(field, m.u);
  const Real by_inertia = inner(b.by_u, dm.u_by_inertia);
  return {as_dual<Real>({m.per_W, -square(m.per_W) * dm.W}), as_dual(T),
          as_dual<Real>({rad.J, dl.J}),
          as_dual<Real>({b.b2, {inner(b.by_u, dm.u_by_zeta), by_inertia, by_inertia}}),
          as_dual<Real>({rad.doppler, dl.doppler})};
}

}  // namespace m1rad::detail

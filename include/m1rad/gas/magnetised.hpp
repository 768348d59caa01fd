// Ideal MHD, with the normal observer's field B. Where a function takes B beside (tau, S), S
// includes the field's momentum, and tau its energy less B^2/2.
#pragma once

#include "m1rad/gas/ideal_gas.hpp"

namespace m1rad::detail {

// Stands for B = 0 at compile time. Otherwise the field is a Vec3<Real>, with pressure b^2/2.
struct NoField {};

template <class Real, class Field>
M1RAD_HD inline Vec3<Real> vector_of(const Field& B) {
  if constexpr (is_record<Field>) return B;
  return {Real(0), Real(0), Real(0)};
}

// b^2 = (B.B + (u.B)^2) / W^2, in the fluid frame.
template <class Real>
M1RAD_HD inline Real comoving_field2(const Vec3<Real>& B, const Vec3<Real>& u) {
  return (norm2(B) + square(inner(u, B))) / (1 + norm2(u));
}

// T^{mu nu} = b^2 u^mu u^nu + b^2/2 g^{mu nu} - b^mu b^nu, with b^t = u.B and b = (B + b^t u)/W
// (Gammie, McKinney & Toth 2003).
template <class Real>
M1RAD_HD inline Stress<Real> field_stress(const Vec3<Real>& B, const Vec3<Real>& u, const Real& W) {
  const Real per_W = 1 / W;
  const Real bt = inner(u, B);
  const Real b2 = (norm2(B) + bt * bt) * square(per_W);
  Vec3<Real> b = per_W * (B + bt * u);
  Vec3<Real> carried = sqrt(b2) * u;
  return {{norm2(B) - b2 / 2, per_W * (norm2(B) * u - bt * B)}, carried - b, carried + b, b2 / 2};
}

// The field's part of (tau, S): (e.e/2, B x e), where e = v x B is minus the electric field.
template <class Real>
M1RAD_HD inline FourMomentum<Real> field_row(const Vec3<Real>& B, const Vec3<Real>& u,
                                             const Real& W) {
  Vec3<Real> e = (1 / W) * cross(u, B);
  return {norm2(e) / 2, cross(B, e)};
}

// (D, tau, S) of gas and field.
template <class Real, class Field>
M1RAD_HD inline GasConserved<Real> conserved(const IdealGas& eos, const GasState<Real>& gas,
                                             const Real& W, const Field& B) {
  if (!is_record<Field>) return conserved(eos, gas, W);
  FourMomentum<Real> row = field_row(vector_of<Real>(B), gas.u, W);
  return conserved(eos, gas, W) + GasConserved<Real>{Real(0), row.energy, row.momentum};
}

// (D, tau - B^2/2, S), from a tau that includes all of the field's energy.
template <class Real, class Field>
M1RAD_HD inline GasConserved<Real> less_static_field(const GasConserved<Real>& U, const Field& B) {
  return {U.mass, U.energy - norm2(vector_of<Real>(B)) / 2, U.momentum};
}

}  // namespace m1rad::detail

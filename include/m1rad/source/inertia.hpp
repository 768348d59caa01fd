// The gas side of the exchange, with and without a magnetic field. Everything is per unit of
// D = rho W, which the exchange leaves alone, as it does B.
#pragma once

#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// B / sqrt(D), as a direction and a square.
template <class Real>
struct Magnetisation {
  Vec3<Real> direction;
  Real sigma;
};

template <class Real>
M1RAD_HD inline NoField magnetisation(NoField /*B*/, const Real& /*per_mass*/) {
  return {};
}

template <class Real>
M1RAD_HD inline Magnetisation<Real> magnetisation(const Vec3<Real>& B, const Real& per_mass) {
  const Real B2 = norm2(B);
  return {(1 / sqrt(max(B2, tiny<Real>()))) * B, B2 * per_mass};
}

// The field's part of (tau, S): (e.e/2, B x e), with the electric field e = v x B.
template <class Real>
M1RAD_HD inline FourMomentum<Real> field_row(NoField /*field*/, const Vec3<Real>& /*u*/,
                                             const Real& /*W*/) {
  return filled<FourMomentum<Real>>(Real(0));
}

template <class Real>
M1RAD_HD inline FourMomentum<Real> field_row(const Magnetisation<Real>& field, const Vec3<Real>& u,
                                             const Real& W) {
  const Vec3<Real> across = (1 / W) * cross(u, field.direction);
  return {field.sigma * norm2(across) / 2, field.sigma * cross(field.direction, across)};
}

// (tau, S) of gas and field: tau = cv T + u.u (gamma cv T + W/(W+1)), over W, and S = h u.
template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> gas_row(const IdealGas& eos, const Field& field, const Real& T,
                                           const Vec3<Real>& u, const Real& W) {
  const Real rho = 1 / W;
  const GasConserved<Real> U = conserved(eos, GasState<Real>{rho, rho * T, u}, W);
  const FourMomentum<Real> row{U.energy, U.momentum};
  if constexpr (std::is_same_v<Field, NoField>) {
    return row;
  } else {
    return row + field_row(field, u, W);
  }
}

// A Newton step in W on 1/sqrt(along/W^2 + across/(W + drag)^2) = 1. The left side is concave and
// increasing, so the steps rise to the root from any W below it.
template <class Real>
M1RAD_HD inline Real lorentz_step(const Real& along, const Real& across, const Real& drag,
                                  const Real& W) {
  const Real a = 1 / W;
  const Real b = 1 / (W + drag);
  const Real sum = along * a * a + across * b * b;
  return sum * (sqrt(sum) - 1) / (along * a * a * a + across * b * b * b);
}

// The root of that equation, to the square root of round-off.
template <class Real>
M1RAD_HD inline Real magnetised_lorentz_factor(const Real& along, const Real& across,
                                               const Real& drag) {
  constexpr int most_iterations = 40;
  Real W = max(sqrt(along), sqrt(along + across) - drag);
  Mask<Real> done = W < Real(0);
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const Real step = select(done, Real(0), lorentz_step(along, across, drag, W));
    W = W + step;
    done = !(abs(step) > sqrt(epsilon<Real>()) * W);
  }
  return W;
}

template <class Real>
M1RAD_HD inline const Real& value_of(const Real& x) {
  return x;
}

template <class Real, int N>
M1RAD_HD inline const Real& value_of(const Dual<Real, N>& x) {
  return x.value;
}

template <class Number, class Real>
M1RAD_HD inline Vec3<Number> promoted(const Vec3<Real>& a) {
  return {Number(a.x), Number(a.y), Number(a.z)};
}

// The u with u + drag B x (u x B)/(B.B W) = free: the field adds inertia across itself.
// The last step is taken in Number, which carries the root's derivatives if it is a dual number.
template <class Number, class Real>
M1RAD_HD inline Vec3<Number> magnetised_velocity(const Vec3<Real>& direction, const Number& drag,
                                                 const Vec3<Number>& free) {
  const Vec3<Number> b = promoted<Number>(direction);
  const Number parallel = inner(free, b);
  const Vec3<Number> normal = free - parallel * b;
  const Number along = 1 + square(parallel);
  const Number across = norm2(normal);
  const Number root(magnetised_lorentz_factor(value_of(along), value_of(across), value_of(drag)));
  const Number W = root + lorentz_step(along, across, drag, root);
  return parallel * b + (W / (W + drag)) * normal;
}

}  // namespace m1rad::detail

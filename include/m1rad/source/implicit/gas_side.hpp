// The gas's terms in the implicit solve, per unit of D = rho W. D and B stay fixed.
#pragma once

#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// In place of a field: u is fixed, tau is the internal energy alone, and S is ignored.
template <class Real>
struct FixedVelocity {
  Vec3<Real> u;
  M1RAD_RECORD(u)
};

template <class Field>
inline constexpr bool has_fixed_velocity = false;

template <class Real>
inline constexpr bool has_fixed_velocity<FixedVelocity<Real>> = true;

template <class Field>
inline constexpr bool is_magnetised = !std::is_same_v<Field, NoField> && !has_fixed_velocity<Field>;

// B / sqrt(D), as a unit vector and sigma = B.B/D.
template <class Real>
struct Magnetisation {
  Vec3<Real> direction;
  Real sigma;
};

template <class Real, class NoVector>
M1RAD_HD inline NoVector magnetisation(const NoVector& field, const Real& /*per_mass*/) {
  return field;
}

template <class Real>
M1RAD_HD inline Magnetisation<Real> magnetisation(const Vec3<Real>& B, const Real& per_mass) {
  const Real squared = norm2(B);
  return {(1 / sqrt(max(squared, tiny<Real>()))) * B, squared * per_mass};
}

template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> row_of_field(const Field& field, const Vec3<Real>& u,
                                                const Real& W) {
  if constexpr (is_magnetised<Field>) return field.sigma * field_row(field.direction, u, W);
  return filled<FourMomentum<Real>>(Real(0));
}

// b^2, and its gradient in u.
template <class Real>
struct TrialField {
  Real b2;
  Vec3<Real> by_u;
};

template <class Real, class Field>
M1RAD_HD inline TrialField<Real> trial_field(const Field& field, const Vec3<Real>& u) {
  if constexpr (is_magnetised<Field>) {
    const Real b2 = field.sigma * comoving_field2(field.direction, u);
    return {b2, (2 / (1 + norm2(u))) *
                    ((field.sigma * inner(u, field.direction)) * field.direction - b2 * u)};
  }
  return {Real(0), filled<Vec3<Real>>(Real(0))};
}

// (tau, S) of gas and field.
template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> gas_row(const IdealGas& eos, const Field& field, const Real& T,
                                           const Vec3<Real>& u, const Real& W) {
  if (has_fixed_velocity<Field>) return {internal_energy(eos, T), filled<Vec3<Real>>(Real(0))};
  GasConserved<Real> U = conserved(eos, GasState<Real>{1 / W, (1 / W) * T, u}, W);
  return FourMomentum<Real>{U.energy, U.momentum} + row_of_field(field, u, W);
}

// The root of along/W^2 + across/(W + drag)^2 = 1, by Newton's method on the left side to the power
// -1/2. That is concave and increasing, so the steps rise to the root from any W below it.
template <class Real>
M1RAD_HD inline Real magnetised_lorentz_factor(const Real& along, const Real& across,
                                               const Real& drag) {
  constexpr int most_iterations = 40;
  Real W = max(sqrt(along + across / square(1 + drag)), sqrt(along + across) - drag);
  Mask<Real> done(false);
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const Real a = along * square(W + drag);
    const Real b = across * square(W);
    const Real step = (a + b) / (a * (W + drag) + b * W) * (sqrt(a + b) - W * (W + drag));
    W = select(done, W, W + step);
    done = done || !(abs(step) > sqrt(epsilon<Real>()) * W);
  }
  return W;
}

// The u that solves (h + psi) u + B x (u x B)/W = momentum.
template <class Real, class Field>
M1RAD_HD inline Vec3<Real> velocity_of(const Field& field, const Real& inverse_inertia,
                                       const Vec3<Real>& momentum) {
  if constexpr (has_fixed_velocity<Field>) return field.u;
  if constexpr (is_magnetised<Field>) {
    const Real parallel = inverse_inertia * inner(momentum, field.direction);
    Vec3<Real> normal = inverse_inertia * momentum - parallel * field.direction;
    const Real drag = inverse_inertia * field.sigma;
    const Real W = magnetised_lorentz_factor(1 + square(parallel), norm2(normal), drag);
    return parallel * field.direction + (W / (W + drag)) * normal;
  }
  return inverse_inertia * momentum;
}

// That equation linearised: du for a change `push` of the momentum. Across the field the inertia is
// h + psi + sigma/W, and `freed` is the term from dW = u.du/W.
template <class Real, class Field>
M1RAD_HD inline Vec3<Real> velocity_change(const Field& field, const Real& inverse_inertia,
                                           const Vec3<Real>& u, const Real& per_W,
                                           const Vec3<Real>& push) {
  if constexpr (is_magnetised<Field>) {
    const Real drag = inverse_inertia * field.sigma * per_W;
    const auto held = [&](const Vec3<Real>& a) {
      return (drag / (1 + drag)) * (a - inner(a, field.direction) * field.direction);
    };
    Vec3<Real> direct = inverse_inertia * (push - held(push));
    Vec3<Real> freed = square(per_W) * held(u);
    return direct + (inner(u, direct) / (1 - inner(u, freed))) * freed;
  }
  return has_fixed_velocity<Field> ? filled<Vec3<Real>>(Real(0)) : inverse_inertia * push;
}

}  // namespace m1rad::detail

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

// B / sqrt(D), as a unit vector and sigma = B.B/D.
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
M1RAD_HD inline FixedVelocity<Real> magnetisation(const FixedVelocity<Real>& pin,
                                                  const Real& /*per_mass*/) {
  return pin;
}

template <class Real>
M1RAD_HD inline Magnetisation<Real> magnetisation(const Vec3<Real>& B, const Real& per_mass) {
  const Real squared = norm2(B);
  return {(1 / sqrt(max(squared, tiny<Real>()))) * B, squared * per_mass};
}

template <class Real>
M1RAD_HD inline FourMomentum<Real> field_row(const Magnetisation<Real>& field, const Vec3<Real>& u,
                                             const Real& W) {
  return field.sigma * field_row(field.direction, u, W);
}

// b^2, and its gradient in u.
template <class Real>
struct TrialField {
  Real b2;
  Vec3<Real> by_u;
};

template <class Real, class Field>
M1RAD_HD inline TrialField<Real> trial_field(const Field& field, const Vec3<Real>& u) {
  if constexpr (std::is_same_v<Field, NoField> || has_fixed_velocity<Field>) {
    return {Real(0), filled<Vec3<Real>>(Real(0))};
  } else {
    const Real b2 = field.sigma * comoving_field2(field.direction, u);
    return {b2, (2 / (1 + norm2(u))) *
                    ((field.sigma * inner(u, field.direction)) * field.direction - b2 * u)};
  }
}

// (tau, S) of gas and field.
template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> gas_row(const IdealGas& eos, const Field& field, const Real& T,
                                           const Vec3<Real>& u, const Real& W) {
  const Real rho = 1 / W;
  GasConserved<Real> U = conserved(eos, GasState<Real>{rho, rho * T, u}, W);
  FourMomentum<Real> row{U.energy, U.momentum};
  if constexpr (std::is_same_v<Field, NoField>) {
    return row;
  } else if constexpr (has_fixed_velocity<Field>) {
    return {internal_energy(eos, T), filled<Vec3<Real>>(Real(0))};
  } else {
    return row + field_row(field, u, W);
  }
}

// (tau, S) less the field's part.
template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> without_field_row(const FourMomentum<Real>& row,
                                                     const Field& field, const Vec3<Real>& u,
                                                     const Real& W) {
  if constexpr (std::is_same_v<Field, NoField> || has_fixed_velocity<Field>) {
    return row;
  } else {
    return row - field_row(field, u, W);
  }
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
template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(NoField /*field*/, const Real& inverse_inertia,
                                       const Vec3<Real>& momentum) {
  return inverse_inertia * momentum;
}

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(const FixedVelocity<Real>& pin,
                                       const Real& /*inverse_inertia*/,
                                       const Vec3<Real>& /*momentum*/) {
  return pin.u;
}

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(const Magnetisation<Real>& field,
                                       const Real& inverse_inertia, const Vec3<Real>& momentum) {
  const Real parallel = inverse_inertia * inner(momentum, field.direction);
  Vec3<Real> normal = inverse_inertia * momentum - parallel * field.direction;
  const Real drag = inverse_inertia * field.sigma;
  const Real W = magnetised_lorentz_factor(1 + square(parallel), norm2(normal), drag);
  return parallel * field.direction + (W / (W + drag)) * normal;
}

// That equation linearised: du for a change `push` of the momentum.
template <class Real>
M1RAD_HD inline Vec3<Real> velocity_change(NoField /*field*/, const Real& inverse_inertia,
                                           const Vec3<Real>& /*u*/, const Real& /*per_W*/,
                                           const Vec3<Real>& push) {
  return inverse_inertia * push;
}

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_change(const FixedVelocity<Real>& /*pin*/,
                                           const Real& /*inverse_inertia*/, const Vec3<Real>& /*u*/,
                                           const Real& /*per_W*/, const Vec3<Real>& /*push*/) {
  return filled<Vec3<Real>>(Real(0));
}

// Across the field the inertia is h + psi + sigma/W. `freed` is the term from dW = u.du/W.
template <class Real>
M1RAD_HD inline Vec3<Real> velocity_change(const Magnetisation<Real>& field,
                                           const Real& inverse_inertia, const Vec3<Real>& u,
                                           const Real& per_W, const Vec3<Real>& push) {
  const Real drag = inverse_inertia * field.sigma * per_W;
  const auto held = [&](const Vec3<Real>& a) {
    return (drag / (1 + drag)) * (a - inner(a, field.direction) * field.direction);
  };
  Vec3<Real> direct = inverse_inertia * (push - held(push));
  Vec3<Real> freed = square(per_W) * held(u);
  return direct + (inner(u, direct) / (1 - inner(u, freed))) * freed;
}

}  // namespace m1rad::detail

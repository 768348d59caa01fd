// The gas side of the exchange, with and without a magnetic field. Everything is per unit of
// D = rho W, which the exchange leaves alone, as it does B.
#pragma once

#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// In place of a field: the gas keeps this velocity. Its energy is then its heat alone, and its
// momentum is ignored.
template <class Real>
struct Pinned {
  using real_type = Real;
  Vec3<Real> u;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.u...);
  }
};

template <class Field>
inline constexpr bool is_pinned = false;

template <class Real>
inline constexpr bool is_pinned<Pinned<Real>> = true;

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
M1RAD_HD inline Pinned<Real> magnetisation(const Pinned<Real>& pin, const Real& /*per_mass*/) {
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
M1RAD_HD inline TrialField<Real> trial_field([[maybe_unused]] const Field& field,
                                             [[maybe_unused]] const Vec3<Real>& u) {
  if constexpr (std::is_same_v<Field, NoField> || is_pinned<Field>) {
    return {Real(0), filled<Vec3<Real>>(Real(0))};
  } else {
    const Real b2 = field.sigma * comoving_field2(field.direction, u);
    return {b2, (2 / (1 + norm2(u))) *
                    ((field.sigma * inner(u, field.direction)) * field.direction - b2 * u)};
  }
}

// (tau, S) of gas and field.
template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> gas_row(const IdealGas& eos, [[maybe_unused]] const Field& field,
                                           const Real& T, const Vec3<Real>& u, const Real& W) {
  const Real rho = 1 / W;
  GasConserved<Real> U = conserved(eos, GasState<Real>{rho, rho * T, u}, W);
  FourMomentum<Real> row{U.energy, U.momentum};
  if constexpr (std::is_same_v<Field, NoField>) {
    return row;
  } else if constexpr (is_pinned<Field>) {
    return {internal_energy(eos, T), filled<Vec3<Real>>(Real(0))};
  } else {
    return row + field_row(field, u, W);
  }
}

// (tau, S) less the field's part.
template <class Real, class Field>
M1RAD_HD inline FourMomentum<Real> without_field_row(const FourMomentum<Real>& row,
                                                     [[maybe_unused]] const Field& field,
                                                     [[maybe_unused]] const Vec3<Real>& u,
                                                     [[maybe_unused]] const Real& W) {
  if constexpr (std::is_same_v<Field, NoField> || is_pinned<Field>) {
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

// The u with u/mobility + B x (u x B)/W = momentum: the field adds inertia across itself.
template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(NoField /*field*/, const Real& mobility,
                                       const Vec3<Real>& momentum) {
  return mobility * momentum;
}

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(const Pinned<Real>& pin, const Real& /*mobility*/,
                                       const Vec3<Real>& /*momentum*/) {
  return pin.u;
}

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(const Magnetisation<Real>& field, const Real& mobility,
                                       const Vec3<Real>& momentum) {
  const Real parallel = mobility * inner(momentum, field.direction);
  Vec3<Real> normal = mobility * momentum - parallel * field.direction;
  const Real drag = mobility * field.sigma;
  const Real W = magnetised_lorentz_factor(1 + square(parallel), norm2(normal), drag);
  return parallel * field.direction + (W / (W + drag)) * normal;
}

// What a small change of that momentum does to u.
template <class Real>
M1RAD_HD inline Vec3<Real> velocity_change(NoField /*field*/, const Real& mobility,
                                           const Vec3<Real>& /*u*/, const Real& /*per_W*/,
                                           const Vec3<Real>& push) {
  return mobility * push;
}

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_change(const Pinned<Real>& /*pin*/, const Real& /*mobility*/,
                                           const Vec3<Real>& /*u*/, const Real& /*per_W*/,
                                           const Vec3<Real>& /*push*/) {
  return filled<Vec3<Real>>(Real(0));
}

// At fixed W the field takes a share of the push across it. A rise of W, u.du/W, weakens its hold.
template <class Real>
M1RAD_HD inline Vec3<Real> velocity_change(const Magnetisation<Real>& field, const Real& mobility,
                                           const Vec3<Real>& u, const Real& per_W,
                                           const Vec3<Real>& push) {
  const Real drag = mobility * field.sigma * per_W;
  const auto held = [&](const Vec3<Real>& a) {
    return (drag / (1 + drag)) * (a - inner(a, field.direction) * field.direction);
  };
  Vec3<Real> direct = mobility * (push - held(push));
  Vec3<Real> freed = square(per_W) * held(u);
  return direct + (inner(u, direct) / (1 - inner(u, freed))) * freed;
}

}  // namespace m1rad::detail

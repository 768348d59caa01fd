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

template <class Real>
M1RAD_HD inline Pinned<Real> magnetisation(const Pinned<Real>& pin, const Real& /*per_mass*/) {
  return pin;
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

template <class Real>
M1RAD_HD inline Vec3<Real> velocity_of(const Pinned<Real>& pin, const Real& /*mobility*/,
                                       const Vec3<Real>& /*momentum*/) {
  return pin.u;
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

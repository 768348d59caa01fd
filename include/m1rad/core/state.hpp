// The state of one cell, in the orthonormal frame of the normal observer (the ZAMO).
#pragma once

#include "m1rad/core/tensor.hpp"

namespace m1rad {

// Rest-mass density, pressure and spatial four-velocity. The temperature is T = p/rho.
template <class Real>
struct GasState {
  using real_type = Real;
  Real rho, p;
  Vec3<Real> u;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.rho...), f(s.p...), f(s.u...);
  }
};

namespace detail {

// D = rho W, tau = T^tt - D and S = T^ti, or the flux of each.
template <class Real>
struct GasConserved {
  using real_type = Real;
  Real mass, energy;
  Vec3<Real> momentum;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.mass...), f(s.energy...), f(s.momentum...);
  }
};

// Radiation in the fluid frame: its energy density J (the paper's Ehat) and reduced flux f = H/J.
// The fluid frame is the normal observer's, boosted by u.
template <class Real>
struct Comoving {
  using real_type = Real;
  Real J;
  Vec3<Real> f;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& visit, S&... s) {
    visit(s.J...), visit(s.f...);
  }
};

// Radiation in the normal frame: its energy density, and f = F/E.
template <class Real>
struct Reduced {
  using real_type = Real;
  Real E;
  Vec3<Real> f;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& visit, S&... s) {
    visit(s.E...), visit(s.f...);
  }
};

template <class Real>
M1RAD_HD inline Reduced<Real> reduced(const FourMomentum<Real>& row) {
  return {row.energy, (1 / row.energy) * row.momentum};
}

template <class Real>
M1RAD_HD inline FourMomentum<Real> row_of(const Reduced<Real>& light) {
  return {light.E, light.E * light.f};
}

// The stress-energy tensor of gas, or of radiation under either closure:
//   (T^tt, T^ti) = row,   T^ij = (left^i right^j + right^i left^j)/2 + p delta^ij.
template <class Real>
struct Stress {
  using real_type = Real;
  FourMomentum<Real> row;
  Vec3<Real> left, right;
  Real p;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.row...), f(s.left...), f(s.right...), f(s.p...);
  }
};

}  // namespace detail
}  // namespace m1rad

// The state of one cell, in the orthonormal frame of the normal observer (the ZAMO).
#pragma once

#include "m1rad/core/tensor.hpp"

namespace m1rad {

// Rest-mass density, pressure and spatial four-velocity. The temperature is T = p/rho.
template <class Real>
struct GasState {
  Real rho, p;
  Vec3<Real> u;
  M1RAD_RECORD(rho, p, u)
};

namespace detail {

// D = rho W, tau = T^tt - D and S = T^ti, or the flux of each.
template <class Real>
struct GasConserved {
  Real mass, energy;
  Vec3<Real> momentum;
  M1RAD_RECORD(mass, energy, momentum)
};

// The comoving radiation: its energy density J (the paper's Ehat) and reduced flux f = H/J.
template <class Real>
struct Comoving {
  Real J;
  Vec3<Real> f;
  M1RAD_RECORD(J, f)
};

// Radiation in the normal frame: its energy density, and f = F/E.
template <class Real>
struct Reduced {
  Real E;
  Vec3<Real> f;
  M1RAD_RECORD(E, f)
};

template <class Real>
M1RAD_HD inline Reduced<Real> reduced(const FourMomentum<Real>& row) {
  return {row.energy, (1 / row.energy) * row.momentum};
}

template <class Real>
M1RAD_HD inline FourMomentum<Real> row_of(const Reduced<Real>& rad) {
  return {rad.E, rad.E * rad.f};
}

// The stress-energy tensor of gas, or of radiation under either closure:
//   (T^tt, T^ti) = row,   T^ij = (left^i right^j + right^i left^j)/2 + p delta^ij.
template <class Real>
struct Stress {
  FourMomentum<Real> row;
  Vec3<Real> left, right;
  Real p;
  M1RAD_RECORD(row, left, right, p)
};

}  // namespace detail
}  // namespace m1rad

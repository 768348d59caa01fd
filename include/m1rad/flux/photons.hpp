// The flux of photons. They ride on the numerical flux of energy, so light of one colour keeps it,
// and where the colour varies they mix as well.
#pragma once

#include "m1rad/closure/m1.hpp"

namespace m1rad::detail {

// One side of a face.
template <class Real>
struct PhotonSide {
  Real E, Fn, p;
  Real vn;                 // of the gas
  Real ratio, cell_ratio;  // N/E, at the face and in the cell
};

template <class Real>
M1RAD_HD inline PhotonSide<Real> photon_side(const Stress<Real>& R, const Vec3<Real>& n,
                                             const Real& vn, const Real& ratio,
                                             const Real& cell_ratio) {
  return {R.row.energy, inner(R.row.momentum, n), R.p, vn, ratio, cell_ratio};
}

// Gas with a hundredth of an optical depth in a cell is likely to have several in all.
inline constexpr double scattering_depth = 0.01;

// p v is the part of the flux of energy that is work, and moves no photons. v is the velocity of
// gas that scatters. In transparent gas it is w, the grid's: each photon keeps its energy at
// infinity.
template <class Real>
M1RAD_HD inline Real work_flux(const PhotonSide<Real>& side, const Real& w, const Real& depth) {
  const Real free = constant<Real>(scattering_depth * scattering_depth);
  return side.p * (side.vn + free / (free + square(depth)) * (w - side.vn));
}

// N/E (F - w E - p v) - G d(N/E), through a face that moves at w, between cells of this mean
// optical depth. With G = E/(3 depth), photons obey Fick's law. In thin cells G is the E/4 that
// crosses a face each way. No side gives more than a Lax-Friedrichs flux at the face's signal speed
// would take from it, so at first order N stays positive.
template <class Real>
M1RAD_HD inline Real photon_flux(const PhotonSide<Real>& left, const PhotonSide<Real>& right,
                                 const Real& energy_flux, const Real& w, const Real& speed,
                                 const Real& depth) {
  const Real zero(0);
  const Real left_work = work_flux(left, w, depth), right_work = work_flux(right, w, depth);
  const Real carrier = energy_flux - (max(left_work, zero) + min(right_work, zero));
  const Real most_right = max(left.E * (speed - w) + (left.Fn - left_work), zero) / 2;
  const Real most_left = max(right.E * (speed + w) - (right.Fn - right_work), zero) / 2;
  const Real rightward = min(max(carrier, zero), most_right);
  const Real leftward = min(max(-carrier, zero), most_left);
  const Real G = min(3 * max(left.p, right.p) / max(3 * depth, Real(4)),
                     min(most_right - rightward, most_left - leftward));
  return rightward * left.ratio - leftward * right.ratio + G * (left.cell_ratio - right.cell_ratio);
}

}  // namespace m1rad::detail

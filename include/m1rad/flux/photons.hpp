// The photon number flux: N/E is advected with the numerical energy flux, which keeps a uniform
// T_colour uniform, and diffuses.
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

// The cell optical depth above which photons follow the gas: the whole flow is then likely thick.
inline constexpr double scattering_depth = 0.01;

// p v, the work in the energy flux, which carries no photons. v passes from the gas's velocity to
// the grid's, w, in transparent gas, where each photon keeps its energy at infinity.
template <class Real>
M1RAD_HD inline Real work_flux(const PhotonSide<Real>& side, const Real& w, const Real& depth) {
  const Real free = constant<Real>(scattering_depth * scattering_depth);
  return side.p * (side.vn + free / (free + square(depth)) * (w - side.vn));
}

// N/E (F - w E - p v) - G Delta(N/E), through a face that moves at w, between cells of this mean
// optical depth. G = E/(3 depth) gives Fick's law, and is at most the thin limit E/4. Each side's
// outflow is bounded by its Lax-Friedrichs flux, so at first order N stays positive.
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

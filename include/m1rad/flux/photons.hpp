// The flux of photons, which move with the frame of their light at v_R = F/(E + p).
#pragma once

#include "m1rad/closure/m1.hpp"

namespace m1rad::detail {

// N/(E + p), which is what is reconstructed.
template <class Real>
M1RAD_HD inline Real photons_per_enthalpy(const Real& photons, const Reduced<Real>& light) {
  return photons / (light.E * (1 + m1_pressure_ratio(norm2(light.f))));
}

// That ratio on one side of a face, and the pressure of the light there.
template <class Real>
struct PhotonSide {
  Real ratio, p;
};

// N (v_R.n - w) = N/(E + p) (F.n - w E - w p), through a face that moves at w. The photons ride on
// the numerical flux of energy, so they diffuse as it does and need no Riemann flux of their own.
template <class Real>
M1RAD_HD inline Real photon_flux(const PhotonSide<Real>& left, const PhotonSide<Real>& right,
                                 const Real& energy_flux, const Real& w) {
  const Real carrier = energy_flux - w * select(w > Real(0), right.p, left.p);
  return carrier * select(carrier > Real(0), left.ratio, right.ratio);
}

}  // namespace m1rad::detail

// The flux of radiation through one face, thin or opaque, in the normal observer's frame.
#pragma once

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/m1.hpp"
#include "m1rad/flux/opaque.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad::detail {

template <class Flux>
struct FluxTraits {
  using Riemann = Flux;
  static constexpr bool diffusive = false;
};

template <class Inner>
struct FluxTraits<DiffusionLimit<Inner>> {
  using Riemann = Inner;
  static constexpr bool diffusive = true;
};

// The radiation on one side of a face, and the gas that it moves through.
template <class Real>
struct RadiationSide {
  Stress<Real> R;
  Comoving<Real> comoving;
  Vec3<Real> u;
  Real W, vn, enthalpy;
  Speeds<Real> free;  // its signal speeds, whatever the opacity
};

// A cell near a face: its comoving energy, its comoving flux along the normal, and chi dl.
template <class Real>
struct Neighbour {
  Real J, H, depth;
};

template <class Real>
struct RadiationFlux {
  FourMomentum<Real> flux;
  Real speed;  // that limits the time step: of light relative to the face, and of diffusion
  Real sound;  // that of trapped radiation, if any lane is opaque
};

// What an opaque face adds to the Riemann flux: the comoving flux becomes `diffusive_flux`. That
// expects the cells to have felt the centred pressure gradient, so the pressure becomes centred
// too, except where sound outruns diffusion and shocks need the limited pressure.
template <class Real, class NeighbourAt>
M1RAD_HD inline FourMomentum<Real> diffusion_correction(const RadiationSide<Real>& L,
                                                        const RadiationSide<Real>& R,
                                                        const Shares<Real>& share,
                                                        const NeighbourAt& cell,
                                                        const Vec3<Real>& n, const Real& sound) {
  const auto H = [&n](const Comoving<Real>& side) { return side.J * inner(side.f, n); };
  Neighbour<Real> below = cell(0);
  Neighbour<Real> above = cell(1);
  const Real depth0 = max(below.depth, constant<Real>(thin_depth));
  const Real depth1 = max(above.depth, constant<Real>(thin_depth));
  const Real flux = diffusive_flux<Real>(
      {cell(-1).J, below.J, above.J, cell(2).J, below.H, above.H, depth0, depth1});
  const Real excess =
      (below.J + above.J) / 2 - share.left.flux * L.comoving.J - share.right.flux * R.comoving.J;
  return comoving_transport(
      flux - share.left.flux * H(L.comoving) - share.right.flux * H(R.comoving),
      excess / (3 + 3 * square(3 * min(depth0, depth1) * sound)), constant<Real>(0.5) * (L.u + R.u),
      (L.W + R.W) / 2, n);
}

// The range of the gas's velocities along the normal.
template <class Real>
M1RAD_HD inline Speeds<Real> flow_speeds(const RadiationSide<Real>& L,
                                         const RadiationSide<Real>& R) {
  return {min(L.vn, R.vn), max(L.vn, R.vn)};
}

// The flux between L and R at a face of an optical `depth`, which lies between the Neighbours
// cell(0) and cell(1). Only a DiffusionLimit reads the cells, from -1 to 2.
template <class Flux, class Real, class NeighbourAt>
M1RAD_HD inline RadiationFlux<Real> radiation_flux(const RadiationSide<Real>& L,
                                                   const RadiationSide<Real>& R,
                                                   const Face<Real>& face, const Real& depth,
                                                   [[maybe_unused]] const NeighbourAt& cell) {
  const Vec3<Real>& n = face.normal;
  const Real opaque = opaqueness(depth);
  const bool any_opaque = any(opaque > Real(0));
  Speeds<Real> free = hull(L.free, R.free);
  Speeds<Real> signals = free;
  Real speed = fastest(free, face.speed);
  Real sound(0);
  if (any_opaque) {
    sound = sqrt(trapped_sound_speed2(L.comoving.J + R.comoving.J, L.enthalpy + R.enthalpy));
    if constexpr (FluxTraits<Flux>::diffusive) {
      Speeds<Real> trapped = carried_speeds(flow_speeds(L, R), sound);
      // Motion along the face slows all signals across it, and `free` knows of that.
      signals = {(1 - opaque) * free.lower + opaque * max(trapped.lower, free.lower),
                 (1 - opaque) * free.upper + opaque * min(trapped.upper, free.upper)};
      speed = speed + opaque * diffusion_speed(depth, (L.W * L.vn + R.W * R.vn) / 2);
    } else {
      signals = capped_speeds(free, flow_speeds(L, R), drift_speeds(L.R, R.R, n), depth, sound);
    }
  }
  Shares<Real> share = shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed);
  FourMomentum<Real> flux = shared_flux(share.left, L.R, n) + shared_flux(share.right, R.R, n);
  if constexpr (FluxTraits<Flux>::diffusive) {
    if (any_opaque) flux = flux + opaque * diffusion_correction(L, R, share, cell, n, sound);
  }
  return {flux, speed, sound};
}

}  // namespace m1rad::detail

// Fluxes at optically thick faces, where the numerical diffusion of a Riemann flux, ~ c dl, far
// exceeds D = 1/(3 chi). `depth` is the optical depth between the centres of a face's cells.
#pragma once

#include "m1rad/flux/riemann.hpp"

namespace m1rad {

// The asymptotic-preserving flux: it tends to Fick's law, H = -grad J/(3 chi), in opaque cells. A
// bare Riemann flux only has its speeds capped, as in the paper (`capped_speeds`).
template <class Riemann>
struct DiffusionLimit {};

namespace detail {

inline constexpr double thin_depth = 0.5;
inline constexpr double thick_depth = 3;

// A smooth step from 0, for depth <= thin_depth, to 1, for depth >= thick_depth. Explicit diffusion
// is stable only above depth ~ 1, and the ordinary flux is accurate only below it.
template <class Real>
M1RAD_HD inline Real opaqueness(const Real& depth) {
  const Real x =
      (depth - constant<Real>(thin_depth)) * constant<Real>(1 / (thick_depth - thin_depth));
  const Real t = min(max(x, Real(0)), Real(1));
  return t * t * (3 - 2 * t);
}

// The diffusive time step limit as a speed, 2 D/dl = 2/(3 depth). The factor 1 + 2 |un| and the cap
// of 1/2 come from the growth of noise.
template <class Real>
M1RAD_HD inline Real diffusion_speed(const Real& depth, const Real& un) {
  const Real speed = constant<Real>(2.0 / 3) * (1 + 2 * abs(un));
  return speed / max(depth, 2 * speed);
}

// The pressure of the share of the radiation that is trapped.
template <class Real>
M1RAD_HD inline Real trapped_pressure(const Real& trapping, const Real& J) {
  return select(trapping > Real(0), constant<Real>(1.0 / 3) * trapping * J, Real(0));
}

// Trapped radiation adds (4/3) P_rad = (4/9) J to gamma p, and (4/3) J to the enthalpy density.
template <class Real>
M1RAD_HD inline Real trapped_stiffness(const Real& J) {
  return constant<Real>(4.0 / 9) * J;
}

// The radiation's part of the mixture's squared sound speed, in gas of enthalpy density w:
//   c_r^2 = (4/9) J / (w + (4/3) J).
template <class Real>
M1RAD_HD inline Real trapped_sound_speed2(const Real& J, const Real& w) {
  return trapped_stiffness(J) / (w + 3 * trapped_stiffness(J));
}

// Signals of speed c <= 1 in gas whose velocities along the normal span `gas`: (v -+ c)/(1 -+ v c).
template <class Real>
M1RAD_HD inline Speeds<Real> carried_speeds(const Speeds<Real>& gas, const Real& c) {
  return {(gas.lower - c) / (1 - gas.lower * c), (gas.upper + c) / (1 + gas.upper * c)};
}

// The range of the velocities F.n/E with which the two sides' energy moves.
template <class Real>
M1RAD_HD inline Speeds<Real> drift_speeds(const Stress<Real>& left, const Stress<Real>& right,
                                          const Vec3<Real>& n) {
  const Real a = inner(left.row.momentum, n) / left.row.energy;
  const Real b = inner(right.row.momentum, n) / right.row.energy;
  return {min(a, b), max(a, b)};
}

// The radiation's speeds `free`, capped at 4/(3 depth) in the fluid frame (Sadowski et al. 2013,
// eq. 47). We stop the cap at the radiative sound speed, below which an opaque shock rings, and at
// `drift` = F.n/E, below which E turns negative.
template <class Real>
M1RAD_HD inline Speeds<Real> capped_speeds(const Speeds<Real>& free, const Speeds<Real>& gas,
                                           const Speeds<Real>& drift, const Real& depth,
                                           const Real& sound_speed) {
  const Real onset = constant<Real>(4.0 / 3);
  Speeds<Real> cap = carried_speeds(gas, max(onset / max(depth, onset), sound_speed));
  Speeds<Real> capped = hull(drift, {max(free.lower, cap.lower), min(free.upper, cap.upper)});
  return {select(depth > onset, capped.lower, free.lower),
          select(depth > onset, capped.upper, free.upper)};
}

// The flux of four-momentum along n from a comoving energy flux H and an isotropic pressure P:
//   (H + P u.n) u^nu + P n^nu.
template <class Real>
M1RAD_HD inline FourMomentum<Real> comoving_transport(const Real& H, const Real& P,
                                                      const Vec3<Real>& u, const Real& W,
                                                      const Vec3<Real>& n) {
  const Real carried = H + P * inner(u, n);
  return {carried * W, carried * u + P * n};
}

}  // namespace detail
}  // namespace m1rad

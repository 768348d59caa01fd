// Radiative viscosity (Sadowski et al. 2015). M1 radiation is a perfect fluid, whose angular
// momentum keeps it off an axis; real rays cross. So P^ij gains Ebar Pi^ij, where the traceless
// `anisotropy` Pi relaxes toward the shear of the radiation's rest frame. Ebar = 0 in a beam.
#pragma once

#include "m1rad/closure/m1.hpp"
#include "m1rad/flux/opaque.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad {

// The mixing length is l = coefficient min(1/chi, max(r, least_length)), at the radius r.
struct Viscosity {
  double coefficient = 0.25;
  double least_length = 1;
};

namespace detail {

// a b + b a
template <class Real>
M1RAD_HD inline Sym3<Real> symmetrised(const Vec3<Real>& a, const Vec3<Real>& b) {
  return {2 * a.x * b.x, a.x * b.y + a.y * b.x, a.x * b.z + a.z * b.x,
          2 * a.y * b.y, a.y * b.z + a.z * b.y, 2 * a.z * b.z};
}

template <class Real>
M1RAD_HD inline Sym3<Real> without_trace(Sym3<Real> m) {
  const Real mean = constant<Real>(1.0 / 3) * (m.xx + m.yy + m.zz);
  return {m.xx - mean, m.xy, m.xz, m.yy - mean, m.yz, m.zz - mean};
}

// The rate of strain of a flow is the Lie derivative of the spatial metric along its dx/dt = V. It
// vanishes in rigid rotation, in any metric. This is the part that comes from the derivatives along
// x^d of the cotriad L and of the orthonormal w = L V:
//   (dw - dL V) grad x^d + V^d dL L^-1,   plus its transpose.
template <class Real>
M1RAD_HD inline Sym3<Real> strain_along(int d, const Triangle<Real>& triad, const Vec3<Real>& w,
                                        const Vec3<Real>& dw, const Triangle<Real>& dL) {
  Vec3<Real> V = times(triad, w);
  Triangle<Real> M = times(dL, triad);
  return symmetrised(dw - times(dL, V), nth_row(triad, d)) +
         V[d] * Sym3<Real>{2 * M.xx, M.yx, M.zx, 2 * M.yy, M.zy, 2 * M.zz};
}

// One axis's part of the strain rate of the radiation's rest frame, per normal observer's time. v
// is v_R in the cell and its two neighbours, and `lower` and `upper` are the frames of the faces
// between them, a coordinate distance `spacing` apart.
template <class Real, class FaceFrame>
M1RAD_HD inline Sym3<Real> strain_across(int d, const Real& spacing, const Frame<Real>& frame,
                                         const FaceFrame& lower, const FaceFrame& upper,
                                         const Vec3<Real> (&v)[3]) {
  const Real half = constant<Real>(0.5);
  Vec3<Real> dw =
      grid_velocity(upper, half * (v[2] + v[1])) - grid_velocity(lower, half * (v[0] + v[1]));
  return (1 / (spacing * frame.lapse)) * strain_along(d, frame.triad, grid_velocity(frame, v[1]),
                                                      dw, upper.cotriad - lower.cotriad);
}

// The viscous stress Ebar Pi, with p = Ebar/3. It fades out in opaque cells.
template <class Real>
M1RAD_HD inline Sym3<Real> viscous_stress(const Sym3<Real>& anisotropy, const Real& p,
                                          const Real& depth) {
  return (3 * (1 - opaqueness(depth)) * p) * anisotropy;
}

// Its momentum flux along n, with the cells' mean Pi and their greater optical depth. Taking the
// lesser p keeps |F| <= E in a faint cell.
template <class Real>
M1RAD_HD inline Vec3<Real> viscous_flux(const Sym3<Real>& below, const Sym3<Real>& above,
                                        const Real& left_p, const Real& right_p, const Real& depth,
                                        const Vec3<Real>& n) {
  return contract(viscous_stress(below + above, min(left_p, right_p) / 2, depth), n);
}

// Below this reduced flux, the direction of F is ignored.
inline constexpr double least_streaming = 1e-3;

// f.f, kept from 0.
template <class Real>
M1RAD_HD inline Real streaming2(const Vec3<Real>& f) {
  return norm2(f) + constant<Real>(least_streaming * least_streaming);
}

// n.m.n, where n is the direction of the reduced flux f.
template <class Real>
M1RAD_HD inline Real along_flux(const Sym3<Real>& m, const Vec3<Real>& f) {
  return inner(f, contract(m, f)) * (1 / streaming2(f));
}

// A flow is planar if all its other strain is below this fraction of that along the flux.
inline constexpr double planar_share = 0.1;

// From 0 in a planar flow, which M1 follows well, to 1.
template <class Real>
M1RAD_HD inline Real departure_from_planar(const Sym3<Real>& strain, const Vec3<Real>& f) {
  const Real along2 = square(along_flux(strain, f));
  const Real other2 = max(contract(strain, strain) - along2, Real(0));
  return other2 / (other2 + constant<Real>(planar_share * planar_share) * along2 + tiny<Real>());
}

// The stretching along f is removed as (2/3) l tr(strain) goes from this to twice this.
inline constexpr double sudden_expansion = 0.4;

// l times the traceless strain rate, as far as it makes rays cross. Where radiation expands within
// l, as on leaving a surface, rays diverge, so the stretching along f is left out.
template <class Real>
M1RAD_HD inline Sym3<Real> crossing_strain(const Sym3<Real>& strain, const Vec3<Real>& f,
                                           const Real& path) {
  Sym3<Real> shear = without_trace(strain);
  const Real expansion = constant<Real>(2.0 / 3) * path * (strain.xx + strain.yy + strain.zz);
  const Real sudden =
      min(max(constant<Real>(1 / sudden_expansion) * expansion - 1, Real(0)), Real(1));
  const Real parting = sudden * max(along_flux(shear, f), Real(0)) * (1 / streaming2(f));
  return (path * departure_from_planar(strain, f)) *
         (shear - (constant<Real>(0.75) * parting) * without_trace(symmetrised(f, f)));
}

// The mixing length l.
template <class Real>
M1RAD_HD inline Real mixing_length(const Viscosity& viscosity, const Real& radius,
                                   const Real& extinction) {
  const Real length = max(radius, constant<Real>(viscosity.least_length));
  return constant<Real>(viscosity.coefficient) * length / max(extinction * length, Real(1));
}

// The factor max(1 - beta^2/alpha^2, 0) on the strain. Pi relaxes at a fixed grid point, whose
// worldline is spacelike in an ergosphere, where the relaxation can be unstable.
template <class Real>
M1RAD_HD inline Real timelike_factor(const Frame<Real>& frame) {
  return max(1 - norm2(frame.shift) / square(frame.lapse), Real(0));
}

// The bound on sqrt(Pi:Pi).
inline constexpr double most_anisotropy = 0.5;

// The relaxation time over l. It keeps the viscous waves slower than c/2.
inline constexpr double relaxation_paths = 4;

// dPi/dt = (a / sqrt(1 + 4 a:a) - Pi) / max(4 l, 2 width), with a = -crossing_strain. The floor of
// two light crossings of a cell keeps it from limiting the time step.
template <class Real>
M1RAD_HD inline Sym3<Real> anisotropy_rate(const Sym3<Real>& anisotropy, const Sym3<Real>& strain,
                                           const Vec3<Real>& f, const Real& path,
                                           const Real& width) {
  Sym3<Real> a = Real(-1) * crossing_strain(strain, f, path);
  const Real cap =
      1 / sqrt(1 + constant<Real>(1 / (most_anisotropy * most_anisotropy)) * contract(a, a));
  return (1 / max(constant<Real>(relaxation_paths) * path, 2 * width)) * (cap * a - anisotropy);
}

}  // namespace detail
}  // namespace m1rad

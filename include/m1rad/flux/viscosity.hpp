// Radiative viscosity. M1 makes light a perfect fluid, whose angular momentum keeps it off an axis.
// Real rays cross, which acts as a viscosity (Sadowski et al. 2015). So the pressure tensor gains a
// part without trace, Ebar times an `anisotropy` that relaxes toward the shear of the light's
// frame. Ebar, the energy in that frame, vanishes in a beam.
#pragma once

#include "m1rad/closure/m1.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad {

// Light carries its momentum over `coefficient` times its free path. In transparent gas that path
// is the distance from the origin, or `least_length` if that is more.
struct Viscosity {
  double coefficient = 0.25;
  double least_length = 1;
};

namespace detail {

// The velocity of the frame in which M1 radiation is isotropic: F/(E + p).
template <class Real>
M1RAD_HD inline Vec3<Real> frame_velocity(const Vec3<Real>& f) {
  return (1 / (1 + m1_pressure_ratio(norm2(f)))) * f;
}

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
  Sym3<Real> strain = symmetrised(dw - times(dL, V), transposed_times(triad, unit_vector<Real>(d)));
  const auto column = [&](int b) {
    return symmetrised(times(dL, times(triad, unit_vector<Real>(b))), unit_vector<Real>(b));
  };
  return strain + V[d] * (column(0) + column(1) + column(2));
}

// The bound on the anisotropy's root sum of squares.
inline constexpr double most_anisotropy = 0.5;

// The relaxation takes this many times the path of the momentum. Its waves are then slower than
// c/2.
inline constexpr double relaxation_paths = 4;

// The anisotropy's rate of change, toward -path times the strain without its trace, which is capped
// smoothly. It takes at least two crossings of a cell, and so sets no limit on the step.
template <class Real>
M1RAD_HD inline Sym3<Real> anisotropy_rate(const Sym3<Real>& anisotropy, const Sym3<Real>& strain,
                                           const Real& path, const Real& width) {
  Sym3<Real> a = -path * without_trace(strain);
  const Real size2 =
      a.xx * a.xx + a.yy * a.yy + a.zz * a.zz + 2 * (a.xy * a.xy + a.xz * a.xz + a.yz * a.yz);
  const Real cap = 1 / sqrt(1 + constant<Real>(1 / (most_anisotropy * most_anisotropy)) * size2);
  return (1 / max(constant<Real>(relaxation_paths) * path, 2 * width)) * (cap * a - anisotropy);
}

}  // namespace detail
}  // namespace m1rad

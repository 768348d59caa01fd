// The intensities of a cell, their moments, and how they are made to agree with its E and F.
#pragma once

#include <cstddef>

#include "m1rad/closure/ordinates.hpp"
#include "m1rad/core/pack.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad::detail {

// A view of one number for each direction.
template <class Real>
struct ByDirection {
  double* first;
  std::ptrdiff_t pitch;
  unsigned lanes = all_lanes<Real>;  // that `set` changes

  M1RAD_HD Real operator[](int n) const { return load_pack<Real>(first + n * pitch); }

  [[nodiscard]] M1RAD_HD ByDirection shifted(std::ptrdiff_t by) const {
    return {first + by, pitch, lanes};
  }

  // Asks for the number that lies so far on in memory. It need not exist.
  M1RAD_HD void expect([[maybe_unused]] int n, [[maybe_unused]] std::ptrdiff_t ahead) const {
    if constexpr (width_of<Real> != 1) {
      __builtin_prefetch(first + n * pitch + ahead, 0, 2);
      asm volatile("");  // or GCC drops the call
    }
  }

  M1RAD_HD void set(int n, const Real& x) const {
    store_pack(lanes == all_lanes<Real> ? x : select(mask_of<Real>(lanes), x, (*this)[n]),
               first + n * pitch);
  }
};

template <class Real>
M1RAD_HD inline Vec3<Real> spread(const Vec3<double>& n) {
  return {Real(n.x), Real(n.y), Real(n.z)};
}

// a b, for parallel vectors.
template <class Real>
M1RAD_HD inline Sym3<Real> outer(const Vec3<Real>& a, const Vec3<Real>& b) {
  return {a.x * b.x, a.x * b.y, a.x * b.z, a.y * b.y, a.y * b.z, a.z * b.z};
}

template <class Real>
M1RAD_HD inline Sym3<Real> plus_isotropic(const Sym3<Real>& m, const Real& p) {
  return {m.xx + p, m.xy, m.xz, m.yy + p, m.yz, m.zz + p};
}

// E, f = F/E and the Eddington tensor P/E.
template <class Real>
struct AngularMoments {
  Real E;
  Vec3<Real> f;
  Sym3<Real> eddington;
  M1RAD_RECORD(E, f, eddington)
};

// Those of intensity(number, n), which is called once for each direction.
template <class Real, class Intensity>
M1RAD_HD inline AngularMoments<Real> moments_of(const Quadrature& q, const Intensity& intensity) {
  auto F = filled<Vec3<Real>>(Real(0));
  auto P = filled<Sym3<Real>>(Real(0));
  for (int i = 0; i < q.count; ++i) {
    Vec3<Real> n = spread<Real>(q.directions[i].n);
    Vec3<Real> flux = (q.directions[i].solid_angle * intensity(i, n)) * n;
    F = F + flux, P = P + outer(flux, n);
  }
  const Real E = P.xx + P.yy + P.zz, per_E = 1 / max(E, tiny<Real>());
  return {E, per_E * F, per_E * P};
}

// Sets the intensities to intensity(number, n), and returns their moments.
template <class Real, class Intensity>
M1RAD_HD inline AngularMoments<Real> assign_each(const Quadrature& q, const ByDirection<Real>& I,
                                                 const Intensity& intensity) {
  return moments_of<Real>(q, [&](int i, const Vec3<Real>& n) {
    const Real value = intensity(i, n);
    return I.set(i, value), value;
  });
}

// Scales intensities that have the energy `from` to the energy `to`, unless that is round-off.
template <class Real>
M1RAD_HD inline void normalise(const Quadrature& q, const ByDirection<Real>& I, const Real& from,
                               const Real& to) {
  const Mask<Real> differs = abs(from - to) > 1e-14 * to;
  if (!any(differs)) return;
  const Real factor = select(differs, to / from, Real(1));
  for (int i = 0; i < q.count; ++i) I.set(i, factor * I[i]);
}

// No direction is fainter than this share of E, so that none underflows.
inline constexpr double least_intensity = 0x1p-100;

// One Newton step toward the reduced flux f. It multiplies I by 1 + b.(n - f_I), with
//   (P_I/E - f_I f_I + |f - f_I|/8) b = f - f_I,
// the least relative change that does it. The last term bounds b where the directions cannot give f
// (Levenberg 1944), and no factor is below 1/16.
template <class Real, class Meanwhile>
M1RAD_HD inline AngularMoments<Real> match_flux(const Quadrature& q, const ByDirection<Real>& I,
                                                const AngularMoments<Real>& own,
                                                const Vec3<Real>& f, const Meanwhile& meanwhile) {
  Vec3<Real> miss = f - own.f;
  const Real damping = 0.125 * sqrt(norm2(miss)) + 1e-12;
  Triangle<Real> root =
      inverse(cotriad_of(plus_isotropic(own.eddington - outer(own.f, own.f), damping)));
  Vec3<Real> b = times(root, transposed_times(root, miss));
  const Real a = 1 - inner(b, own.f), least = least_intensity * own.E;
  return assign_each(q, I, [&](int i, const Vec3<Real>& n) {
    return meanwhile(i), max(I[i] * max(a + inner(b, n), Real(1.0 / 16)), least);
  });
}

// Sets the intensities of radiation that is isotropic in its own rest frame, as in M1:
// I ~ (1 - v_R.n)^-4, with the moments as near to (E, f) as the directions allow.
M1RAD_HD M1RAD_NOINLINE inline AngularMoments<double> set_from_moments(const Quadrature& q,
                                                                       const ByDirection<double>& I,
                                                                       const Reduced<double>& rad) {
  constexpr int most_steps = 40;
  const Vec3<double> v = (1 - 1e-9) * frame_velocity(realizable(M1{}, rad.f));
  AngularMoments<double> own = assign_each(
      q, I, [&v](int /*i*/, const Vec3<double>& n) { return 1 / square(square(1 - inner(v, n))); });
  for (int step = 0; step < most_steps && norm2(rad.f - own.f) > 1e-26; ++step)
    own = match_flux(q, I, own, rad.f, [](int /*i*/) {});
  normalise(q, I, own.E, rad.E);
  return own.E = rad.E, own;
}

// What the intensities tell the moment equations.
template <class Real>
struct Departure {
  Sym3<Real> stress;  // (P - P_M1)/E, in the share that is resolved
  Real unresolved;    // from 0 to 1: the share of the radiation that M1 has to carry
};

// A beam between the directions has an f beyond any that they give. This is the share s of the pure
// beam which would make up for it:  |f_I + (f - f_I)/s| = 1. The two constants keep it at 0 in a
// beam along a direction, whose round-off M1 would spread into the dark cells beside it.
template <class Real>
M1RAD_HD inline Real share_out_of_reach(const Vec3<Real>& own, const Vec3<Real>& f) {
  constexpr double least_room = 1e-6, least = 1e-3;
  Vec3<Real> miss = f - own;
  const Real room = max(1 - norm2(own), Real(0)) + least_room, outward = inner(own, miss);
  const Real exact = (outward + sqrt(square(outward) + room * norm2(miss))) / room;
  return (exact - least) * (1 / (1 - least));
}

// Gas beams its radiation into about J/E of the sphere. This rises from 0 to 1 as that falls from
// ten directions to five, below which their flux across the beam is wrong by over a tenth.
template <class Real>
M1RAD_HD inline Real share_beamed(const Quadrature& q, const Real& J, const Real& E) {
  return 2 - (q.count / 5.0) * J / E;
}

// For a cell whose intensities have these moments.
template <class Real, class AnyCell>
M1RAD_HD inline Departure<Real> departure_of(const Quadrature& q, const AngularMoments<Real>& own,
                                             const AnyCell& cell) {
  const Real beamed =
      select(cell.extinction > Real(0), share_beamed(q, cell.radiation.J, cell.zamo.E), Real(0));
  const Real share =
      min(max(max(share_out_of_reach(own.f, cell.zamo.f), beamed), Real(0)), Real(1));
  Stress<Real> R = stress(M1{}, Reduced<Real>{Real(1), own.f});
  return {(1 - share) * (own.eddington - plus_isotropic(outer(R.left, R.right), R.p)), share};
}

}  // namespace m1rad::detail

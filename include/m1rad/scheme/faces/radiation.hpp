// The radiation's face states where the face is not opaque, in the normal frame.
#pragma once

#include <type_traits>

#include "m1rad/closure/m1.hpp"
#include "m1rad/scheme/faces/caution.hpp"

namespace m1rad::detail {

// E, and the deviation F - f0 E from a reduced flux f0.
template <class Real>
struct Deviation {
  Real E;
  Vec3<Real> flux;
  M1RAD_VARIABLES((E, scalar("E", is::positive)), (flux, polar_vector("flux")))
};

// Radiation counts as a beam from f.f = 0.6, beyond the sonic point of M1 at 0.48, and in full from
// 0.85.
inline constexpr double least_beamed = 0.6;
inline constexpr double fully_beamed = 0.85;

// The moments on the two sides of the face after moments(0), with F limited as its deviation from
// f0 E.
template <class Recon, class MomentsAt, class Real>
M1RAD_HD inline void reconstruct_about(const Recon& recon, const MomentsAt& moments,
                                       const Vec3<Real>& f0, Reduced<Real> (&sides)[2]) {
  const auto deviation = [&](int i) {
    Reduced<Real> there = moments(i);
    return Deviation<Real>{there.E, there.E * (there.f - f0)};
  };
  Deviation<Real> left, right;
  reconstruct<Deviation<Real>>(recon, deviation, left, right);
  sides[0] = {left.E, f0 + (1 / left.E) * left.flux};
  sides[1] = {right.E, f0 + (1 / right.E) * right.flux};
}

// The reduced flux of a beam on the side of moments(own), where the face has the energy E. A linear
// limiter sees the deviation along its own central difference c. On the grid's components it would
// clip wherever one has an extremum, and since M1 is only weakly hyperbolic at |F| = E, that error
// of second order in the direction is one of first order in E. So only a scheme of high order has
// a wider limiter here.
template <class Recon, class MomentsAt, class Real>
M1RAD_HD inline Vec3<Real> beam_at_face(const Recon& recon, const MomentsAt& moments, int own,
                                        const Vec3<Real>& f0, const Real& E) {
  if constexpr (Recon::reach > 1 && Recon::order <= 2) {
    return beam_at_face(Minmod{}, moments, own, f0, E);
  } else if constexpr (Recon::reach == 1) {
    const auto toward = [&](int i) { return moments(own == 0 ? i : 1 - i); };
    const auto deviation = [&](int i) { return toward(i).E * (toward(i).f - f0); };
    Vec3<Real> behind = deviation(0) - deviation(-1), ahead = deviation(1) - deviation(0);
    Vec3<Real> c = (1 / (toward(-1).E + toward(1).E)) * (behind + ahead);
    const Real rise =
        recon(-inner(behind, c), Real(0), inner(ahead, c)) / max(norm2(c), tiny<Real>());
    return f0 + (1 / E) * (deviation(0) + rise * c);
  } else {
    Reduced<Real> sides[2];
    reconstruct_about(recon, moments, f0, sides);
    return sides[own].f;
  }
}

// From 0 to 1.
template <class Real>
M1RAD_HD inline Real beaming_of(const Reduced<Real>& moments) {
  return min((norm2(moments.f) - constant<Real>(least_beamed)) *
                 constant<Real>(1 / (fully_beamed - least_beamed)),
             Real(1));
}

// The ratio of E across a face from which it is a front, as at a vacuum; in full at twice that.
// Radiation leaves there near its sonic point, where a wide stencil's ripples stand and flicker.
inline constexpr double front_contrast = 16;

// The reconstruction of radiation that is not trapped, which the gas's shocks do not concern. Only
// a scheme of high order gains from a wide stencil in a beam, and in a second-order one that would
// take |F| past E along the edges.
template <class Recon, class Real, class MomentsAt>
M1RAD_HD inline auto recon_of_moments(const Recon& recon, const MomentsAt& moments) {
  if constexpr (Recon::reach <= 1) {
    return recon;
  } else if constexpr (Recon::order > 2) {
    return recon.high;
  } else {
    const Real below = moments(0).E, above = moments(1).E;
    Real share = excess_over(max(below, above), constant<Real>(front_contrast) * min(below, above));
    for (int i = -1; i <= 2; ++i) share = max(share, beaming_of(moments(i)));
    return Recon(recon.high, share, constant<Real>(Minmod{}.theta));
  }
}

// The limiter sees E and F, so a steady flux stays steady. In a beam it sees F's deviation from the
// cell's own f instead: E - |F| is so small there that any difference in how the two are limited
// would swamp it. Only M1 has beams; in Eddington's linear waves this would draw stripes.
template <class Closure, class Recon, class MomentsAt, class Real>
M1RAD_HD inline void reconstruct_moments(const Recon& of_gas, const MomentsAt& moments,
                                         Reduced<Real>& left, Reduced<Real>& right) {
  const auto recon = recon_of_moments<Recon, Real>(of_gas, moments);
  Reduced<Real> sides[2];
  reconstruct_about(recon, moments, filled<Vec3<Real>>(Real(0)), sides);
  left = sides[0], right = sides[1];
  const auto follow_beam = [&](int own, Reduced<Real>& side) {
    const Real beamed = beaming_of(moments(own));
    if (!any(beamed > Real(0))) return;
    assign(side.f, beamed > Real(0),
           beam_at_face(recon, moments, own, beamed * moments(own).f, side.E));
  };
  if (std::is_same_v<Closure, M1>) follow_beam(0, left), follow_beam(1, right);
}

}  // namespace m1rad::detail

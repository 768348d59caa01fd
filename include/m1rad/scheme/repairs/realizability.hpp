// Realizability: M1 radiation that transport has left with |F| > E.
#pragma once

#include "m1rad/scheme/system.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The chi dt below which the implicit solve cannot restore |F| <= E. In a more opaque cell |F| > E
// is routine before the solve, which damps F.
inline constexpr double undamped_depth = 0.1;

// The |F|/E that the truncation error of a smooth beam may leave, where it diverges or bends. FOFC
// there would make the whole beam of first order.
inline constexpr double smooth_beam_ratio = 1.001;

// The round-off of a cell's fluxes, in units of that of its brightest neighbour's energy.
inline constexpr double flux_round_off = 256;

// old() is the cell at the start of the step. Only M1 bounds the flux.
template <class AnySystem, class OldCell, class Real, class Field>
M1RAD_HD inline Mask<Real> is_unrealizable(const AnySystem& /*system*/, const OldCell& old,
                                           const ExchangeInput<Real, Field>& input) {
  if constexpr (std::is_same_v<typename AnySystem::Closure, M1>) {
    const Mask<Real> beyond = !is_physical(M1{}, input.radiation);
    if (!any(beyond)) return beyond;
    return beyond && old().extinction * input.dt < constant<Real>(undamped_depth);
  } else {
    return Mask<Real>(false);
  }
}

// The source limiter. The geometric source is taken at the cell's centre, and the redshift and
// torque that balance it at the faces. On the steep flank of a beam they differ, and the source
// would push |F| past E. So a step's `source` is scaled, by a factor from 0 to 2, to leave |F| = E.
// That keeps the energy at infinity and the angular momentum. Returns the lanes in which it was
// enough.
template <class Real>
M1RAD_HD inline Mask<Real> limit_source(const Mask<Real>& unrealizable,
                                        const FourMomentum<Real>& source, FourMomentum<Real>& row) {
  const Real scale = 1 / row.energy;
  FourMomentum<Real> s = scale * source;
  Vec3<Real> f = scale * row.momentum;
  const Real excess = norm2(f) - 1;  // with row - x source, it is excess - 2 b x + c x^2
  const Real b = inner(f, s.momentum) - s.energy;
  const Real discriminant = b * b - excess * (norm2(s.momentum) - square(s.energy));
  const Real divisor = abs(b) + sqrt(max(discriminant, Real(0)));
  const Mask<Real> enough = unrealizable && row.energy > Real(0) && discriminant > Real(0) &&
                            excess < divisor && abs(s.energy) < Real(1);
  assign(row, enough, row - (select(b > Real(0), excess, -excess) / divisor) * source);
  return enough;
}

template <class Real>
struct FluxLimit {
  Mask<Real> waiting;  // for FOFC, and unchanged
  Mask<Real> cut;      // to |F| = E
};

// The flux limiter, F <- F E/|F|, acts after FOFC, and at once on a smooth beam's truncation error.
// Where |F| - E is a pure beam's round-off, E <- |F|, which is no repair.
template <class Real>
M1RAD_HD inline FluxLimit<Real> limit_flux(const Mask<Real>& unrealizable,
                                           const Mask<Real>& first_order, const Real& brightest,
                                           FourMomentum<Real>& row) {
  const Real flux = sqrt(norm2(row.momentum));
  const Real round_off = constant<Real>(flux_round_off) * epsilon<Real>() * brightest;
  const Mask<Real> rounded = unrealizable && flux - row.energy < round_off;
  const Mask<Real> smooth = flux < constant<Real>(smooth_beam_ratio) * row.energy;
  const Mask<Real> waiting = unrealizable && !rounded && !smooth && !first_order;
  const Mask<Real> cut = unrealizable && !rounded && !waiting && row.energy > Real(0);
  row.momentum = select(cut, row.energy / flux, Real(1)) * row.momentum;
  row.energy = select(rounded, flux, row.energy);
  return {waiting, cut};
}

}  // namespace m1rad::detail

// M1 radiation that transport has left with |F| > E.
#pragma once

#include "m1rad/scheme/system.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The extinction times dt below which the exchange cannot mend an overshoot. In a more opaque cell
// |F| > E is routine before the exchange, which damps F.
inline constexpr double undamped_depth = 0.1;

// The |F|/E that an explicit geometric source may leave as it turns a beam: 1 + angle^2/2 for up to
// 0.045 radians a step. First-order fluxes would not prevent it.
inline constexpr double turned_beam_ratio = 1.001;

// The round-off of a cell's fluxes, in units of that of its brightest neighbour's energy.
inline constexpr double flux_round_off = 256;

// `old` is the cell at the start of the step. Only M1 bounds the flux.
template <class AnySystem, class Real>
M1RAD_HD inline Mask<Real> is_overshot(const AnySystem& /*system*/,
                                       [[maybe_unused]] const Cell<AnySystem, Real>& old,
                                       [[maybe_unused]] const ExchangeInput<Real>& input) {
  if constexpr (std::is_same_v<typename AnySystem::Closure, M1>) {
    return old.extinction * input.dt < constant<Real>(undamped_depth) &&
           !is_physical(M1{}, input.radiation);
  } else {
    return Mask<Real>(false);
  }
}

template <class Real>
struct Overshoot {
  Mask<Real> waiting;  // for first-order fluxes, and unchanged
  Mask<Real> cut;      // to |F| = E
};

// Overshot radiation gets first-order fluxes, and after them its flux is cut. Two kinds of excess
// are mended at once: that of a turning beam in `curved` coordinates, and a pure beam's round-off,
// which is no repair.
template <class Real>
M1RAD_HD inline Overshoot<Real> mend_overshoot(const Mask<Real>& overshot,
                                               const Mask<Real>& first_order, bool curved,
                                               const Real& brightest, FourMomentum<Real>& row) {
  const Real flux = sqrt(norm2(row.momentum));
  const Real round_off = constant<Real>(flux_round_off) * epsilon<Real>() * brightest;
  const Mask<Real> rounded = overshot && flux - row.energy < round_off;
  const Mask<Real> turned =
      Mask<Real>(curved) && flux < constant<Real>(turned_beam_ratio) * row.energy;
  const Mask<Real> waiting = overshot && !rounded && !turned && !first_order;
  const Mask<Real> cut = overshot && !rounded && !waiting && row.energy > Real(0);
  row.momentum = select(cut, row.energy / flux, Real(1)) * row.momentum;
  row.energy = select(rounded, flux, row.energy);
  return {waiting, cut};
}

}  // namespace m1rad::detail

// Where a reconstruction with a wide stencil gives way to minmod.
#pragma once

#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/faces/gas.hpp"

namespace m1rad::detail {

// The blend (1 - share) high + share minmod(theta).
template <class Recon, class Real>
class Cautious {
 public:
  static constexpr int reach = Recon::reach, order = Recon::order;

  M1RAD_HD Cautious(const Recon& its_high, const Real& share, const Real& theta)
      : high(its_high), share_(share), half_theta_(theta / 2), half_per_theta_(1 / (2 * theta)) {}

  template <class /*Real*/ = Real>
  M1RAD_HD void sides(const Real& qm2, const Real& qm1, const Real& q0, const Real& q1,
                      const Real& q2, const Real& q3, Real& left, Real& right) const {
    const auto linear = [&](const Real& behind, const Real& own, const Real& ahead) {
      return minmod_face(half_theta_, half_per_theta_, behind, own, ahead);
    };
    const auto blended = [this](const Real& value, const Real& low) {
      return select(share_ >= Real(1), low,
                    select(share_ > Real(0), value + share_ * (low - value), value));
    };
    if (all(share_ >= Real(1))) {
      left = linear(qm1, q0, q1), right = linear(q2, q1, q0);
      return;
    }
    both_sides(high, qm2, qm1, q0, q1, q2, q3, left, right);
    if (any(share_ > Real(0)))
      left = blended(left, linear(qm1, q0, q1)), right = blended(right, linear(q2, q1, q0));
  }

  const Recon& high;

 private:
  Real share_, half_theta_, half_per_theta_;
};

// 0 up to x = limit, and 1 from twice that.
template <class Real>
M1RAD_HD inline Real excess_over(const Real& x, const Real& limit) {
  return any(x > limit) ? min(max(x / limit, Real(1)) - 1, Real(1)) : Real(0);
}

// The second difference of ln p, as a factor, that only a shock has: an atmosphere is steep but
// smooth. It counts in full at twice this.
inline constexpr double shock_bend = 2;

// Whether a shock near the face nearly stands on the grid, from 0 to 1: the mass fluxes along the
// axis at the stencil's two ends are then alike. High order makes such a shock wobble.
template <class Real, class CellAt>
M1RAD_HD inline Real standing_shock(const CellAt& cell, int axis) {
  Mask<Real> bent(false);
  for (int i = -1; i <= 2; ++i) {
    const Real outer = cell(i - 1).gas.p * cell(i + 1).gas.p, inner2 = square(cell(i).gas.p);
    bent = bent || max(outer, inner2) > constant<Real>(shock_bend) * min(outer, inner2);
  }
  if (!any(bent)) return Real(0);
  Real bend(1);
  for (int i = -1; i <= 2; ++i) {
    const Real ratio = (cell(i - 1).gas.p / cell(i).gas.p) * (cell(i + 1).gas.p / cell(i).gas.p);
    bend = max(bend, max(ratio, 1 / ratio));
  }
  const auto flux = [&](int i) {
    return cell(i).gas.rho * inner(cell(i).gas.u, unit_vector<Real>(axis));
  };
  const Real alike = flux(-2) * flux(3) / max(max(square(flux(-2)), square(flux(3))), tiny<Real>());
  return min(min(bend / constant<Real>(shock_bend) - 1, 8 * alike - 1), Real(1));
}

// The Lorentz factor of one end of a linear stencil as seen from the other, above which high order
// would leave waves of a tenth of the density behind a shock. It counts in full at twice this.
inline constexpr double smooth_boost = 2;

// The same for `turn_between`, or round-off grows in a blast wave of W = 30.
inline constexpr double smooth_turn = 0.01;

// Whether the velocity jumps or turns relativistically near a face, from 0 to 1.
template <class Real, class CellAt>
M1RAD_HD inline Real relativistic_jump(const CellAt& cell) {
  const Vec3<Real> u0 = cell(0).gas.u, u1 = cell(1).gas.u;
  const Mask<Real> fast = max(norm2(u0), norm2(u1)) > Real(1);
  const Real turn = any(fast) ? select(fast, turn_between(u0, u1), Real(0)) : Real(0);
  const Vec3<Real> a = cell(-1).gas.u;
  const Vec3<Real> b = cell(2).gas.u;
  Real boost = 1 + norm2(a - b) / 2;  // an upper bound
  if (any(boost > constant<Real>(smooth_boost)))
    boost = lorentz_factor(a) * lorentz_factor(b) - inner(a, b);
  const Real rough =
      max(constant<Real>(1 / smooth_turn) * turn, constant<Real>(1 / smooth_boost) * boost);
  return min(rough - 1, Real(1));
}

// The ram pressure of a jump in velocity, over the pressure, that marks a shock.
inline constexpr double shock_ram = 0.03;

// The same for a shock that can have a carbuncle. Behind one of Mach 2 the ratio is 0.4, or half of
// that between the neighbours of a cell, and it counts in full at twice this.
inline constexpr double carbuncle_ram = 0.1;

// b^2 over the pressure of gas and trapped radiation, beyond which the field's truncation error
// sets that pressure and the flow along the field. Only dissipation keeps them smooth.
inline constexpr double force_free = 20;

// Whether that is so in a cell, from 0 to 1. It is not while the field's ram pressure b^2 u.u is
// too weak to shock the gas, so a field at rest is never diffused. It is linear in p, and 1 at an
// eighth of that pressure. A steeper switch would overshoot, since the fluxes that it chooses
// between differ by a part of b^2, and set p.
template <class Cell, class Real>
M1RAD_HD inline Real field_dominance(const Cell& cell, const Real& trapped) {
  const Real u2 = norm2(cell.gas.u), field = norm2(cell.B) + square(inner(cell.B, cell.gas.u));
  const Real share = min(constant<Real>(1 / force_free), constant<Real>(1 / shock_ram) * u2);
  const Real onset = share * field, pressure = (cell.gas.p + trapped) * (1 + u2);
  if (!any(onset > pressure)) return Real(0);
  return min(constant<Real>(8.0 / 7) * (1 - pressure / max(onset, pressure)), Real(1));
}

// At a shock minmod has theta = 1, which leaves the fewest ripples behind it. A scheme of second
// order otherwise has the default's, and always in a force-free field.
template <bool knows_shocks, class Recon, class Real, class CellAt>
M1RAD_HD inline Cautious<Recon, Real> cautious(const Recon& recon, const CellAt& cell,
                                               const Across<Real>& across) {
  const Real shock =
      knows_shocks ? across.abrupt : max(standing_shock<Real>(cell, across.axis), Real(0));
  const Real share = max(shock, relativistic_jump<Real>(cell));
  if (Recon::order > 2) return {recon, share, Real(1)};
  const Real theta = constant<Real>(Minmod{}.theta);
  return {recon, max(share, across.force_free),
          theta + shock * (1 - across.force_free) * (1 - theta)};
}

}  // namespace m1rad::detail

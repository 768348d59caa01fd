// What the gas's face states need beyond a reconstruction of each variable on its own, so that
// noise does not grow in fast flows and behind strong shocks.
#pragma once

#include "m1rad/gas/magnetised.hpp"
#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/faces/states.hpp"

namespace m1rad::detail {

// A velocity, split along and across another one.
template <class Real>
struct SplitVelocity {
  Real along;  // in units of that one
  Vec3<Real> across;
  M1RAD_VARIABLES((along, scalar("along")), (across, polar_vector("across")))
};

template <class Cell, class = void>
inline constexpr bool has_field = false;

template <class Cell>
inline constexpr bool has_field<Cell, std::void_t<decltype(Cell::B)>> = true;

// How far a cell's velocity is limited along and across itself: not below u.u = 1, and in full from
// 2. A field's limiter has the grid's components, so the same holds for p over its pressure.
template <class Cell>
M1RAD_HD inline auto alignment_of(const Cell& cell) {
  using Real = decltype(cell.gas.p);
  Real measure = min(norm2(cell.gas.u), Real(2));
  if constexpr (has_field<Cell>)
    measure = min(measure, 2 * cell.gas.p / max(comoving_field2(cell.B, cell.gas.u), cell.gas.p));
  return measure - 1;
}

// The velocity at the face on the side of cell(own), limited along and across that cell's own. A
// limiter on the grid's components would turn a wave along fast flow into one W times as strong
// across it.
template <class Recon, class CellAt, class Real>
M1RAD_HD inline Vec3<Real> aligned_velocity(const Recon& recon, const CellAt& cell, int own,
                                            const Real& share, const Vec3<Real>& plain) {
  Vec3<Real> u = cell(own).gas.u;
  const Real scale = 1 / max(norm2(u), Real(1));
  const auto split = [&](const Vec3<Real>& a) {
    const Real along = scale * inner(a, u);
    return SplitVelocity<Real>{along, a - along * u};
  };
  SplitVelocity<Real> face, other;
  reconstruct<SplitVelocity<Real>>(
      recon, [&](int i) { return split(cell(own == 0 ? i : 1 - i).gas.u); }, face, other);
  Vec3<Real> aligned = face.along * u + split(face.across).across;
  return select(share > Real(0), plain + share * (aligned - plain), plain);
}

// (W angle)^2, for the angle by which the flow turns between two cells. At 1 they move apart at
// nearly the speed of light.
template <class Real>
M1RAD_HD inline Real turn_between(const Vec3<Real>& a, const Vec3<Real>& b) {
  return norm2(cross(a, b)) / (1 + (norm2(a) + norm2(b)) / 2);
}

// The turn above which the slopes shrink. With less, round-off grows in a blast wave of W = 30.
inline constexpr double resolved_turn = 0.5;

// Moves a state by a share of the way to another, in the lanes where the share is positive.
template <class Description, class State, class Real, class Target>
M1RAD_HD inline void blend(State& state, const Real& share, const Target& target) {
  const auto each = [&share](const Variable& /*variable*/, Real& x, const Real& y) {
    x = select(share > Real(0), x + share * (y - x), x);
  };
  Description::describe(by_component(each), state, target);
}

// Where two cells run into each other, the states of their face must not diverge: the Riemann flux
// would pull the cells together, and a wall would swallow a fast stream without a shock. Steep
// slopes can reverse the jump du = u1 - u0. That part of the face's jump is removed, in full for a
// head-on collision. Along the axis instead, it would turn fast oblique flow and amplify noise.
template <class Real>
M1RAD_HD inline void keep_converging(const Vec3<Real>& u0, const Vec3<Real>& u1, int axis,
                                     Vec3<Real>& left, Vec3<Real>& right) {
  const Vec3<Real> n = unit_vector<Real>(axis);
  const Real closing = 2 * min(inner(u0, n), -inner(u1, n));
  if (!any(closing > Real(0))) return;
  const Vec3<Real> du = u1 - u0;
  const Real scale = 1 / max(norm2(du), tiny<Real>());
  const Real reversed = min(max(scale * inner(left - right, du), Real(0)), Real(1));
  const Real share = select(closing > Real(0), reversed * (scale * square(closing)) / 2, Real(0));
  left = left - share * du, right = right + share * du;
}

// Sets the variables of a Description, the gas among them, at the face between cell(0) and cell(1).
template <class Description, class Recon, class CellAt, class State>
M1RAD_HD inline void reconstruct_gas(const Recon& recon, const CellAt& whole, int axis, State& left,
                                     State& right) {
  using Real = decltype(left.gas.p);
  const auto cell = narrowed<Description>(whole);
  reconstruct<Description>(recon, cell, left, right);
  if constexpr (Recon::reach > 0) {
    Vec3<Real> u0 = cell(0).gas.u, u1 = cell(1).gas.u;
    const Mask<Real> fast = max(norm2(u0), norm2(u1)) > Real(1);
    if (any(fast)) {
      const Real turn = select(fast, turn_between(u0, u1), Real(0));
      const Real flattening =
          (turn - constant<Real>(resolved_turn)) / (turn + 3 * constant<Real>(resolved_turn));
      const auto alignment = [&whole](int i) M1RAD_FLATTEN { return alignment_of(whole(i)); };
      const auto align = [&](State& side, int own) {
        side.gas.u = aligned_velocity(recon, cell, own, alignment(own), side.gas.u);
        blend<Description>(side, flattening, cell(own));
      };
      align(left, 0), align(right, 1);
    }
    keep_converging(u0, u1, axis, left.gas.u, right.gas.u);
  }
}

}  // namespace m1rad::detail

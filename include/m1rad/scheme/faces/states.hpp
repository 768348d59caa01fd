// The states on the two sides of a face, from the cells around it.
#pragma once

#include "m1rad/scheme/variable.hpp"

namespace m1rad::detail {

// A positive variable's face value, between cells that hold `own` and `other`. It is at least half
// of the lesser one, and at most twice its own cell's, or the face could take more than the cell
// has. Minmod never needs this.
template <class Real>
M1RAD_HD inline Real kept_between(const Real& face, const Real& own, const Real& other) {
  return min(max(face, min(own, other) / 2), 2 * own);
}

// From one cell of a face to the other: the axis, and the proper distance between their centres.
template <class Real>
struct Across {
  int axis;
  Real width;
  // From 0 to 1: whether a strong shock is near, and whether any shock or rarefaction is, which
  // only Hllc knows; and `field_dominance`.
  Real shock = Real(0), abrupt = Real(0), force_free = Real(0);
};

// No reconstruction: each side has its cell's own state.
struct FirstOrder {
  static constexpr int reach = 0, order = 1;
};

// cell(i), of which only a Record is wanted. If the loads of the rest are dropped here, in a small
// function, and not in the flattened kernel, that compiles in half the time.
template <class Record, class CellAt>
M1RAD_HD inline auto narrowed(const CellAt& cell) {
  if constexpr (std::is_same_v<Record, std::decay_t<decltype(cell(0))>>) {
    return cell;
  } else {
    return [&cell](int i) M1RAD_FLATTEN -> Record { return cell(i); };
  }
}

template <class Recon, class = void>
inline constexpr bool has_sides = false;

template <class Recon>
inline constexpr bool has_sides<Recon, std::void_t<decltype(&Recon::template sides<double>)>> =
    true;

// A wide stencil's values on both sides of the face between q0 and q1. `sides` shares their work.
template <class Recon, class Real>
M1RAD_HD inline void both_sides(const Recon& recon, const Real& qm2, const Real& qm1,
                                const Real& q0, const Real& q1, const Real& q2, const Real& q3,
                                Real& left, Real& right) {
  if constexpr (has_sides<Recon>) {
    recon.sides(qm2, qm1, q0, q1, q2, q3, left, right);
  } else {
    left = recon(qm2, qm1, q0, q1, q2), right = recon(q3, q2, q1, q0, qm1);
  }
}

// Sets the variables of a Description at the face between cell(0) and cell(1).
template <class Description, class Recon, class CellAt, class State>
M1RAD_HD inline void reconstruct(const Recon& recon, const CellAt& whole, State& left,
                                 State& right) {
  const auto cell = narrowed<Description>(whole);
  const auto set = [](const Variable& variable, auto& face, const auto& value, const auto& own,
                      const auto& other) {
    using Real = std::remove_reference_t<decltype(face)>;
    face = Recon::reach > 1 && variable.is(is::positive) ? kept_between<Real>(value, own, other)
                                                         : value;
  };
  const auto each = [&]([[maybe_unused]] const Variable& variable, auto& l, auto& r, const auto& q0,
                        const auto& q1, [[maybe_unused]] const auto&... outer) {
    if constexpr (Recon::reach == 0) {
      l = q0, r = q1;
    } else if constexpr (Recon::reach == 1) {
      [&](const auto& qm1, const auto& q2) {
        set(variable, l, recon(qm1, q0, q1), q0, q1), set(variable, r, recon(q2, q1, q0), q1, q0);
      }(outer...);
    } else {
      [&](const auto& qm1, const auto& q2, const auto& qm2, const auto& q3) {
        both_sides(recon, qm2, qm1, q0, q1, q2, q3, l, r);
        set(variable, l, l, q0, q1), set(variable, r, r, q1, q0);
      }(outer...);
    }
  };
  const auto visit = [&](auto&&... cells) {
    Description::describe(by_component(each), left, right, cells...);
  };
  if constexpr (Recon::reach == 0) {
    visit(cell(0), cell(1));
  } else if constexpr (Recon::reach == 1) {
    visit(cell(0), cell(1), cell(-1), cell(2));
  } else {
    visit(cell(0), cell(1), cell(-1), cell(2), cell(-2), cell(3));
  }
}

}  // namespace m1rad::detail

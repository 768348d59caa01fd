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

// No reconstruction: each side has its cell's own state.
struct FirstOrder {
  static constexpr int reach = 0, order = 1;
};

// Sets the states at the face between cells 0 and 1. value(v, i) is variable number v of cell i.
template <class Recon, class ValueAt, class Primitives>
M1RAD_HD inline void reconstruct([[maybe_unused]] const Recon& recon, const ValueAt& value,
                                 Primitives& left, Primitives& right) {
  using Real = typename Primitives::real_type;
  int number = 0;
  const auto each = [&](const Variable& variable, Real& l, Real& r) {
    const auto q = [&](int i) { return value(number, i); };
    const auto from = [&](int own, int toward) {
      if constexpr (Recon::reach == 0) {
        return q(own);
      } else if constexpr (Recon::reach == 1) {
        return recon(q(own - toward), q(own), q(own + toward));
      } else {
        return recon(q(own - 2 * toward), q(own - toward), q(own), q(own + toward),
                     q(own + 2 * toward));
      }
    };
    const bool bounded = Recon::order > 2 && variable.positive;
    const Real below = bounded ? kept_between<Real>(from(0, 1), q(0), q(1)) : from(0, 1);
    const Real above = bounded ? kept_between<Real>(from(1, -1), q(1), q(0)) : from(1, -1);
    l = below, r = above, ++number;
  };
  for_each_variable(each, left, right);
}

}  // namespace m1rad::detail

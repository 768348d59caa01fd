// Sums and maxima over all cells of a solver, on all ranks. Each takes f(const Point&, const
// State&).
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "m1rad/solver/grid.hpp"

namespace example {

template <class Solver, class F>
double sum_over(const Solver& solver, const F& f) {
  double sum = 0;
  solver.block().for_each(
      [&](const m1rad::Index& i) { sum += f(solver.point(i), solver.state(i)); });
  return solver.ranks().sum(sum);
}

// A NaN counts as infinite, so that it cannot pass a check.
template <class Solver, class F>
double max_over(const Solver& solver, const F& f) {
  constexpr double infinity = std::numeric_limits<double>::infinity();
  double most = -infinity;
  solver.block().for_each([&](const m1rad::Index& i) {
    const double value = f(solver.point(i), solver.state(i));
    most = std::max(most, value);
    if (std::isnan(value)) most = infinity;
  });
  return solver.ranks().max(most);
}

// The weight of a cell in a linear interpolation to a point `distance` cell widths from its centre.
inline double tent(double distance) { return std::max(0.0, 1 - std::abs(distance)); }

}  // namespace example

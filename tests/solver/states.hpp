// Grids and comparisons that the solver's tests share.
#pragma once

#include <numbers>

#include "support/catch.hpp"
#include "support/solvers.hpp"

namespace states {

using namespace m1rad;

inline constexpr double pi = std::numbers::pi;

inline Axis periodic(int cells, double length = 1) {
  return {cells, 0, length, Boundary::periodic, Boundary::periodic};
}

// The mean and the largest of f(point, state) over the cells.
template <class AnySolver, class F>
double mean(const AnySolver& solver, const F& f) {
  double sum = 0;
  solver.block().for_each([&](const Index& i) { sum += f(solver.point(i), solver.state(i)); });
  return sum / static_cast<double>(solver.block().size());
}

template <class AnySolver, class F>
double largest(const AnySolver& solver, const F& f) {
  double most = -1e300;
  solver.block().for_each(
      [&](const Index& i) { most = std::max<double>(most, f(solver.point(i), solver.state(i))); });
  return most;
}

inline double length(const Vec3<double>& a) { return std::hypot(a.x, a.y, a.z); }

// How many cells had more done to them than first-order fluxes or a slower search.
inline std::int64_t repairs(const Ledger& ledger) {
  std::int64_t sum = 0;
  for (const auto& [kind, count] : ledger.repairs)
    sum += kind == "first_order" || kind == "safe_path" ? 0 : count;
  return sum;
}

}  // namespace states

// An axis of an opacity table, and the search along it.
#pragma once

#include "m1rad/core/dual.hpp"

namespace m1rad {

// An axis in code units: at least two rising nodes, evenly spaced or not.
struct TableAxis {
  const double* ln_nodes;
  int size;
  double first, last;  // the end nodes themselves
};

namespace detail {

inline TableAxis axis_of(const double* ln_nodes, std::size_t size) {
  return {ln_nodes, static_cast<int>(size), exp(ln_nodes[0]), exp(ln_nodes[size - 1])};
}

// ln x, held at the ends of the axis.
template <class Real>
M1RAD_HD inline Real ln_within(const TableAxis& axis, const Real& x) {
  return log(min(max(x, constant<Real>(axis.first)), constant<Real>(axis.last)));
}

// The i with node(i) <= x < node(i + 1), by bisection. Any x, NaN too, gives a valid interval.
template <class Node>
M1RAD_HD inline int interval(const Node& node, int size, double x) {
  int low = 0;
  for (int count = size - 1; count > 1; count -= count / 2) {
    low += node(low + count / 2) <= x ? count / 2 : 0;
  }
  return low;
}

M1RAD_HD inline int interval(const TableAxis& axis, double ln_x) {
  return interval([&axis](int i) { return axis.ln_nodes[i]; }, axis.size, ln_x);
}

}  // namespace detail
}  // namespace m1rad

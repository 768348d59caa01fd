// Where a grid around a black hole begins.
#pragma once

#include "m1rad/metric/kerr.hpp"

namespace problems {

// This share of the event horizon's radius. If that lies inside the inner horizon, it is r = 1,
// which is halfway between the two.
inline double inner_edge(double spin, double share) {
  const double outer = m1rad::horizon_radius(spin);
  return share * outer > 2 - outer ? share * outer : 1;
}

}  // namespace problems

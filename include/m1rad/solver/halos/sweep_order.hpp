// The order in which a sweep takes a block's sites, so that it works while halos are on their way.
#pragma once

#include "m1rad/solver/halos/domain.hpp"

namespace m1rad::detail {

// The first two boxes read no ghosts along the second and third axes. The others are the rest,
// with all the faces about it. Some may be empty.
inline std::array<Box, 6> sweep_order(const Domain& domain) {
  Box rest = domain.places(at_corners, domain.ghosts), core = rest;
  for (const int d : {1, 2}) {
    if (domain.evolves(d)) core = grown(core, d, -2 * domain.ghosts, -2 * domain.ghosts - 1);
  }
  if (!(domain.is_cut(1) || domain.is_cut(2)) || core.size() == 0) return {Box{}, Box{}, rest};
  std::array<Box, 6> parts;
  const int last = domain.evolves(2) ? 2 : 1, half = core.extent(last) / 2;
  parts[0] = layers(core, last, core.lower[last], half), parts[1] = grown(core, last, -half, 0);
  for (const int d : {2, 1}) {
    parts[2 * d] = layers(rest, d, rest.lower[d], core.lower[d] - rest.lower[d]);
    parts[2 * d + 1] = layers(rest, d, core.upper[d], rest.upper[d] - core.upper[d]);
    rest = layers(rest, d, core.lower[d], core.extent(d));
  }
  return parts;
}

}  // namespace m1rad::detail

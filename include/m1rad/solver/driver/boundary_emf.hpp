// The EMF on the edges that lie in a reflecting end. A conductor has none along it. On a polar axis
// the azimuthal edges have no length, and all the others of a ring are one edge: they take their
// mean. So the flux through either stays.
#pragma once

#include "m1rad/solver/driver/account.hpp"
#include "m1rad/solver/driver/ghosts.hpp"

namespace m1rad::detail {

// Whether the edges along k in an end of axis d ring a pole.
inline bool rings_pole(const Reflection& end, int d, int k) {
  return k != d && !end.reverses[k] && end.reverses[3 - d - k];
}

// Each edge comes from one rank, and a ring is summed in order: no bit depends on the ranks.
inline void average_rings(const Domain& domain, const Span& emf, const Box& end, int d, int k) {
  const int around = 3 - d - k, count = domain.extent[around];
  thread_local std::vector<double> all;
  all.assign(std::size_t{1} * domain.extent[k] * count, 0.0);
  const auto ring = [&](const Index& at) { return &all[std::size_t{1} * at[k] * count]; };
  intersection(end, domain.faces_across(d)).for_each([&](const Index& at) {
    ring(at)[at[around]] = emf(at, k);
  });
  domain.ranks.sum_each(all);
  for (std::size_t first = 0; first < all.size(); first += count) {
    for (int n = 1; n < count; ++n) all[first] += all[first + n];
  }
  layers(end, k, domain.block.lower[k], domain.block.extent(k)).for_each([&](const Index& at) {
    emf(at, k) = *ring(at) / count;
  });
}

// It is collective.
inline void set_boundary_emf(const Ghosts& ghosts, const Memory& memory, const Span& emf) {
  const Domain& domain = ghosts.domain;
  const Box all = domain.places(at_corners);
  for (int side = 0; side < 6; ++side) {
    const int d = side / 2;
    const Reflection& end = ghosts.reflections[d][side % 2];
    if (!end.reverses[d] || end.symmetry_plane) continue;
    const Box box = intersection(all, layers(all, d, side % 2 * domain.extent[d]));
    for (const int k : {(d + 1) % 3, (d + 2) % 3}) {
      if (!rings_pole(end, d, k)) {
        ghosts.copy({emf.slice(k, 1), {}, box});
      } else if (domain.evolves(3 - d - k)) {
        average_rings(domain, memory.mapped(emf, box, true), box, d, k);
      }
    }
  }
}

}  // namespace m1rad::detail

// The electric field on the edges that lie in a mirror or a polar axis.
#pragma once

#include <numeric>
#include <vector>

#include "m1rad/solver/mesh/ghosts.hpp"

namespace m1rad::detail {

// A conductor has no electric field along it. On a polar axis the azimuthal edges have no length,
// and all the others of a ring are one edge: they take their mean. So the flux through either
// stays.
class MirrorEdges {
 public:
  MirrorEdges() = default;

  MirrorEdges(const Domain& domain, const Ghosts& ghosts) {
    for (const int d : domain.directions) {
      for (const bool upper : {false, true}) {
        if (reflects(domain.edge(d, upper)) && !ghosts.symmetry_planes[d][upper ? 1 : 0])
          add_mirror(domain, ghosts, d, upper);
      }
    }
  }

  // It is collective.
  void mend(const Domain& domain, StencilArray<Vec3>& edges) {
    for (const auto& [box, k] : silent_)
      box.for_each([&edges, k = k](const Index& at) { component(edges, at, k) = 0; });
    for (Rings& rings : rings_) average(domain, rings, edges);
  }

  // Whether a strip has an edge or a face that a change anywhere in its ring may reach.
  [[nodiscard]] bool touch_a_ring(const Box& strip) const {
    return std::ranges::any_of(rings_, [&strip](const Rings& rings) {
      return intersection(strip, grown(rings.box, rings.d, 1, 0)).size() > 0;
    });
  }

 private:
  // The edges along k in an end of axis d, which ring the axis `around`.
  struct Rings {
    Box box;
    int d, k, around;
    std::vector<double> all;  // of the whole grid
  };

  void add_mirror(const Domain& domain, const Ghosts& ghosts, int d, bool upper) {
    const Box box = intersection(domain.all_faces(),
                                 layers(domain.all_faces(), d, upper ? domain.grid[d].cells : 0));
    const auto pinched = [&](int along) {
      return domain.ranks.max(ghosts.reverses(d, upper, along) ? 1.0 : 0.0) > 0;
    };
    for (const int k : {(d + 1) % 3, (d + 2) % 3}) {
      const int other = 3 - d - k;
      if (pinched(k) || !pinched(other)) {
        silent_.emplace_back(box, k);
      } else if (domain.grid.evolves(other)) {
        const std::size_t count = std::size_t{1} * domain.grid[k].cells * domain.grid[other].cells;
        rings_.push_back({box, d, k, other, std::vector<double>(count)});
      }
    }
  }

  // Each edge comes from one rank, and a ring is summed in order: no bit depends on the ranks.
  static void average(const Domain& domain, Rings& rings, StencilArray<Vec3>& edges) {
    const int count = domain.grid[rings.around].cells;
    const auto ring = [&](const Index& at) {
      return &rings.all[std::size_t{1} * at[rings.k] * count];
    };
    const Box edges_here = intersection(
        rings.box,
        layers(rings.box, rings.k, domain.block.lower[rings.k], domain.block.extent(rings.k)));
    std::ranges::fill(rings.all, 0.0);
    intersection(edges_here, domain.faces(rings.d)).for_each([&](const Index& at) {
      ring(at)[at[rings.around]] = component(edges, at, rings.k);
    });
    domain.ranks.sum_each(rings.all);
    for (double* first = rings.all.data(); first < std::to_address(rings.all.end()); first += count)
      *first = std::accumulate(first, first + count, 0.0) / count;
    edges_here.for_each([&](const Index& at) { component(edges, at, rings.k) = *ring(at); });
  }

  static double& component(StencilArray<Vec3>& edges, const Index& at, int k) {
    return edges.at(at)[k * edges.pitch()];
  }

  std::vector<std::pair<Box, int>> silent_;  // edges, and their direction
  std::vector<Rings> rings_;
};

}  // namespace m1rad::detail

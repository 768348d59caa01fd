// One rank's block of the grid.
#pragma once

#include <limits>

#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// The number of blocks along each axis that cuts the fewest faces, with `least` cells or more along
// each. Among equals it cuts the later axes, which keeps rows long. With `whole_rows` it does
// not cut the first axis at all.
inline Index block_counts(const Grid& grid, int ranks, const Index& least, bool whole_rows) {
  Index best{};
  double fewest = std::numeric_limits<double>::max();
  for (int nx = 1; nx <= (whole_rows ? 1 : ranks); ++nx) {
    for (int ny = 1; nx * ny <= ranks; ++ny) {
      const Index counts{nx, ny, ranks / (nx * ny)};
      bool fits = ranks % (nx * ny) == 0;
      double cut = 0;
      for (int d = 0; d < 3; ++d) {
        fits = fits && (counts[d] == 1 || grid[d].cells / counts[d] >= least[d]);
        cut += (counts[d] - 1.0) / grid[d].cells;
      }
      if (fits && cut < fewest * (1 - 1e-12)) fewest = cut, best = counts;
    }
  }
  if (best[0] == 0) {
    throw InputError(fmt::format(
        "{} x {} x {} cells cannot be shared among {} ranks: each needs {} "
        "cells or more along every axis that is cut{}{}",
        grid.x.cells, grid.y.cells, grid.z.cells, ranks, least[0],
        least[2] > least[0] ? fmt::format(", or {} in phi for polar_coarsening", least[2]) : "",
        whole_rows ? ", and with local_steps or a Dynamo the first axis is not cut" : ""));
  }
  return best;
}

class Domain : public Shape {
 public:
  Domain(const Grid& whole, const Ranks& team, int ghost_layers, bool whole_rows = false,
         const Coarsening& groups = {})
      : grid(whole),
        ranks(team),
        directions(evolved_axes(whole)),
        ghosts(ghost_layers),
        counts_(block_counts(whole, team.size(),
                             {ghost_layers, ghost_layers, whole_groups(ghost_layers, groups)},
                             whole_rows)) {
    coarsening = groups;
    int rest = ranks.rank();
    for (int d = 0; d < 3; ++d) {
      place_[d] = rest % counts_[d];
      rest /= counts_[d];
      extent[d] = grid[d].cells, periodic[d] = grid[d].lower_edge == Boundary::periodic;
      spacing[d] = grid[d].spacing(), inverse_spacing[d] = 1 / spacing[d];
      block = layers(block, d, first_of(d, place_[d]),
                     first_of(d, place_[d] + 1) - first_of(d, place_[d]));
    }
  }

  // The part of a block of whole rows that has `from` <= first index < `to`.
  [[nodiscard]] Domain patch(int from, int to) const {
    Domain part = *this;
    part.block = layers(block, 0, from, to - from);
    return part;
  }

  // Whether the block's lower or upper end along d is the grid's.
  [[nodiscard]] bool at_edge(int d, bool upper) const {
    return end(d, upper) == (upper ? extent[d] : 0);
  }

  [[nodiscard]] Boundary edge(int d, bool upper) const {
    return upper ? grid[d].upper_edge : grid[d].lower_edge;
  }

  [[nodiscard]] const RadiationBoundary& radiation_edge(int d, bool upper) const {
    return upper ? grid[d].upper_radiation : grid[d].lower_radiation;
  }

  // Calls f(d, upper) for each end of the block that is one of the grid.
  template <class F>
  void for_each_edge(const F& f) const {
    for (int side = 0; side < 6; ++side) {
      if (evolves(side / 2) && at_edge(side / 2, side % 2 == 1)) f(side / 2, side % 2 == 1);
    }
  }

  // The ghost cells beyond one end of the block.
  [[nodiscard]] Box beyond(int d, bool upper) const {
    return layers(block, d, end(d, upper) - (upper ? 0 : ghosts), ghosts);
  }

  [[nodiscard]] bool is_cut(int d) const { return counts_[d] > 1; }

  // The rank of the block beyond one end of an axis that is cut, or -1.
  [[nodiscard]] int neighbour(int d, bool upper) const {
    if (at_edge(d, upper) && !periodic[d]) return -1;
    return rank_at(d, (place_[d] + (upper ? 1 : counts_[d] - 1)) % counts_[d]);
  }

  // Calls f(rank, from, to) for each block in line with this one along d, with its indices there.
  template <class F>
  void for_each_in_line(int d, const F& f) const {
    for (int n = 0; n < counts_[d]; ++n) f(rank_at(d, n), first_of(d, n), first_of(d, n + 1));
  }

  Grid grid;
  Ranks ranks;
  std::vector<int> directions;  // that are evolved
  int ghosts;
#ifdef M1RAD_WITH_MPI
  MPI_Comm channel = ranks.size() > 1 ? ranks.channel() : MPI_COMM_NULL;  // for pairs of ranks
#endif

 private:
  // So many cells, rounded up to the largest groups.
  static int whole_groups(int cells, const Coarsening& groups) {
    return ((cells - 1) | ((1 << groups.used) - 1)) + 1;
  }

  // No group is cut.
  [[nodiscard]] int first_of(int d, int n) const {
    const int shift = d == 2 ? coarsening.used : 0;
    return static_cast<int>(std::int64_t{extent[d] >> shift} * n / counts_[d]) << shift;
  }

  [[nodiscard]] int rank_at(int d, int n) const {
    const Index place = shifted(place_, d, n - place_[d]);
    return place[0] + counts_[0] * (place[1] + counts_[1] * place[2]);
  }

  Index counts_, place_{};
};

}  // namespace m1rad::detail

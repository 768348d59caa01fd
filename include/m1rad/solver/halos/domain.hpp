// One rank's block of the grid.
#pragma once

#include <limits>

#include "m1rad/block/view.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// The number of blocks along each axis that cuts the fewest faces, with `least` cells or more along
// each. Among equals it cuts the later axes, which keeps rows long. Along the first axis the ranks
// share a `row` of cells: all, or the thinnest patch's, or with 1 none.
inline Index block_counts(const Grid& grid, int ranks, const Index& least, int row) {
  const Index cells{row, grid.y.cells, grid.z.cells};
  Index best{};
  double fewest = std::numeric_limits<double>::max();
  for (int nx = 1; nx <= ranks; ++nx) {
    for (int ny = 1; nx * ny <= ranks; ++ny) {
      const Index counts{nx, ny, ranks / (nx * ny)};
      bool fits = ranks % (nx * ny) == 0;
      double cut = 0;
      for (int d = 0; d < 3; ++d) {
        fits = fits && (counts[d] == 1 || cells[d] / counts[d] >= least[d]);
        cut += (counts[d] - 1.0) / cells[d];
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
        row == grid.x.cells ? ""
        : row > 1 ? fmt::format(", and the thinnest shell of local_steps has {} cells", row)
                  : ", and with a Dynamo, or periodic local_steps, the first axis is not cut"));
  }
  return best;
}

class Domain : public Shape {
 public:
  Domain(const Grid& whole, const Ranks& team, int ghost_layers, const Coarsening& groups = {},
         std::optional<int> row = {})
      : grid(whole),
        ranks(team),
        directions(evolved_axes(whole)),
        ghosts(ghost_layers),
        counts_(block_counts(whole, team.size(),
                             {ghost_layers, ghost_layers, whole_groups(ghost_layers, groups)},
                             row.value_or(whole.x.cells))),
        row_{0, whole.x.cells} {
    coarsening = groups;
    int rest = ranks.rank();
    for (int d = 0; d < 3; ++d) {
      place_[d] = rest % counts_[d];
      rest /= counts_[d];
      extent[d] = grid[d].cells, periodic[d] = grid[d].lower_edge == Boundary::periodic;
      spacing[d] = grid[d].spacing(), inverse_spacing[d] = 1 / spacing[d];
      block = part_of(block, d, place_[d]);
    }
  }

  // This rank's part of the patch that has `from` <= first index < `to`. Each second patch has its
  // ranks `reversed`, so that one rank has both sides of a border.
  [[nodiscard]] Domain patch(int from, int to, bool reversed) const {
    Domain part = *this;
    part.row_ = {from, to}, part.reversed_ = reversed;
    part.place_[0] = reversed ? counts_[0] - 1 - place_[0] : place_[0];
    part.block = part.part_of(block, 0, part.place_[0]);
    return part;
  }

  // Whether no other rank's block lies beyond this end, before that of the grid or the patch.
  [[nodiscard]] bool is_last(int d, bool upper) const {
    return place_[d] == (upper ? counts_[d] - 1 : 0);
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
    if (is_last(d, upper) && !periodic[d]) return -1;
    return rank_at(d, (place_[d] + (upper ? 1 : counts_[d] - 1)) % counts_[d]);
  }

  // Calls f(rank, its block) for each that is in line with this one along d.
  template <class F>
  void for_each_in_line(int d, const F& f) const {
    for (int n = 0; n < counts_[d]; ++n) f(rank_at(d, n), part_of(block, d, n));
  }

  Grid grid;
  Ranks ranks;
  std::vector<int> directions;  // that are evolved
  int ghosts;

 private:
  // So many cells, rounded up to the largest groups.
  static int whole_groups(int cells, const Coarsening& groups) {
    return ((cells - 1) | ((1 << groups.used) - 1)) + 1;
  }

  // The box with the indices of block n along d. No group is cut, nor a patch's tile if there are
  // enough.
  [[nodiscard]] Box part_of(const Box& box, int d, int n) const {
    const int from = d == 0 ? row_[0] : 0, cells = d == 0 ? row_[1] - from : extent[d];
    const bool tiled = cells < extent[d] && cells >= tile_width * counts_[d];
    const int unit = d == 2 ? 1 << coarsening.used : (tiled ? tile_width : 1);
    const auto first = [&](std::int64_t m) {
      return m == counts_[d] ? cells : static_cast<int>(cells / unit * m / counts_[d]) * unit;
    };
    return layers(box, d, from + first(n), first(n + 1) - first(n));
  }

  [[nodiscard]] int rank_at(int d, int n) const {
    Index place = shifted(place_, d, n - place_[d]);
    if (reversed_) place[0] = counts_[0] - 1 - place[0];
    return place[0] + counts_[0] * (place[1] + counts_[1] * place[2]);
  }

  Index counts_, place_{};
  std::array<int, 2> row_;  // the first indices that the ranks share
  bool reversed_ = false;
};

}  // namespace m1rad::detail

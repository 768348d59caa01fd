// One rank's block of the grid.
#pragma once

#include <fmt/format.h>

#include <limits>

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

// Where in its cell a value lies: 1 along each axis where it is at the cell's lower end, and 0
// where it is at the centre. A block has the faces and edges at both of its ends.
using Centring = Index;

inline constexpr Centring at_centres{};
inline Centring on_faces(int across) { return shifted({}, across, 1); }
inline Centring on_edges(int along) { return shifted({1, 1, 1}, along, -1); }

// The number of blocks along each axis that cuts the fewest faces, with `least` cells or more in
// each block. Among equals it cuts the later axes, which keeps rows long. With `whole_rows` it does
// not cut the first axis at all.
inline Index block_counts(const Grid& grid, int ranks, int least, bool whole_rows) {
  Index best{};
  double fewest = std::numeric_limits<double>::max();
  for (int nx = 1; nx <= (whole_rows ? 1 : ranks); ++nx) {
    for (int ny = 1; nx * ny <= ranks; ++ny) {
      const Index counts{nx, ny, ranks / (nx * ny)};
      bool fits = ranks % (nx * ny) == 0;
      double cut = 0;
      for (int d = 0; d < 3; ++d) {
        fits = fits && (counts[d] == 1 || grid[d].cells / counts[d] >= least);
        cut += (counts[d] - 1.0) / grid[d].cells;
      }
      if (fits && cut < fewest * (1 - 1e-12)) fewest = cut, best = counts;
    }
  }
  if (best[0] == 0) {
    throw InputError(fmt::format(
        "{} x {} x {} cells cannot be shared among {} ranks: each needs {} "
        "cells or more along every axis that is cut{}",
        grid.x.cells, grid.y.cells, grid.z.cells, ranks, least,
        whole_rows ? ", and with local_steps or a Dynamo the first axis is not cut" : ""));
  }
  return best;
}

class Domain {
 public:
  Domain(const Grid& whole, const Ranks& team, int ghost_layers, bool whole_rows = false)
      : grid(whole),
        ranks(team),
        directions(whole),
        ghosts(ghost_layers),
        counts_(block_counts(whole, team.size(), ghost_layers, whole_rows)) {
    int rest = ranks.rank();
    for (int d = 0; d < 3; ++d) {
      place_[d] = rest % counts_[d];
      rest /= counts_[d];
      spacing[d] = grid[d].spacing();
      inverse_spacing[d] = 1 / spacing[d];
      const std::int64_t cells = grid[d].cells;
      block.lower[d] = static_cast<int>(cells * place_[d] / counts_[d]);
      block.upper[d] = static_cast<int>(cells * (place_[d] + 1) / counts_[d]);
    }
  }

  // The part of a block of whole rows that has `from` <= first index < `to`.
  [[nodiscard]] Domain shell(int from, int to) const {
    Domain part = *this;
    part.block = layers(block, 0, from, to - from);
    return part;
  }

  // Whether the block's lower or upper end along d is the grid's.
  [[nodiscard]] bool at_edge(int d, bool upper) const {
    return upper ? block.upper[d] == grid[d].cells : block.lower[d] == 0;
  }

  // Whether the rest of the grid along d is in this rank's other shells. They set the ghost cells.
  [[nodiscard]] bool is_shell_along(int d) const {
    return counts_[d] == 1 && block.extent(d) < grid[d].cells;
  }

  [[nodiscard]] Boundary edge(int d, bool upper) const {
    return upper ? grid[d].upper_edge : grid[d].lower_edge;
  }

  // The `depth` layers of ghost cells beyond one end of the block.
  [[nodiscard]] Box beyond(int d, bool upper, int depth) const {
    return layers(block, d, upper ? block.upper[d] : block.lower[d] - depth, depth);
  }

  // The cells whose lower faces along d are the block's faces. A flux correction reads one more at
  // each end; along the first axis that adds a whole pack, so that packs start where the block's
  // do.
  [[nodiscard]] Box faces(int d, bool corrected = false) const {
    return with_faces(block, d, corrected);
  }

  [[nodiscard]] Box all_faces(bool corrected = false) const {
    Box box = block;
    for (const int d : directions) box = with_faces(box, d, corrected);
    return box;
  }

  // The places of an array with this centring that the block has, and `depth` layers around them.
  [[nodiscard]] Box places(const Centring& centring, int depth = 0) const {
    Box box = block;
    for (const int d : directions) box = grown(box, d, depth, depth + centring[d]);
    return box;
  }

  // Some cells and those that touch them, as far as the first layer of ghosts.
  [[nodiscard]] Box around(const Box& cells) const {
    return intersection(grown(cells, grid, 1, 1), places(at_centres, 1));
  }

  // The rank of the block beyond one end, or -1 at an end of a shell, or of a grid that is not
  // periodic.
  [[nodiscard]] int neighbour(int d, bool upper) const {
    if (is_shell_along(d) || (at_edge(d, upper) && edge(d, upper) != Boundary::periodic)) return -1;
    Index place = place_;
    place[d] = (place[d] + (upper ? 1 : counts_[d] - 1)) % counts_[d];
    return place[0] + counts_[0] * (place[1] + counts_[1] * place[2]);
  }

  [[nodiscard]] double cell_volume() const { return spacing[0] * spacing[1] * spacing[2]; }

  Grid grid;
  Ranks ranks;
  Directions directions;
  int ghosts;
  Box block;
  std::array<double, 3> spacing{}, inverse_spacing{};

 private:
  static Box with_faces(const Box& box, int d, bool corrected) {
    return corrected ? grown(box, d, d == 0 ? pack_width : 1, 2) : grown(box, d, 0, 1);
  }

  Index counts_, place_{};
};

}  // namespace m1rad::detail

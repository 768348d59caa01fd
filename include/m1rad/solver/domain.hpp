// One rank's block of the grid, and the exchange of its halo with the neighbouring blocks.
#pragma once

#include <fmt/format.h>

#include <cstring>
#include <limits>
#include <vector>

#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/ranks.hpp"
#include "m1rad/solver/rows.hpp"

namespace m1rad::detail {

// The number of blocks along each axis that cuts the fewest faces, with `least` cells or more in
// each block. Among equals it cuts the later axes, which keeps rows long.
inline Index block_counts(const Grid& grid, int ranks, int least) {
  Index best{};
  double fewest = std::numeric_limits<double>::max();
  for (int nx = 1; nx <= ranks; ++nx) {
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
    throw InputError(
        fmt::format("{} x {} x {} cells cannot be shared among {} ranks: each needs {} "
                    "cells or more along every axis that is cut",
                    grid.x.cells, grid.y.cells, grid.z.cells, ranks, least));
  }
  return best;
}

class Domain {
 public:
  Domain(const Grid& whole, const Ranks& team, int ghost_layers)
      : grid(whole),
        ranks(team),
        directions(whole),
        ghosts(ghost_layers),
        counts_(block_counts(whole, team.size(), ghost_layers)) {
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

  // Whether the block's lower or upper end along d is the grid's.
  [[nodiscard]] bool at_edge(int d, bool upper) const {
    return place_[d] == (upper ? counts_[d] - 1 : 0);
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

  // Fills `depth` layers of those ghost cells that are cells of the grid: another block's, or
  // this one's across a periodic boundary.
  template <class T>
  void share_halo(Array<T>& array, int depth) {
    for (const int d : directions) {
      if (counts_[d] > 1) {
        for (const bool upper : {false, true}) receive(array, d, upper, depth);
      } else if (edge(d, false) == Boundary::periodic) {
        wrap(array, d, depth);
      }
    }
  }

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

  // Calls f(values, count) for each contiguous run of a box's values.
  template <class T, class F>
  static void for_each_run(Array<T>& array, const Box& box, const F& f) {
    layers(box, 0, box.lower[0]).for_each([&](const Index& first) {
      for (int v = 0; v < array.variables(); ++v)
        f(array.at(first) + v * array.pitch(), box.extent(0));
    });
  }

  // Layer by layer, so that a period may be shorter than the halo.
  template <class T>
  void wrap(Array<T>& array, int d, int depth) const {
    const std::ptrdiff_t period = block.extent(d) * array.stride(d);
    for (int layer = 0; layer < depth; ++layer) {
      for_each_run(array, layers(block, d, block.lower[d] - 1 - layer),
                   [period](T* run, int count) { std::copy_n(run + period, count, run); });
      for_each_run(array, layers(block, d, block.upper[d] + layer),
                   [period](T* run, int count) { std::copy_n(run - period, count, run); });
    }
  }

  // Receives the ghost cells beyond one end, and sends what the block at the other end needs.
  template <class T>
  void receive([[maybe_unused]] Array<T>& array, [[maybe_unused]] int d,
               [[maybe_unused]] bool upper, [[maybe_unused]] int depth) {
#ifdef M1RAD_WITH_MPI
    const Box sent = layers(block, d, upper ? block.lower[d] : block.upper[d] - depth, depth);
    const std::size_t bytes = sent.size() * array.variables() * sizeof(T);
    if (buffer_.size() < 2 * bytes) buffer_.resize(2 * bytes);
    char* next = buffer_.data();
    for_each_run(array, sent, [&next](const T* run, int count) {
      std::memcpy(next, run, count * sizeof(T));
      next += count * sizeof(T);
    });
    const int source = neighbour(d, upper);
    const int count = static_cast<int>(bytes);
    MPI_Sendrecv(buffer_.data(), count, MPI_BYTE, neighbour(d, !upper), 0, next, count, MPI_BYTE,
                 source, 0, ranks.channel(), MPI_STATUS_IGNORE);
    if (source == MPI_PROC_NULL) return;
    for_each_run(array, beyond(d, upper, depth), [&next](T* run, int length) {
      std::memcpy(run, next, length * sizeof(T));
      next += length * sizeof(T);
    });
#endif
  }

#ifdef M1RAD_WITH_MPI
  [[nodiscard]] int neighbour(int d, bool upper) const {
    if (at_edge(d, upper) && edge(d, upper) != Boundary::periodic) return MPI_PROC_NULL;
    Index place = place_;
    place[d] = (place[d] + (upper ? 1 : counts_[d] - 1)) % counts_[d];
    return place[0] + counts_[0] * (place[1] + counts_[1] * place[2]);
  }

  std::vector<char> buffer_;
#endif
  Index counts_, place_{};
};

}  // namespace m1rad::detail

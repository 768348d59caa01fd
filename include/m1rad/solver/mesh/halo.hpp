// The halo: those ghost cells of a block that are cells of the grid. They are another block's, or
// this one's across a periodic boundary.
#pragma once

#include <cstring>
#include <vector>

#include "m1rad/solver/mesh/domain.hpp"
#include "m1rad/solver/mesh/stencil_array.hpp"

namespace m1rad::detail {

class Halo {
 public:
  // Takes the room for sharing so many doubles of each ghost cell, so that no step has to.
  void reserve(const Domain& domain, int variables) {
    const Box all = domain.places({1, 1, 1}, domain.ghosts);
    for (const int d : domain.directions) {
      if (domain.ranks.size() > 1 && !domain.is_shell_along(d))
        buffer_.reserve(2 * sizeof(double) * variables * layers(all, d, 0, domain.ghosts).size());
    }
  }

  // Fills `depth` layers beyond both ends along d, and the ghost layers of the other axes there.
  template <class T>
  void share_along(const Domain& domain, int d, RawArray<T>& array, const Centring& centring,
                   int depth) {
    if (domain.is_shell_along(d)) return;
    const Box all = domain.places(centring, depth);
    const int first = domain.block.lower[d] - depth;
    const int last = domain.block.upper[d] + centring[d];
    const int period = domain.block.extent(d);
    if (period < domain.grid[d].cells) {
      const auto slab = [&](int from) { return layers(all, d, from, depth); };
      pass_on(domain, d, false, array, slab(first + period), slab(first));
      pass_on(domain, d, true, array, slab(last - period), slab(last));
    } else if (domain.edge(d, false) == Boundary::periodic) {
      const std::ptrdiff_t away = period * array.stride(d);
      for (int layer = 0; layer < depth; ++layer) {  // so a period may be shorter than the halo
        for_each_run(array, layers(all, d, first + depth - 1 - layer),
                     [away](T* run, int count) { std::copy_n(run + away, count, run); });
        for_each_run(array, layers(all, d, last + layer),
                     [away](T* run, int count) { std::copy_n(run - away, count, run); });
      }
    }
  }

  // The same along every axis, which fills the edges and corners too.
  template <class T>
  void share(const Domain& domain, RawArray<T>& array, const Centring& centring, int depth) {
    for (const int d : domain.directions) share_along(domain, d, array, centring, depth);
  }

 private:
  // Calls f(values, count) for each contiguous run of a box's values.
  template <class T, class F>
  static void for_each_run(RawArray<T>& array, const Box& box, const F& f) {
    layers(box, 0, box.lower[0]).for_each([&](const Index& first) {
      for (int v = 0; v < array.variables(); ++v)
        f(array.at(first) + v * array.pitch(), box.extent(0));
    });
  }

  // Receives the ghost cells beyond one end, and sends what the block at the other end needs.
  template <class T>
  void pass_on([[maybe_unused]] const Domain& domain, [[maybe_unused]] int d,
               [[maybe_unused]] bool upper, [[maybe_unused]] RawArray<T>& array,
               [[maybe_unused]] const Box& sent, [[maybe_unused]] const Box& received) {
#ifdef M1RAD_WITH_MPI
    const auto rank_beyond = [&](bool end) {
      return domain.neighbour(d, end) < 0 ? MPI_PROC_NULL : domain.neighbour(d, end);
    };
    const std::size_t bytes = sent.size() * array.variables() * sizeof(T);
    if (buffer_.size() < 2 * bytes) buffer_.resize(2 * bytes);
    char* next = buffer_.data();
    for_each_run(array, sent, [&next](const T* run, int count) {
      std::memcpy(next, run, count * sizeof(T));
      next += count * sizeof(T);
    });
    const int count = static_cast<int>(bytes);
    MPI_Sendrecv(buffer_.data(), count, MPI_BYTE, rank_beyond(!upper), 0, next, count, MPI_BYTE,
                 rank_beyond(upper), 0, domain.ranks.channel(), MPI_STATUS_IGNORE);
    if (rank_beyond(upper) == MPI_PROC_NULL) return;
    for_each_run(array, received, [&next](T* run, int length) {
      std::memcpy(run, next, length * sizeof(T));
      next += length * sizeof(T);
    });
#endif
  }

  std::vector<char> buffer_;
};

}  // namespace m1rad::detail

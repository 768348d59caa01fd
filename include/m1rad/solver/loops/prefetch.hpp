// A grid is far larger than a core's cache, and a pass reads a dozen streams of it in bursts, which
// the processor does not foresee. So the loops that mostly compute ask for what comes later, each
// for a like share: a core waits when some twenty lines are on their way.
#pragma once

#include <cstdint>

#include "m1rad/solver/loops/strips.hpp"
#include "m1rad/solver/mesh/pack_array.hpp"
#include "m1rad/solver/mesh/stencil_array.hpp"

namespace m1rad::detail {

// Asks for the T that lies `ahead` bytes after this one. It need not exist.
template <class T>
void prefetch([[maybe_unused]] const T* here, [[maybe_unused]] std::ptrdiff_t ahead) {
#ifdef __GNUC__
  const std::uintptr_t start = reinterpret_cast<std::uintptr_t>(here) + ahead;
#pragma GCC unroll 32
  for (std::size_t byte = 0; byte < sizeof(T); byte += 64) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array
    __builtin_prefetch(reinterpret_cast<const void*>(start + byte), 0, 2);
  }
  asm volatile("");  // or GCC drops a call of this function, in which it sees no effect
#endif
}

// Asks for the packs that a pass over these arrays reaches some cells after `first`.
template <class... T>
void prefetch_ahead(const Index& first, const PerPack<T>&... arrays) {
  constexpr std::ptrdiff_t packs = packs_in_flight;
  ((arrays.empty() ? void() : prefetch(&arrays[first], packs * std::ptrdiff_t{sizeof(T)})), ...);
}

// Asks for what cells.load(first, strides) will read in the next row, or its first few variables.
template <template <class> class Record>
void prefetch_next_row(const StencilArray<Record>& cells, const Index& first,
                       std::ptrdiff_t strides = 0, int variables = StencilArray<Record>::size) {
  for (int variable = 0; variable < variables; ++variable) {
    const std::ptrdiff_t ahead = strides + cells.stride(1) + variable * cells.pitch();
    prefetch(cells.at(first), ahead * std::ptrdiff_t{sizeof(double)});
  }
}

// Asks for the rows that a stencil of this reach along d will add to those in the cache.
template <template <class> class Record>
void prefetch_stencil(const StencilArray<Record>& cells, const Index& first, int d, int reach) {
  if (d > 0) prefetch_next_row(cells, first, reach * cells.stride(d));
  for (int k = -1 - reach; d == 2 && k < 0; ++k)
    prefetch_next_row(cells, first, k * cells.stride(d));
}

// A block of more cells than this does not fit a core's own cache.
inline constexpr int most_cached_cells = 1000;

// A phase of `in_phases` that first calls ask(first cell), if that is `wanted`.
template <class Ask, class Phase>
auto prefetching(bool wanted, const Ask& ask, const Phase& phase) {
  return [wanted, ask, phase](const Index& first, auto& scratch) {
    if (wanted) ask(first);
    phase(first, scratch);
  };
}

}  // namespace m1rad::detail

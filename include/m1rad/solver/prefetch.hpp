// A grid is far larger than a core's cache, and a pass reads a dozen streams of it in bursts, which
// the processor does not foresee. So the loops that mostly compute ask for what comes later.
#pragma once

#include <cstdint>

#include "m1rad/solver/field.hpp"
#include "m1rad/solver/rows.hpp"
#include "m1rad/solver/strips.hpp"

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

// Asks for the packs that a pass over these fields reaches some cells after `first`.
template <class... T>
void prefetch_ahead(const Index& first, const PerPack<T>&... fields) {
  constexpr std::ptrdiff_t packs = Batch::most;
  ((fields.empty() ? void() : prefetch(&fields[first], packs * std::ptrdiff_t{sizeof(T)})), ...);
}

// Asks for what cells.load(first, strides) will read in the next row.
template <template <class> class Record>
void prefetch_next_row(const Rows<Record>& cells, const Index& first, std::ptrdiff_t strides = 0) {
  for (int variable = 0; variable < cells.size; ++variable) {
    const std::ptrdiff_t ahead = strides + cells.stride(1) + variable * cells.pitch();
    prefetch(cells.at(first), ahead * std::ptrdiff_t{sizeof(double)});
  }
}

// What a sweep will read, asked for in two halves from its faces along d.
template <class Work>
void prefetch_cells(const Work& work, const typename Work::Cells& cells, int d,
                    const Index& first) {
  if (!work.is_large) return;
  prefetch_ahead(first, work.flux[d]);
  if (d == 0) prefetch_ahead(first, work.source);
  if (d > 0) prefetch_next_row(cells, first, Work::Recon::reach * cells.stride(d));
  if (d == 2) {
    for (int k = -1 - Work::Recon::reach; k < 0; ++k)
      prefetch_next_row(cells, first, k * cells.stride(d));
  }
}

template <class Work>
void prefetch_geometry(const Work& work, int d, const Index& first) {
  if (Work::Space::flat || !work.is_large) return;
  prefetch_ahead(first, work.geometry.faces[d], work.geometry.connections[d]);
}

// What an update will read, and what it will write.
template <class Work>
void prefetch_inputs(const Work& work, const Index& first) {
  if (!work.is_large) return;
  for (const int d : work.domain.directions)
    prefetch_ahead(shifted(first, d, d > 0 ? 1 : 0), work.flux[d]);
  prefetch_ahead(first, work.flux[2]);  // the lower faces too, a whole plane earlier
  prefetch_ahead(first, work.source, work.conserved, work.geometry.cells);
}

template <class Work>
void prefetch_outputs(const Work& work, const Index& first, int stage, bool last) {
  if (!work.is_large) return;
  prefetch_ahead(first, work.floors, work.transfers[last ? stage - 1 : stage]);
  if (last) prefetch_ahead(first, work.next);
  prefetch_next_row(work.latest, first);
  if (stage == 0) prefetch_next_row(work.start, first);
}

}  // namespace m1rad::detail

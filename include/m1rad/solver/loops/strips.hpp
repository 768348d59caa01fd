// The loop over cells: threads take strips, and a strip is walked in packs.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/loops/threads.hpp"

namespace m1rad::detail {

// A strip is a run of at most this many cells along the first axis.
inline constexpr int strip_length = 256;

// Fewer cells than this are done sooner than threads are woken. Each strip counts for some more,
// so that the thin shells of local steps are shared too.
inline constexpr int least_threaded_cells = 1024;
inline constexpr int strip_overhead = 16;

inline int strips_per_row(const Box& box) {
  return (box.extent(0) + strip_length - 1) / strip_length;
}

inline std::int64_t strip_count(const Box& box) {
  return std::int64_t{strips_per_row(box)} * box.extent(1) * box.extent(2);
}

inline bool has_threads(const Box& box) {
  return box.size() + strip_overhead * strip_count(box) >= least_threaded_cells;
}

inline Box nth_strip(const Box& box, std::int64_t n) {
  const std::int64_t row = n / strips_per_row(box);
  const int i = box.lower[0] + static_cast<int>(n % strips_per_row(box)) * strip_length;
  const int j = box.lower[1] + static_cast<int>(row % box.extent(1));
  const int k = box.lower[2] + static_cast<int>(row / box.extent(1));
  return {{i, j, k}, {std::min(i + strip_length, box.upper[0]), j + 1, k + 1}};
}

// The largest of f(strip, its number) over all strips, and 0. f must not throw.
template <class F>
double max_over_strips(const Box& box, const F& f) {
  return max_over_jobs(strip_count(box), has_threads(box),
                       [&](std::int64_t n) { return f(nth_strip(box, n), n); });
}

template <class F>
void for_each_strip(const Box& box, const F& f) {
  max_over_strips(box, [&f](const Box& strip, std::int64_t /*n*/) {
    f(strip);
    return 0.0;
  });
}

// The same for a thin box beside a block. It has threads if the block has, so that each row stays
// with the thread that works on it.
template <class F>
void for_each_row(const Box& block, const Box& box, const F& f) {
  const bool threaded = has_threads(block) && strip_count(box) > 1;
  max_over_jobs(strip_count(box), threaded, [&](std::int64_t n) {
    f(nth_strip(box, n));
    return 0.0;
  });
}

// Calls f(place, its `place_in` the box) for each place of such a box.
template <class F>
void for_each_beside(const Box& block, const Box& box, const F& f) {
  for_each_row(block, box, [&](const Box& strip) {
    strip.for_each([&](const Index& place) { f(place, place_in(box, place)); });
  });
}

// Calls f(first cell, number of lanes in use) for each pack of a strip, which may be empty.
template <class F>
void for_each_pack(const Box& strip, const F& f) {
  if (strip.size() == 0) return;
  for (int i = strip.lower[0]; i < strip.upper[0]; i += pack_width) {
    f(Index{i, strip.lower[1], strip.lower[2]}, std::min(pack_width, strip.upper[0] - i));
  }
}

// So many packs' intermediate results fit the first-level cache.
inline constexpr int packs_in_flight = std::max(4, 16 / pack_width);

// Calls each phase(first cell, that pack's Scratch) in turn on a few packs of a strip, and then on
// the next few. In one long loop the processor would wait on each division and root.
template <class Scratch, class... Phases>
void in_phases(const Box& strip, const Phases&... phases) {
  if (strip.size() == 0) return;
  for (int i = strip.lower[0]; i < strip.upper[0]; i += packs_in_flight * pack_width) {
    const int packs = std::min(packs_in_flight, (strip.upper[0] - i + pack_width - 1) / pack_width);
    std::array<Scratch, packs_in_flight> scratch;
    const auto run = [&](const auto& phase) {
      for (int n = 0; n < packs; ++n)
        phase(Index{i + n * pack_width, strip.lower[1], strip.lower[2]}, scratch[n]);
    };
    (run(phases), ...);
  }
}

}  // namespace m1rad::detail

// The executor of a CPU: threads take strips, and walk them in packs. pass.hpp has the contract.
#pragma once

#include "m1rad/block/cpu/memory.hpp"
#include "m1rad/block/cpu/prefetch.hpp"

namespace m1rad::detail {

// The loops over sites. They know no pass's type, so they are compiled once.
template <class Real>
class Walk {
 public:
  static constexpr int width = width_of<Real>;

  // Packs of a few rows, or of a part of one.
  struct Sites {
    int i, j, k, packs, rows;
    const std::uint8_t* lanes;  // these two have an entry for each pack, and `pitch` for a row
    Real* sums;
    int pitch;
    bool prefetches;
    int block;
  };

  struct Task {
    const void* pass;
    const Box& box;
    int in_flight;  // the most packs in a launch
    void (*select)(const void* view, const void* pass, const Sites& sites, std::uint8_t* lanes);
    void (*launch)(const void* view, const void* pass, const Sites& sites, void* total);
  };

  const void* view;
  const Box& cells;  // of each block
  int blocks;
  bool tiled, may_thread;

  // Each strip goes through all the passes while it is in the cache.
  [[nodiscard]] M1RAD_NOINLINE double run(std::initializer_list<Task> tasks) const {
    Box range;
    for (const Task& task : tasks) range = enclosing(range, task.box);
    const Strips strips(aligned(range));
    const auto job = [&](std::int64_t n) {
      const auto block = static_cast<int>(blocks == 1 ? 0 : n / strips.count());
      const Box strip = strips[n - block * strips.count()];
      const int packs = (strip.extent(0) + width - 1) / width * strip.extent(1);
      Real sums[Strips::length / width];
      for (int i = 0; i < packs; ++i) sums[i] = Real(0.0);
      for (const Task& task : tasks) walk(task, block, strip, sums, nullptr);
      Real most(0.0);
      for (int i = 0; i < packs; ++i) most = max(most, sums[i]);
      double largest = 0;
      for (const double x : lanes_of(most)) largest = max(largest, x);
      return largest;
    };
    return max_over_jobs(blocks * strips.count(), threaded(), job_of(job));
  }

  // Adds to so many totals. The partial sums depend on the box alone, so threads change no bit.
  static constexpr int most_totals = 32;

  M1RAD_NOINLINE void sum(const Task& task, int count, double* totals) const {
    constexpr std::int64_t most = 64;
    const Strips strips(aligned(task.box));
    const std::int64_t each = strips.count(), all = blocks * each;
    const std::int64_t parts = std::min({most, all, 1 + blocks * task.box.size() / 512});
    double partial[most][most_totals];
    const auto job = [&](std::int64_t part) {
      Real own[most_totals], unused[Strips::length / width];
      for (int i = 0; i < count; ++i) own[i] = Real(0.0);
      for (auto n = all * part / parts; n < all * (part + 1) / parts; ++n)
        walk(task, static_cast<int>(n / each), strips[n % each], unused, own);
      for (int i = 0; i < count; ++i) {
        partial[part][i] = 0;
        for (const double x : lanes_of(own[i])) partial[part][i] += x;
      }
      return 0.0;
    };
    max_over_jobs(parts, threaded(), job_of(job));
    for (int part = 0; part < parts; ++part) {
      for (int i = 0; i < count; ++i) totals[i] += partial[part][i];
    }
  }

 private:
  [[nodiscard]] bool threaded() const { return may_thread && (blocks > 1 || has_threads(cells)); }

  // In tiles, packs start at multiples of their width.
  [[nodiscard]] Box aligned(const Box& box) const {
    const int offset = box.lower[0] & (width - 1);
    return tiled && box.size() > 0 ? grown(box, 0, offset, 0) : box;
  }

  M1RAD_NOINLINE void walk(const Task& task, int block, const Box& strip, Real* sums,
                           void* total) const {
    const Box box = intersection(strip, task.box);
    if (box.size() == 0) return;
    const int pitch = (strip.extent(0) + width - 1) / width;
    const int first = (box.lower[0] - strip.lower[0]) / width;
    const int end = (box.upper[0] - strip.lower[0] + width - 1) / width;
    sums += (box.lower[1] - strip.lower[1]) * pitch + first;
    std::uint8_t lanes[Strips::length / width];
    const Sites all{strip.lower[0] + first * width,
                    box.lower[1],
                    box.lower[2],
                    end - first,
                    box.extent(1),
                    lanes,
                    sums,
                    pitch,
                    task.select == nullptr && blocks * cells.size() > most_cached_cells,
                    block};
    std::memset(lanes, static_cast<int>(all_lanes<Real>), sizeof lanes);
    for (int n = 0; n < all.rows * pitch; n += pitch) {
      lanes[n] &= ~first_bits<Real>(box.lower[0] - all.i);
      lanes[n + all.packs - 1] &= first_bits<Real>(box.upper[0] - all.i - (all.packs - 1) * width);
    }
    if (task.select != nullptr) task.select(view, task.pass, all, lanes);
    const int rows = all.packs >= task.in_flight ? 1 : task.in_flight / all.packs;
    for (int row = 0; row < all.rows; row += rows) {
      for (int pack = 0; pack < all.packs; pack += task.in_flight) {
        task.launch(
            view, task.pass,
            {all.i + pack * width, all.j + row, all.k, std::min(task.in_flight, all.packs - pack),
             std::min(rows, all.rows - row), lanes + row * pitch + pack, sums + row * pitch + pack,
             pitch, all.prefetches, block},
            total);
      }
    }
  }
};

// The kernels of a `hot` one are flattened, and prefetch.
template <class Real = Pack, bool hot = true>
struct CpuExecutor {
  static constexpr bool on_device = false;
  bool may_thread = true;

  [[nodiscard]] CpuExecutor<double, false> scalar() const { return {may_thread}; }

  [[nodiscard]] static const Memory& memory() { return cpu_memory(); }

  template <class Block, class... Passes>
  double run(const Block& b, const Passes&... passes) const {
    return walk_of(b).run({task_of<Block, void>(passes)...});
  }

  template <template <class> class Record, class Block, class AnyPass>
  Record<double> sum(const Block& b, const AnyPass& pass) const {
    Record<double> total{};
    static_assert(sizeof total <= Walk<Real>::most_totals * sizeof(double));
    walk_of(b).sum(task_of<Block, Record<Real>>(pass), width_of<Record<double>>, total_of(total));
    return total;
  }

 private:
  using Sites = typename Walk<Real>::Sites;

  template <class Record>
  static double* total_of(Record& record) {
    return reinterpret_cast<double*>(&record);
  }

  template <class Block>
  [[nodiscard]] Walk<Real> walk_of(const Block& b) const {
    return {&b, b.mesh.block, b.mesh.blocks, Block::layout == Layout::tiles, may_thread};
  }

  // Each kernel of a pass runs on some packs in turn: in one long loop the processor would wait on
  // each division and root. Their scratch fits the first-level cache.
  template <class Block, class AnyPass>
  using ScratchOf = typename AnyPass::template ScratchOf<typename Block::System, Real>;

  template <class Scratch>
  static constexpr int in_flight = std::clamp<int>(20480 / sizeof(Scratch), 4, Strips::length);

  template <class Block, class Total, class AnyPass>
  static typename Walk<Real>::Task task_of(const AnyPass& pass) {
    return {&pass, pass.box, in_flight<ScratchOf<Block, AnyPass>>,
            pass.selects ? narrow<Block, AnyPass> : nullptr, launch<Block, Total, AnyPass>};
  }

  // Calls f(site, its number, its entry in `lanes` and `sums`) for each site with a live lane.
  template <class Block, class F>
  static void for_each(const Sites sites, const F& f) {
    for (int row = 0; row < sites.rows; ++row) {
      for (int pack = 0; pack < sites.packs; ++pack) {
        const int entry = row * sites.pitch + pack;
        Site<Real> at{sites.i + pack * width_of<Real>, sites.j + row, sites.k, sites.lanes[entry],
                      Block::imported ? sites.block : 0};
        if (at.lanes != 0) f(at, row * sites.packs + pack, entry);
      }
    }
  }

  template <class Block, class AnyPass>
  M1RAD_FLATTEN static void narrow(const void* b, const void* pass, const Sites& sites,
                                   std::uint8_t* lanes) {
    for_each<Block>(sites, [&](const Site<Real>& at, int /*n*/, int entry) {
      lanes[entry] &=
          static_cast<const AnyPass*>(pass)->selected(*static_cast<const Block*>(b), at);
    });
  }

  // A Total stands in for the scratch of every site.
  template <class Block, class Total, class AnyPass>
  static void launch(const void* b, const void* pass, const Sites& sites, void* total) {
    const auto& kernels = static_cast<const AnyPass*>(pass)->kernels;
    if constexpr (std::is_void_v<Total>) {
      ScratchOf<Block, AnyPass> scratch[in_flight<ScratchOf<Block, AnyPass>>];
      each<1>(*static_cast<const Block*>(b), kernels, sites, scratch);
    } else {
      each<0>(*static_cast<const Block*>(b), kernels, sites, static_cast<Total*>(total));
    }
  }

  template <int step, class Block, class Scratch, class Kernel, class... Rest>
  static void each(const Block& b, const Sequence<Kernel, Rest...>& kernels, const Sites& sites,
                   Scratch* scratch) {
    if constexpr (hot) {
      flattened<step>(b, kernels.first, sites, scratch);
    } else {
      loop<step>(b, kernels.first, sites, scratch);
    }
    if constexpr (sizeof...(Rest) > 0) each<step>(b, kernels.rest, sites, scratch);
  }

  template <int step, class Block, class Kernel, class Scratch>
  static void loop(const Block& b, const Kernel& kernel, const Sites& sites, Scratch* scratch) {
    for_each<Block>(sites, [&](const Site<Real>& at, int n, int entry) {
      if constexpr (hot) {
        if (sites.prefetches && (at.i & (tile_width - 1)) < width_of<Real>) prefetch(kernel, b, at);
      }
      call_kernel(kernel, b, at, scratch[n * step], sites.sums[entry]);
    });
  }

  // Nothing else refers to the view or the scratch, so what is read of the view stays in registers.
  template <int step, class Block, class Kernel, class Scratch>
  M1RAD_NOINLINE M1RAD_FLATTEN static void flattened(const Block& __restrict b,
                                                     const Kernel& __restrict kernel,
                                                     const Sites& __restrict sites,
                                                     Scratch* __restrict scratch) {
    loop<step>(b, kernel, sites, scratch);
  }
};

}  // namespace m1rad::detail

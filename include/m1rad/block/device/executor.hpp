// The executor of a device: one launch to a pass, and one thread to a site. pass.hpp has the
// contract, and memory.hpp says what a Device is.
#pragma once

#include "m1rad/block/device/memory.hpp"
#include "m1rad/block/pass.hpp"
#include "m1rad/opacity/terms.hpp"

namespace m1rad::detail {

// Runs a pass's kernels at one site, if that is selected. Returns the sum of what they return.
template <class Block, class AnyPass, class Scratch>
M1RAD_HD inline double run_at(const Block& b, const AnyPass& pass, const Site<double>& at,
                              Scratch& scratch) {
  double sum = 0;
  if (pass.selects && (pass.selected(b, at) & 1U) == 0) return sum;
  pass.kernels.for_each([&](const auto& kernel) { call_kernel(kernel, b, at, scratch, sum); });
  return sum;
}

template <class Block, class AnyPass>
struct RunSite {
  using Scratch = typename AnyPass::template ScratchOf<typename Block::System, double>;
  static constexpr bool returns = AnyPass::template returns<Block, Scratch>;

  Block b;
  AnyPass pass;
  NumberedSites sites;
  View<Number, Layout::rows> sums;

  M1RAD_HD void operator()(unsigned n) const {
    const Site<double> at = sites.at<Block::imported>(n);
    Scratch scratch;
    const double sum = run_at(b, pass, at, scratch);
    if (returns && sum != 0) sums.store(at, sums.load(at) + sum);
  }
};

// Thread n sums the sites n, n + threads, n + 2 threads ...
template <class Block, class AnyPass, class Total>
struct SumSites {
  Block b;
  AnyPass pass;
  NumberedSites sites;
  unsigned threads;
  Total* totals;

  M1RAD_HD void operator()(unsigned n) const {
    Total total{};
    for (unsigned m = n; m < sites.count; m += threads)
      run_at(b, pass, sites.at<Block::imported>(m), total);
    totals[n] = total;
  }
};

// x[n] <- the sum, or the largest, of x[n], x[n + kept], x[n + 2 kept] ...
struct Fold {
  double* x;
  std::int64_t count, kept;
  bool sums;

  M1RAD_HD void operator()(unsigned n) const {
    double result = 0;
    for (std::int64_t m = n; m < count; m += kept)
      result = sums ? result + x[m] : max(result, x[m]);
    x[n] = result;
  }
};

// It is compiled and never run: see require_device_callable.
template <class Opacity>
struct CheckOpacity {
  const Opacity* law;

  M1RAD_HD void operator()(unsigned /*n*/) const { require_device_callable(*law); }
};

// Its reductions have a fixed order, so a device gives the same bits in every run.
template <class Device>
class DeviceExecutor {
 public:
  static constexpr bool on_device = true;

  explicit DeviceExecutor(const Device& device)
      : memory_(std::make_shared<const DeviceMemory<Device>>(device)) {}

  [[nodiscard]] const DeviceExecutor& scalar() const { return *this; }
  [[nodiscard]] const Memory& memory() const { return *memory_; }

  template <class Block, class... Passes>
  double run(const Block& b, const Passes&... passes) const {
    Box box;
    ((box = RunSite<Block, Passes>::returns ? enclosing(box, passes.box) : box), ...);
    const std::int64_t count = box.size() * b.mesh.blocks;
    double* sums = memory_->scratch(count);
    memory_->launch(count, CopyNumber{sums, nullptr});
    (launch(b, passes, packed(sums, box, 1)), ...);
    return count > 0 ? folded<double>(count, false) : 0;
  }

  template <template <class> class Record, class Block, class AnyPass>
  Record<double> sum(const Block& b, const AnyPass& pass) const {
    using Total = Record<double>;
    const NumberedSites sites(pass.box, b.mesh.blocks);
    const auto threads =
        static_cast<unsigned>(1 + std::max(sites.count / fan_in, std::min(sites.count, few)));
    auto* totals =
        reinterpret_cast<Total*>(memory_->scratch(std::size_t{threads} * width_of<Total>));
    memory_->launch(threads, SumSites<Block, AnyPass, Total>{b, pass, sites, threads, totals});
    return folded<Total>(threads, true);
  }

  // A copy on the device, with copies of its tables.
  template <class Opacity>
  [[nodiscard]] const Medium<Opacity>* resident(Medium<Opacity> medium) const {
    for_each_array(medium.opacity, [this](auto& array, std::size_t count) {
      array = memory_->constant_copy(array, count);
    });
    memory_->launch(0, CheckOpacity<Opacity>{});
    return memory_->constant_copy(&medium, 1);
  }

  template <class T>
  [[nodiscard]] const T* resident(const T* array, std::size_t count) const {
    return memory_->constant_copy(array, count);
  }

 private:
  static constexpr int fan_in = 32;
  static constexpr std::int64_t few = 1 << 14;  // threads, that leave a card idle

  template <class Block, class AnyPass>
  void launch(const Block& b, const AnyPass& pass, const Span& sums) const {
    const NumberedSites sites(pass.box, b.mesh.blocks);
    memory_->launch(sites.count, RunSite<Block, AnyPass>{b, pass, sites, sums});
  }

  // The sum, or the largest, of so many Totals in the scratch.
  template <class Total>
  [[nodiscard]] Total folded(std::int64_t count, bool sums) const {
    constexpr int width = width_of<Total>;
    double last[fan_in * fan_in];  // these the host folds, which is sooner than another launch
    for (; count * width > fan_in * fan_in; count = (count + fan_in - 1) / fan_in) {
      const std::int64_t kept = (count + fan_in - 1) / fan_in;
      memory_->launch(kept * width, Fold{memory_->scratch(0), count * width, kept * width, sums});
    }
    memory_->read_scratch(last, count * sizeof(Total));
    for (int n = 0; n < width; ++n) Fold{last, count * width, width, sums}(n);
    return bit_cast<Total>(last);
  }

  const std::shared_ptr<const DeviceMemory<Device>> memory_;  // arrays point to it, so it stays
};

}  // namespace m1rad::detail

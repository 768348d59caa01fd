// The Memory of the CPU's executor, and the strips in which its threads share a box.
#pragma once

#include <algorithm>
#include <new>

#include "m1rad/block/array.hpp"
#include "m1rad/block/cpu/threads.hpp"

namespace m1rad::detail {

// A strip is one thread's job: up to 256 cells of a row, or a few rows that are short.
class Strips {
 public:
  static constexpr int length = 256;

  explicit Strips(const Box& box)
      : box_(box),
        rows_(std::max(4 * tile_width / std::max(box.extent(0), tile_width), 1)),
        along_((box.extent(0) + length - 1) / length),
        across_((box.extent(1) + rows_ - 1) / rows_) {}

  [[nodiscard]] std::int64_t count() const {
    return std::int64_t{along_} * across_ * box_.extent(2);
  }

  [[nodiscard]] Box operator[](std::int64_t n) const {
    const std::int64_t row = along_ == 1 ? n : n / along_;
    const std::int64_t plane = row < across_ ? 0 : row / across_;
    const Index first{box_.lower[0] + static_cast<int>(n - row * along_) * length,
                      box_.lower[1] + static_cast<int>(row - plane * across_) * rows_,
                      box_.lower[2] + static_cast<int>(plane)};
    return intersection(box_, {first, {first[0] + length, first[1] + rows_, first[2] + 1}});
  }

 private:
  Box box_;
  int rows_, along_, across_;
};

// Fewer than 1024 cells are done sooner than threads are woken. A row counts for 16 more, so that
// the thin patches of subcycling are shared too.
inline bool has_threads(const Box& block) {
  return std::int64_t{block.extent(0) + 16} * block.extent(1) * block.extent(2) >= 1024;
}

class CpuMemory final : public Memory {
 public:
  [[nodiscard]] double* allocate(std::size_t count, bool zeroed) const override {
    auto* data = static_cast<double*>(::operator new(count * sizeof(double), alignment));
    if (zeroed) std::fill_n(data, count, 0.0);
    return data;
  }

  void release(double* data, std::size_t /*count*/) const override {
    ::operator delete(data, alignment);
  }

  void duplicate(const double* from, std::size_t count, double* to) const override {
    std::copy_n(from, count, to);
  }

  void copy(const Copy* what, std::size_t count, const Box& block) const override {
    for (std::size_t n = 0; n < count; ++n) copy_box(what[n], block);
  }

  [[nodiscard]] Span mapped(const Span& array, const Box& /*box*/,
                            bool /*changed*/) const override {
    return array;
  }

 private:
  static constexpr std::align_val_t alignment{tile_width * sizeof(double)};

  static void copy_box(const Copy& c, const Box& block) {
    const Strips strips(c.box);
    const bool tiled = c.to.layout() == Layout::tiles || c.from.layout() == Layout::tiles;
    const auto strip = [&](std::int64_t n) {
      const Box box = strips[n];
      for (int j = box.lower[1]; j < box.upper[1]; ++j) {
        for (int i = box.lower[0], end = 0; i < box.upper[0]; i = end) {
          end = tiled ? std::min((i | (tile_width - 1)) + 1, box.upper[0]) : box.upper[0];
          copy_run(c, {i, j, box.lower[2]}, end - i);
        }
      }
      return 0.0;
    };
    max_over_jobs(strips.count(), has_threads(block), job_of(strip));
  }

  // In tiles, a run lies in one tile.
  static void copy_run(const Copy& c, Index at, int count) {
    static constexpr double zero = 0;
    double* to = &c.to(at);
    at[c.axis] = c.offset + c.slope * at[c.axis];
    const double* from = c.from.empty() ? &zero : &c.from(at);
    const std::ptrdiff_t step = c.to.stride[0];
    const std::ptrdiff_t from_step = c.from.stride[0] * (c.axis == 0 ? c.slope : 1);
    const double kept = c.kept;
    for (int v = 0; v < c.to.variables; ++v, to += c.to.pitch, from += c.from.pitch) {
      const double scale = c.scale_of(v);
      if (kept != 0) {
        for (int i = 0; i < count; ++i)
          to[i * step] = kept * to[i * step] + scale * from[i * from_step];
      } else if (count >= tile_width && scale == 1 && step == 1 && from_step == 1) {
        std::copy_n(from, count, to);
      } else {
        for (int i = 0; i < count; ++i) to[i * step] = scale * from[i * from_step];
      }
    }
  }
};

inline const Memory& cpu_memory() {
  static const CpuMemory only;
  return only;
}

}  // namespace m1rad::detail

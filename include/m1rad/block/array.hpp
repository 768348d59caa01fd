// The owners of arrays, and the memory in which an executor keeps them.
#pragma once

#include <algorithm>
#include <memory>

#include "m1rad/block/view.hpp"

namespace m1rad::detail {

// to <- kept to + scale from, in a box of `to`. It serves ghost cells, halos and flux registers.
struct Copy {
  Span to, from;  // an empty `from` counts as 0
  Box box;
  int axis = 0, slope = 1, offset = 0;  // from's index along the axis is offset + slope to's
  double scale = 1, kept = 0;
  std::uint64_t negated = 0;  // a bit for each variable whose scale has the other sign

  [[nodiscard]] M1RAD_HD double scale_of(int v) const {
    return v < 64 && (negated >> v & 1U) != 0 ? -scale : scale;
  }
};

// All that an executor does with arrays of unknown type.
class Memory {
 public:
  // It is aligned to a tile. Unless it is `zeroed`, pages that are never written stay unmapped.
  [[nodiscard]] virtual double* allocate(std::size_t count, bool zeroed) const = 0;
  virtual void release(double* data, std::size_t count) const = 0;
  virtual void duplicate(const double* from, std::size_t count, double* to) const = 0;

  // So many copies, of which none reads what another writes. `block` is that of the passes which
  // read `to`, so that each row stays with its thread.
  virtual void copy(const Copy* what, std::size_t count, const Box& block) const = 0;

  // A box of an array where the calling thread can read it, and if `changed` write it, until the
  // next pass or copy.
  [[nodiscard]] virtual Span mapped(const Span& array, const Box& box, bool changed) const = 0;

  // Returns once all passes and copies have ended.
  virtual void wait() const {}

  bool on_device = false;

 protected:
  ~Memory() = default;
};

// A Span that owns its numbers. They are copied with it.
class Array : public Span {
 public:
  Array() = default;
  Array(const Memory& memory, const Span& layout, std::size_t count, std::ptrdiff_t to_origin,
        bool zeroed)
      : Span(layout), data_(memory.allocate(count, zeroed), Release{&memory, count}) {
    origin = data() + to_origin;
  }

  Array(const Array& other) : Span(other) {
    if (other.data() == nullptr) return;
    const Memory& memory = *other.data_.get_deleter().memory;
    *this = Array(memory, other, other.size(), other.origin - other.data(), false);
    memory.duplicate(other.data(), size(), data());
  }

  Array(Array&&) noexcept = default;
  Array& operator=(Array&&) noexcept = default;
  Array& operator=(const Array& other) { return *this = Array(other); }

  [[nodiscard]] double* data() const { return data_.get(); }
  [[nodiscard]] std::size_t size() const { return data_.get_deleter().count; }

 private:
  struct Release {
    const Memory* memory;
    std::size_t count;
    void operator()(double* data) const { memory->release(data, count); }
  };

  std::unique_ptr<double, Release> data_;
};

// Makes the arrays of a block, or without a Memory only counts their bytes.
struct Allocator {
  const Memory* memory;
  int first;  // along the first axis: no pass writes a pack that ends before this
  int blocks = 1;
  double bytes = 0;

  // A pack may be read one tile beyond either end of a row.
  Array operator()(const Box& box, int variables, Layout layout, bool zeroed = true) {
    if (variables == 0 || box.size() == 0) return {};
    const bool rows = layout == Layout::rows, tiles = layout == Layout::tiles;
    int start = box.lower[0];
    if (rows || tiles) start = std::min(start, rounded_down(tiles ? start : first));
    std::ptrdiff_t length = rows || tiles ? -rounded_down(start - box.upper[0]) : box.extent(0);
    if (rows && length % (8 * tile_width) == 0) length += tile_width;  // or they share cache sets
    const std::ptrdiff_t row = length * variables,
                         margin = tile_width * (tiles ? variables + 1 : 3);
    const double count = 1.0 * static_cast<double>(row) * box.extent(1) * box.extent(2) * blocks +
                         2.0 * static_cast<double>(margin);
    bytes += sizeof(double) * count;
    if (memory == nullptr) return {};
    Span span{nullptr, {}, 0, rows ? length : (tiles ? tile_width : 1), variables};
    span.stride[0] = rows || tiles ? 1 : (length > 1 ? variables : 0);
    span.stride[1] = box.extent(1) > 1 ? row : 0;
    span.stride[2] = box.extent(2) > 1 ? row * box.extent(1) : 0;
    span.block_stride = row * box.extent(1) * box.extent(2);
    span.tile = tile_width * (tiles ? variables : span.stride[0]);
    return {*memory, span, static_cast<std::size_t>(count),
            margin - (rows ? rounded_down(start) : start) * (span.tile / tile_width) -
                box.lower[1] * span.stride[1] - box.lower[2] * span.stride[2],
            zeroed};
  }

 private:
  static int rounded_down(int n) { return n & -tile_width; }
};

}  // namespace m1rad::detail

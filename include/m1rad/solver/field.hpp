// Values on a box of cells. The order in memory is [k][j][variable][i]: a pack is contiguous, and
// so is everything that one row of cells holds.
#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/grid.hpp"

namespace m1rad::detail {

template <class T>
class Array {
 public:
  Array() = default;

  // Along a second or third axis with one layer, that layer answers for every index.
  // The cell with first index `aligned` starts a pack. Reading a pack past a row's end is harmless.
  Array(const Box& box, int variables, int aligned) : variables_(variables) {
    const std::ptrdiff_t lead = rounded_up(aligned - box.lower[0], pack_width);
    pitch_ = rounded_up(lead + box.upper[0] - aligned, pack_width);
    if (pitch_ % (8 * line) == 0) pitch_ += line;  // or the variables share few cache sets
    const std::ptrdiff_t row = pitch_ * variables;
    strides_ = {1, box.extent(1) > 1 ? row : 0, box.extent(2) > 1 ? row * box.extent(1) : 0};
    storage_.resize(row * box.extent(1) * box.extent(2) + 4 * line);
    const auto address = reinterpret_cast<std::uintptr_t>(storage_.data());
    const auto skip = static_cast<std::ptrdiff_t>(line - (address / sizeof(T)) % line);
    origin_ = skip + lead - aligned - box.lower[1] * strides_[1] - box.lower[2] * strides_[2];
  }

  [[nodiscard]] T* at(const Index& cell) { return storage_.data() + offset(cell); }
  [[nodiscard]] const T* at(const Index& cell) const { return storage_.data() + offset(cell); }
  [[nodiscard]] std::ptrdiff_t pitch() const { return pitch_; }
  [[nodiscard]] std::ptrdiff_t stride(int d) const { return strides_[d]; }
  [[nodiscard]] int variables() const { return variables_; }
  [[nodiscard]] bool empty() const { return storage_.empty(); }

 private:
  static constexpr std::ptrdiff_t line = 8;  // doubles in a cache line

  static std::ptrdiff_t rounded_up(std::ptrdiff_t n, std::ptrdiff_t unit) {
    return (n + unit - 1) / unit * unit;
  }

  [[nodiscard]] std::ptrdiff_t offset(const Index& cell) const {
    return origin_ + cell[0] + cell[1] * strides_[1] + cell[2] * strides_[2];
  }

  std::vector<T> storage_;
  std::array<std::ptrdiff_t, 3> strides_{};
  std::ptrdiff_t origin_ = 0, pitch_ = 0;
  int variables_ = 0;
};

// The number of reals in a record of doubles.
template <class Record>
constexpr int member_count() {
  int count = 0;
  Record record{};
  for_each_member([&count](double /*member*/) { ++count; }, record);
  return count;
}

// A record in each cell, read and written as doubles or as packs.
template <template <class> class Record>
class Field : public Array<double> {
 public:
  static constexpr int size = member_count<Record<double>>();

  Field() = default;
  Field(const Box& box, int aligned) : Array<double>(box, size, aligned) {}

  [[nodiscard]] Record<double> get(const Index& cell) const {
    return read<double>(at(cell), [](const double* from) { return *from; });
  }

  // The pack that starts at `first`, or a number of strides from there.
  [[nodiscard]] Record<Pack> load(const Index& first, std::ptrdiff_t strides = 0) const {
    return read<Pack>(at(first) + strides, [](const double* from) { return load_pack(from); });
  }

  void set(const Index& cell, const Record<double>& record) {
    write(cell, record, [](double x, double* to) { *to = x; });
  }

  // Stores the first `lanes` lanes, and leaves the cells beyond them alone.
  void store(const Index& first, int lanes, const Record<Pack>& record) {
    if (lanes == pack_width) {
      write(first, record, [](const Pack& x, double* to) { store_pack(x, to); });
    } else {
      write(first, record, [lanes](const Pack& x, double* to) { store_lanes(x, to, lanes); });
    }
  }

  // Stores those of the first `lanes` lanes where the mask is set.
  void store(const Index& first, int lanes, const Mask<Pack>& mask, const Record<Pack>& record) {
    store(first, lanes, all(mask) ? record : select(mask, record, load(first)));
  }

 private:
  M1RAD_NOINLINE static void store_lanes(Pack x, double* to, int lanes) {
    const Lanes values = lanes_of(x);
    for (int lane = 0; lane < pack_width; ++lane) {
      if (lane < lanes) to[lane] = values[lane];
    }
  }

  template <class Real, class Load>
  [[nodiscard]] Record<Real> read(const double* from, const Load& load_one) const {
    Record<Real> record;
    std::ptrdiff_t next = 0;
    for_each_member([&, step = pitch()](Real& x) { x = load_one(from + next), next += step; },
                    record);
    return record;
  }

  template <class Real, class Store>
  void write(const Index& cell, const Record<Real>& record, const Store& store_one) {
    double* to = at(cell);
    std::ptrdiff_t next = 0;
    for_each_member([&, step = pitch()](const Real& x) { store_one(x, to + next), next += step; },
                    record);
  }
};

// A few flags in each cell.
class Marks : public Array<std::uint8_t> {
 public:
  Marks() = default;
  Marks(const Box& box, int aligned) : Array<std::uint8_t>(box, 1, aligned) {}

  [[nodiscard]] std::uint8_t& operator[](const Index& cell) { return *at(cell); }
  [[nodiscard]] std::uint8_t operator[](const Index& cell) const { return *at(cell); }

  // Whether any of `count` cells along a row has any of `flags`.
  [[nodiscard]] bool any_has(const Index& first, int count, unsigned flags) const {
    const std::uint8_t* marks = at(first);
    unsigned seen = 0;
    for (int i = 0; i < count; ++i) seen |= marks[i];
    return (seen & flags) != 0;
  }

  // Set in those of the first `lanes` lanes that have any of `flags`.
  [[nodiscard]] Mask<Pack> mask(const Index& first, int lanes, unsigned flags) const {
    const std::uint8_t* marks = at(first);
    unsigned bits = 0;
    for (int lane = 0; lane < lanes; ++lane) bits |= unsigned{(marks[lane] & flags) != 0} << lane;
    return mask_of(bits);
  }
};

}  // namespace m1rad::detail

// Values on a box of cells that are read across cells, by stencils and halos. The order in memory
// is [k][j][variable][i], so that a pack can start at any cell.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <vector>

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/grid.hpp"

namespace m1rad::detail {

template <class T>
class RawArray {
 public:
  RawArray() = default;

  // Along a second or third axis with one layer, that layer answers for every index.
  // The cell with first index `aligned` starts a pack. Reading a pack beyond either end of a row is
  // harmless.
  RawArray(const Box& box, int variables, int aligned) : variables_(variables) {
    const std::ptrdiff_t lead = rounded_up(aligned - box.lower[0], pack_width);
    pitch_ = rounded_up(box.extent(0), pack_width);
    if (pitch_ % (8 * line) == 0) pitch_ += line;  // or the variables share few cache sets
    const std::ptrdiff_t row = pitch_ * variables;
    strides_ = {1, box.extent(1) > 1 ? row : 0, box.extent(2) > 1 ? row * box.extent(1) : 0};
    storage_.resize(row * box.extent(1) * box.extent(2) + 6 * line);
    const auto address = reinterpret_cast<std::uintptr_t>(storage_.data());
    const auto skip = static_cast<std::ptrdiff_t>(2 * line - (address / sizeof(T)) % line);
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

// The lanes that are not 0, of the pack of bytes that starts at `cells`. Adding 0x7f
// carries into a byte's top bit unless it is 0, and the product gathers those bits.
template <class Byte>
unsigned marked_lanes(const Byte* cells) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  std::uint64_t word = 0;
  std::memcpy(&word, cells, pack_width);
  if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
  const std::uint64_t marks = ((((word & (0x7f * ones)) + 0x7f * ones) | word) >> 7U) & ones;
  return static_cast<unsigned>((marks * 0x0102040810204080) >> 56U) & first_bits(pack_width);
}

// Whether any of so many bytes is not 0. It may see up to 7 more.
template <class Byte>
bool any_marked(const Byte* cells, int count) {
  std::uint64_t all = 0;
  for (int i = 0; i < count; i += sizeof all) {
    std::uint64_t word = 0;
    std::memcpy(&word, cells + i, sizeof word);
    all |= word;
  }
  return all != 0;
}

// Whether a box may have a marked cell.
template <class Byte>
bool any_marked(const RawArray<Byte>& marks, const Box& box) {
  bool found = false;
  layers(box, 0, box.lower[0]).for_each([&](const Index& first) {
    found = found || any_marked(marks.at(first), box.extent(0));
  });
  return found;
}

// A record in each cell, read and written as doubles or as packs.
template <template <class> class Record>
class StencilArray : public RawArray<double> {
 public:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a record is doubles and nothing else
  static constexpr int size = sizeof(Record<double>) / sizeof(double);

  StencilArray() = default;
  StencilArray(const Box& box, int aligned) : RawArray<double>(box, size, aligned) {}

  [[nodiscard]] Record<double> get(const Index& cell) const {
    return read<double>(at(cell), [](const double* from) { return *from; });
  }

  // The pack that starts at `first`, or a number of strides from there.
  [[nodiscard]] M1RAD_INLINE Record<Pack> load(const Index& first,
                                               std::ptrdiff_t strides = 0) const {
    return read<Pack>(at(first) + strides, [](const double* from) { return load_pack(from); });
  }

  void set(const Index& cell, const Record<double>& record) {
    write(cell, record, [](double x, double* to) { *to = x; });
  }

  // Stores the lanes whose bits are set, and does not touch the other cells.
  void store(const Index& first, unsigned lanes, const Record<Pack>& record) {
    if (lanes == first_bits(pack_width)) {
      write(first, record, [](const Pack& x, double* to) { store_pack(x, to); });
    } else {
      store_lanes(first, lanes, record);
    }
  }

 private:
  M1RAD_NOINLINE void store_lanes(const Index& first, unsigned lanes, Record<Pack> record) {
    for_each_lane(lanes, [&](int lane) {
      write(first, record, [lane](const Pack& x, double* to) { to[lane] = lane_in(x, lane); });
    });
  }

  template <class Real, class Load>
  [[nodiscard]] M1RAD_INLINE Record<Real> read(const double* from, const Load& load_one) const {
    Record<Real> record;
    std::ptrdiff_t next = 0;
    for_each_member([&, step = pitch()](Real& x) { x = load_one(from + next), next += step; },
                    record);
    return record;
  }

  template <class Real, class Store>
  M1RAD_INLINE void write(const Index& cell, const Record<Real>& record, const Store& store_one) {
    double* to = at(cell);
    std::ptrdiff_t next = 0;
    for_each_member([&, step = pitch()](const Real& x) { store_one(x, to + next), next += step; },
                    record);
  }
};

}  // namespace m1rad::detail

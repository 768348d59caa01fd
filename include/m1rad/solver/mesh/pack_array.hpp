// Values on a box of cells, stored as one record of packs after another. A pass over such an array
// reads a single stream of memory, at offsets that the compiler knows.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/grid.hpp"

namespace m1rad::detail {

// An allocator that does not fill. Memory that is never written then never becomes resident.
template <class T>
struct Unfilled : std::allocator<T> {
  using std::allocator<T>::allocator;
  template <class U>
  struct rebind {
    using other = Unfilled<U>;
  };
  void construct(T* place) { ::new (place) T; }
};

// The values for which an array on a box has room: its rows are whole packs.
inline double padded_size(const Box& box) {
  return std::ceil(1.0 * box.extent(0) / pack_width) * pack_width * box.extent(1) * box.extent(2);
}

// One T for each pack of cells. Packs start at the box's lower end. Along a second or third axis
// with one layer, that layer answers for every index.
template <class T>
class PerPack {
 public:
  PerPack() = default;

  explicit PerPack(const Box& box, bool zeroed = true) : first_(box.lower[0]) {
    const std::ptrdiff_t row = (box.extent(0) + pack_width - 1) / pack_width;
    strides_ = {1, box.extent(1) > 1 ? row : 0, box.extent(2) > 1 ? row * box.extent(1) : 0};
    origin_ = -box.lower[1] * strides_[1] - box.lower[2] * strides_[2];
    packs_.resize(row * box.extent(1) * box.extent(2) + 1);  // the last pack has a neighbour too
    if (zeroed) std::fill(packs_.begin(), packs_.end(), T{});
  }

  // The pack that holds a cell, and the cell's lane in it.
  [[nodiscard]] T& operator[](const Index& cell) { return packs_[offset(cell)]; }
  [[nodiscard]] const T& operator[](const Index& cell) const { return packs_[offset(cell)]; }
  [[nodiscard]] int lane(const Index& cell) const { return (cell[0] - first_) % pack_width; }

  [[nodiscard]] std::ptrdiff_t stride(int d) const { return strides_[d]; }
  [[nodiscard]] bool empty() const { return packs_.empty(); }

 private:
  [[nodiscard]] std::ptrdiff_t offset(const Index& cell) const {
    return origin_ + static_cast<unsigned>(cell[0] - first_) / pack_width + cell[1] * strides_[1] +
           cell[2] * strides_[2];
  }

  std::vector<T, Unfilled<T>> packs_;
  std::array<std::ptrdiff_t, 3> strides_{};
  std::ptrdiff_t origin_ = 0;
  int first_ = 0;
};

// The values one cell further along the row than those of `near`, or one cell back, where `far` is
// the next pack that way. Two loads overlap what is stored beside them: each lane is right in one.
template <int by>
Pack moved_by(const Pack& near, const Pack& far) {
  if (pack_width == 1) return far;
  const Mask<Pack> own = by > 0 ? first_lanes(pack_width - 1) : !first_lanes(1);
  return select(own, load_pack(&lane_in(near, 0) + by),
                load_pack(&lane_in(far, 0) + by * (1 - pack_width)));
}

// A record in each cell.
template <template <class> class Record>
class PackArray : public PerPack<Record<Pack>> {
 public:
  // NOLINTNEXTLINE(bugprone-sizeof-expression): a record is packs and nothing else
  static constexpr int size = sizeof(Record<Pack>) / sizeof(Pack);

  using PerPack<Record<Pack>>::PerPack;

  [[nodiscard]] Record<double> get(const Index& cell) const {
    Record<double> record{};
    get_lane((*this)[cell], this->lane(cell), record);
    return record;
  }

  void set(const Index& cell, const Record<double>& record) {
    set_lane((*this)[cell], this->lane(cell), record);
  }

  // The pack one cell further along d than the one at `first`, or one cell back.
  template <int by>
  [[nodiscard]] Record<Pack> beside(const Index& first, int d) const {
    const Record<Pack>* here = &(*this)[first];
    if (d != 0) return here[by * this->stride(d)];
    return map_members([](const Pack& near, const Pack& far) { return moved_by<by>(near, far); },
                       here[0], here[by]);
  }
};

}  // namespace m1rad::detail

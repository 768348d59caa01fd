// A block's cells, the loops over them, and the arrays that we keep for it.
#pragma once

#include <array>
#include <vector>

#include "m1rad/host/block/fields.h"
#include "m1rad/host/strided.hpp"

namespace m1rad::detail::blocks {

using Place = std::array<int, 3>;

// The cells with lower <= index < upper.
struct Range {
  Place lower, upper;

  [[nodiscard]] Range along(int d, int from, int to) const {
    Range range = *this;
    range.lower[d] = from, range.upper[d] = to;
    return range;
  }

  // Their faces across axis d.
  [[nodiscard]] Range faces(int d) const { return along(d, lower[d], upper[d] + 1); }
};

// Successive cells along the first axis: one to a lane of Real.
template <class Real>
struct Run {
  Place first;
  int count;
  std::ptrdiff_t offset;  // in our own arrays

  [[nodiscard]] Real number(const m1rad_field& field, int component = 0) const {
    return cells().number(row(field), component);
  }

  // A field that is null counts as 0.
  template <template <class> class Record>
  [[nodiscard]] Record<Real> load(const m1rad_field& field) const {
    if (field.data == nullptr) return filled<Record<Real>>(Real(0));
    return cells().template load<Record>(row(field));
  }

  // Stores a number or a record, from this component on.
  template <class Value>
  void store(const m1rad_field& field, const Value& value, int component = 0) const {
    if (field.data == nullptr) return;
    m1rad_array view = row(field);
    view.data += component * view.component;
    cells().store(view, value);
  }

 private:
  [[nodiscard]] Strided<Real> cells() const { return {first[0], count}; }

  [[nodiscard]] m1rad_array row(const m1rad_field& field) const {
    return {field.data + first[1] * field.stride[1] + first[2] * field.stride[2], field.stride[0],
            field.component};
  }
};

// A bit for each cell of a run that lies in a range.
inline unsigned lanes_within(const Range& range, const Run<Pack>& run) {
  for (int d = 1; d < 3; ++d) {
    if (run.first[d] < range.lower[d] || run.first[d] >= range.upper[d]) return 0;
  }
  const auto before = [&run](int i) { return first_bits(i > run.first[0] ? i - run.first[0] : 0); };
  return before(range.upper[0]) & ~before(range.lower[0]);
}

inline double& element(const m1rad_field& field, const Place& at, int component = 0) {
  return field.data[at[0] * field.stride[0] + at[1] * field.stride[1] + at[2] * field.stride[2] +
                    component * field.component];
}

inline Place moved(Place at, int d, int to) { return at[d] = to, at; }

template <class F>
void for_each_cell(const Range& range, const F& f) {
  const ReturnToHost at_exit;
  for (int k = range.lower[2]; k < range.upper[2]; ++k) {
    for (int j = range.lower[1]; j < range.upper[1]; ++j) {
      for (int i = range.lower[0]; i < range.upper[0]; ++i) f(Place{i, j, k});
    }
  }
}

// An axis of one cell is not evolved, and has no ghost cells.
class Shape {
 public:
  Shape() = default;

  // A row has room for a whole pack at any of its cells.
  Shape(const Place& cells, int ghosts) : cells_(cells), ghosts_(ghosts) {
    const Place extent = whole().upper;
    stride_[1] = extent[0] + pack_width;
    stride_[2] = stride_[1] * extent[1];
    size_ = stride_[2] * extent[2];
  }

  [[nodiscard]] bool evolves(int d) const { return cells_[d] > 1; }
  [[nodiscard]] std::ptrdiff_t stride(int d) const { return stride_[d]; }
  [[nodiscard]] std::ptrdiff_t size() const { return size_; }

  [[nodiscard]] std::ptrdiff_t offset(const Place& at) const {
    return at[0] + at[1] * stride_[1] + at[2] * stride_[2];
  }

  // The block's own cells, and this many layers of ghost cells.
  [[nodiscard]] Range grown(int layers) const {
    Range range{{0, 0, 0}, {1, 1, 1}};
    for_each_axis(
        [&](int d) { range = range.along(d, ghosts_ - layers, ghosts_ + cells_[d] + layers); });
    return range;
  }

  [[nodiscard]] Range own() const { return grown(0); }
  [[nodiscard]] Range whole() const { return grown(ghosts_); }

  template <class F>
  void for_each_axis(const F& f) const {
    for (int d = 0; d < 3; ++d) {
      if (evolves(d)) f(d);
    }
  }

  template <class F>
  void for_each_run(const Range& range, const F& f) const {
    const int end = range.upper[0];
    for_each_cell(range.along(0, 0, 1), [&](Place at) {
      for (at[0] = range.lower[0]; at[0] < end; at[0] += pack_width)
        f(Run<Pack>{at, end - at[0] < pack_width ? end - at[0] : pack_width, offset(at)});
    });
  }

 private:
  Place cells_{1, 1, 1};
  int ghosts_ = 0;
  std::array<std::ptrdiff_t, 3> stride_{1, 1, 1};
  std::ptrdiff_t size_ = 0;
};

// A record for each cell, stored as one plane of numbers for each member.
template <template <class> class Record>
class Planes {
 public:
  Planes() = default;

  // Planes lie an odd number of cache lines apart, so that they do not compete for the same sets.
  explicit Planes(const Shape& shape, const Record<double>& value = filled<Record<double>>(0))
      : size_(8 * ((shape.size() / 8 + 1) | 1)) {
    std::ptrdiff_t members = 0;
    for_each_member([&members](double /*x*/) { ++members; }, value);
    numbers_.reserve(members * size_);
    for_each_member([this](double x) { numbers_.insert(numbers_.end(), size_, x); }, value);
  }

  [[nodiscard]] M1RAD_INLINE Record<Pack> load(std::ptrdiff_t offset) const {
    Record<Pack> record;
    visit(numbers_.data() + offset, record, [](const double* at, Pack& x) { x = load_pack(at); });
    return record;
  }

  M1RAD_INLINE void store(std::ptrdiff_t offset, const Record<Pack>& record) {
    visit(numbers_.data() + offset, record, [](double* at, const Pack& x) { store_pack(x, at); });
  }

  [[nodiscard]] Record<double> get(std::ptrdiff_t offset) const {
    Record<double> record;
    visit(numbers_.data() + offset, record, [](const double* at, double& x) { x = *at; });
    return record;
  }

  void set(std::ptrdiff_t offset, const Record<double>& record) {
    visit(numbers_.data() + offset, record, [](double* at, double x) { *at = x; });
  }

 private:
  template <class Number, class Values, class F>
  M1RAD_INLINE void visit(Number* first, Values& record, const F& f) const {
    const std::ptrdiff_t size = size_;
    std::ptrdiff_t plane = 0;
    for_each_member([&](auto& x) { f(first + size * plane++, x); }, record);
  }

  std::ptrdiff_t size_ = 0;
  std::vector<double> numbers_;
};

}  // namespace m1rad::detail::blocks

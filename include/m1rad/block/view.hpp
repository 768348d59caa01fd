// Views of arrays: trivially copyable, and all that a pass holds of them.
#pragma once

#include <cstddef>

#include "m1rad/block/box.hpp"
#include "m1rad/core/pack.hpp"
#include "m1rad/scheme/variable.hpp"

namespace m1rad::detail {

// The cells at which a kernel works: from (i, j, k) on along the first axis, one to a lane of Real.
template <class Real>
struct Site {
  int i, j, k;
  unsigned lanes = 1;  // that are live; the others compute what nobody reads
  int block = 0;       // of a host's pack

  [[nodiscard]] M1RAD_HD Mask<Real> live() const { return mask_of<Real>(lanes); }

  [[nodiscard]] M1RAD_HD Site moved(int d, int by) const {
    return {i + (d == 0 ? by : 0), j + (d == 1 ? by : 0), k + (d == 2 ? by : 0), lanes, block};
  }

  // The lanes with lower <= index[d] < upper.
  [[nodiscard]] M1RAD_HD unsigned within(int d, int lower, int upper) const {
    if (d == 0) return first_bits<Real>(upper - i) & ~first_bits<Real>(lower - i);
    return (d == 1 ? j : k) >= lower && (d == 1 ? j : k) < upper ? all_lanes<Real> : 0;
  }
};

inline Site<double> site_of(const Index& cell) { return {cell[0], cell[1], cell[2]}; }

// The order of the numbers in memory.
enum class Layout {
  rows,    // [k][j][variable][i]: a pack can start at any cell, as stencils need
  tiles,   // [k][j][i / 8][variable][i % 8]: one stream, at offsets that the compiler knows
  strided  // any strides: a host's, or [k][j][i][variable] with no padding
};

inline constexpr int tile_width = 8;

// An array of any layout, without the type of its records. Along an axis of stride 0, one layer
// answers for every index.
struct Span {
  double* origin = nullptr;  // at (0, 0, 0); null if there is no array
  std::ptrdiff_t stride[3]{}, tile = 0, pitch = 0;
  int variables = 0;
  std::ptrdiff_t block_stride = 0;

  [[nodiscard]] M1RAD_HD bool empty() const { return origin == nullptr; }

  [[nodiscard]] M1RAD_HD double* at(int i, int j, int k) const {
    return origin + ((i >> 3) * tile + (i & 7) * stride[0] + j * stride[1] + k * stride[2]);
  }

  [[nodiscard]] double& operator()(const Index& cell, int variable = 0) const {
    return at(cell[0], cell[1], cell[2])[variable * pitch];
  }

  // With one variable, rows and tiles are the same.
  [[nodiscard]] Layout layout() const {
    if (tile != tile_width * stride[0]) return Layout::tiles;
    return stride[0] == 1 ? Layout::rows : Layout::strided;
  }

  // Some of its variables.
  [[nodiscard]] M1RAD_HD Span slice(int from, int count) const {
    Span part = *this;
    if (!empty()) part.origin += from * pitch, part.variables = count;
    return part;
  }
};

// The rows of a box in each block, without gaps, from `data` on.
inline Span packed(double* data, const Box& box, int variables) {
  const std::ptrdiff_t row = std::ptrdiff_t{box.extent(0)} * variables, plane = row * box.extent(1);
  if (data == nullptr) return {};
  return {data - box.lower[0] - box.lower[1] * row - box.lower[2] * plane,
          {1, row, plane},
          tile_width,
          box.extent(0),
          variables,
          plane * box.extent(2)};
}

// A Span that holds, or starts with, a Record. Of the record's variables it holds only those that
// have all `needed` traits and no `excluded` one; the others read as 0.
template <template <class> class Record, Layout order, unsigned needed = 0, unsigned excluded = 0>
struct View : Span {
  View() = default;
  M1RAD_HD View(const Span& span) : Span(span) {}  // NOLINT(google-explicit-constructor)

  // The number of variables that it holds.
  static int size() {
    int count = 0;
    Record<double> record{};
    for_each_held(record, host_only([&count](double /*x*/) { ++count; }));
    return count;
  }

  template <class Real>
  [[nodiscard]] M1RAD_INLINE M1RAD_HD Record<Real> load(const Site<Real>& at) const {
    return read<Real>(address(at), at.lanes);
  }

  // The record `by` places along d. In tiles that is at most one along the first axis.
  template <class Real>
  [[nodiscard]] M1RAD_INLINE M1RAD_HD Record<Real> load(const Site<Real>& at, int d, int by) const {
    if constexpr (order == Layout::tiles) {
      if (d == 0 && by != 0) return straddling(at, by);
    }
    return read<Real>(address(at) + by * stride[d], at.lanes);
  }

  // Our own rows are padded, and their spare lanes are stored too.
  template <class Real>
  M1RAD_INLINE M1RAD_HD void store(const Site<Real>& at, const Record<Real>& record) const {
    if (order == Layout::strided && empty()) return;
    walk(address(at), record, [&](double* to, const Real& x) {
      order == Layout::strided ? store_strided(x, to, stride[0], at.lanes)
                               : store_pack<order == Layout::tiles>(x, to);
    });
  }

  template <class Real>
  M1RAD_HD void store(const Site<Real>& at, const Mask<Real>& lanes,
                      const Record<Real>& record) const {
    if (all(lanes)) return store(at, record);
    update(at, record, [&lanes](const Real& old, const Real& x) { return select(lanes, x, old); });
  }

  // Replaces each stored value by f(that, the record's).
  template <class Real, class F>
  M1RAD_INLINE M1RAD_HD void update(const Site<Real>& at, const Record<Real>& record,
                                    const F& f) const {
    walk(address(at), record, [&f](double* to, const Real& x) {
      store_pack<order == Layout::tiles, Real>(f(load_pack<Real>(to), x), to);
    });
  }

  template <class Real>
  [[nodiscard]] M1RAD_HD double* address(const Site<Real>& at) const {
    const int n = at.i;
    const std::ptrdiff_t row = at.j * stride[1] + at.k * stride[2] + at.block * block_stride;
    if (order == Layout::strided) return origin + (row + n * stride[0]);
    if (order == Layout::rows) return origin + (row + n);
    return origin + (row + (n >> 3) * tile + (width_of<Real> == tile_width ? 0 : n & 7));
  }

  template <class AnyRecord, class F>
  M1RAD_INLINE M1RAD_HD static void for_each_held(AnyRecord& record, const F& f) {
    if constexpr (needed == 0 && excluded == 0) {
      for_each_member(f, record);
    } else {
      AnyRecord::describe(
          [&f](const Variable& v, auto& member) {
            if ((v.traits & needed) == needed && !v.is(excluded)) for_each_member(f, member);
          },
          record);
    }
  }

 private:
  // Calls f(address, value) for each variable that it holds.
  template <class AnyRecord, class F>
  M1RAD_INLINE M1RAD_HD void walk(double* next, AnyRecord& record, const F& f) const {
    const std::ptrdiff_t step = order == Layout::tiles ? tile_width : pitch;
    for_each_held(record, [&](auto& x) { f(next, x), next += step; });
  }

  template <class Real>
  [[nodiscard]] M1RAD_HD Real get(const double* from, unsigned lanes) const {
    if (order == Layout::strided) return load_strided<Real>(from, stride[0], lanes);
    return load_pack<Real>(from);
  }

  template <class Real>
  [[nodiscard]] M1RAD_FLATTEN M1RAD_HD Record<Real> read(double* from, unsigned lanes) const {
    Record<Real> record;
    if constexpr (needed != 0 || excluded != 0 || order == Layout::strided) {
      for_each_member([](Real& x) { x = Real(0.0); }, record);
      if (order == Layout::strided && empty()) return record;
    }
    walk(from, record, [&](double* one, Real& x) { x = get<Real>(one, lanes); });
    return record;
  }

  // A pack that starts one cell off lies in two aligned ones. Each lane is right in one load.
  template <class Real>
  [[nodiscard]] M1RAD_HD Record<Real> straddling(const Site<Real>& at, int by) const {
    constexpr int width = width_of<Real>;
    Record<Real> far = read<Real>(address(at.moved(0, by * width)) + by * (1 - width), 0);
    if (width == 1) return far;
    const Mask<Real> own = mask_of<Real>(at.within(0, at.i - by, at.i - by + width));
    return select(own, read<Real>(address(at) + by, 0), far);
  }
};

// One of something for each axis.
template <class T>
struct PerAxis {
  T along[3];

  PerAxis() = default;
  template <class Other>
  PerAxis(const PerAxis<Other>& other)  // NOLINT(google-explicit-constructor)
      : along{other[0], other[1], other[2]} {}

  M1RAD_HD T& operator[](int d) { return along[d]; }
  M1RAD_HD const T& operator[](int d) const { return along[d]; }
};

}  // namespace m1rad::detail

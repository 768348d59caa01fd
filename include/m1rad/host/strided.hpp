// Moves numbers between a host's strided arrays and packs.
#pragma once

#include <cstddef>

#include "m1rad/core/pack.hpp"
#include "m1rad/host/arrays.h"
#include "m1rad/host/geometry.hpp"
#include "m1rad/host/variables.hpp"

namespace m1rad::detail {

// Code that was built without AVX runs at half speed while the upper halves of the vector registers
// are in use. GCC clears them by itself only from -O2 on, so we do before the host's code runs.
inline void clear_upper_halves() {
#if defined(__AVX__) && defined(__GNUC__) && !defined(M1RAD_GPU_COMPILER)
  __builtin_ia32_vzeroupper();
#endif
}

// Does that however a call returns.
struct ReturnToHost {
  ~ReturnToHost() { clear_upper_halves(); }
};

// `count` successive cells, one to a lane of Real. The spare lanes repeat the last cell.
template <class Real>
struct Strided {
  std::ptrdiff_t first;
  int count;

  [[nodiscard]] Strided<double> lane(int index) const { return {first + index, 1}; }

  // From an m1rad_array or an m1rad_tensor.
  template <class View>
  [[nodiscard]] Real number(const View& view, int index = 0) const {
    return load_strided<Real>(view.data + first * view.stride + index * view.component, view.stride,
                              first_bits<Real>(count));
  }

  // The record whose members are successive components.
  template <template <class> class Record>
  [[nodiscard]] Record<Real> load(const m1rad_array& view) const {
    Record<Real> record;
    int index = 0;
    for_each_member([&](Real& out) { out = number(view, index++); }, record);
    return record;
  }

  // Stores a number or a record.
  template <class Value>
  void store(const m1rad_array& view, const Value& value) const {
    if (view.data == nullptr) return;
    int index = 0;
    const auto put = [&](const Real& x) {
      store_strided(x, view.data + first * view.stride + index++ * view.component, view.stride,
                    first_bits<Real>(count));
    };
    for_each_member(put, value);
  }

  // A function of two indices, or of three.
  [[nodiscard]] auto tensor(const m1rad_tensor& view) const {
    const auto pair = [&view](int m, int n) {
      return view.packed != 0 ? packed_index(m, n) : 4 * m + n;
    };
    return [this, &view, pair](int i, int j, auto... k) {
      if constexpr (sizeof...(k) == 0) {
        return number(view, pair(i, j));
      } else {
        return number(view, (view.packed != 0 ? 10 : 16) * i + pair(j, k...));
      }
    };
  }

  [[nodiscard]] host::Geometry<Real> geometry(const m1rad_geometry& view) const {
    const Sym4<Real> g = symmetric_part(tensor(view.metric));
    return view.weight.data == nullptr ? host::geometry(g) : host::geometry(g, number(view.weight));
  }

  [[nodiscard]] host::Primitives<Real> primitives(const m1rad_primitives& view) const {
    return {{number(view.rho), number(view.thermal), load<Vec3>(view.u)},
            load<host::Moments>(view.radiation)};
  }

  [[nodiscard]] host::Conserved<Real> conserved(const m1rad_conserved& view) const {
    return {number(view.mass),
            {number(view.energy), load<Vec3>(view.momentum)},
            view.B.data == nullptr ? filled<Vec3<Real>>(Real(0)) : load<Vec3>(view.B),
            load<FourMomentum>(view.radiation)};
  }
};

using PackOfCells = Strided<Pack>;

// Calls f(PackOfCells) over `count` cells.
template <class F>
M1RAD_FLATTEN void for_each_strided(int count, const F& f) {
  const ReturnToHost at_exit;
  for (std::ptrdiff_t first = 0; first < count; first += pack_width) {
    f(PackOfCells{first,
                  count - first < pack_width ? static_cast<int>(count - first) : pack_width});
  }
}

// Calls redo(lane) for the Status of each cell to `retry`. The other cells have `usual(lane)`. It
// returns all statuses combined, and lists them if asked.
template <class Usual, class Redo>
Status lane_statuses(const Strided<Pack>& cells, unsigned retry, int* statuses, const Usual& usual,
                     const Redo& redo) {
  Status combined = Status::ok;
  for (int lane = 0; lane < cells.count; ++lane) {
    const Status status = ((retry >> lane) & 1U) == 0 ? usual(lane) : redo(lane);
    if (statuses != nullptr) statuses[cells.first + lane] = static_cast<int>(status);
    combined = combined | status;
  }
  return combined;
}

}  // namespace m1rad::detail

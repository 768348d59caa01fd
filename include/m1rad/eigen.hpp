// Eigen's matrices and arrays, in and out of the calls. No other header needs Eigen. See
// docs/api-host.md.
#pragma once

#include "m1rad/host.hpp"

#ifdef M1RAD_HAS_CXX17
#include "m1rad/host/hide_macros.inc"
// The host's macros are out of sight from here.
#include <Eigen/Core>
#include <functional>

namespace m1rad {
namespace detail {

// The view of an array with a row for each cell. A single row serves all cells.
template <class View, class Cells>
View eigen_view(Cells&& cells) {
  using Plain = std::decay_t<Cells>;
  static_assert(std::is_same_v<typename Plain::Scalar, double>, "a batch needs doubles");
  static_assert((Plain::Flags & Eigen::DirectAccessBit) != 0,
                "an expression has no memory to point to: store it in an array first");
  static_assert(
      std::is_lvalue_reference_v<Cells> || !std::is_base_of_v<Eigen::PlainObjectBase<Plain>, Plain>,
      "a view would outlive this temporary array");
  View view{};
  view.data = const_cast<double*>(cells.data());
  view.stride = cells.rows() == 1 ? 0 : cells.rowStride();
  view.component = cells.colStride();
  return view;
}

}  // namespace detail

template <class Real>
Eigen::Matrix<Real, 3, 1> to_eigen(const Vec3<Real>& v) {
  return {v.x, v.y, v.z};
}

template <class Real>
Eigen::Matrix<Real, 4, 1> to_eigen(const FourMomentum<Real>& row) {
  return {row.energy, row.momentum.x, row.momentum.y, row.momentum.z};
}

template <class Real>
Eigen::Matrix<Real, 3, 3> to_eigen(const Sym3<Real>& m) {
  return (Eigen::Matrix<Real, 3, 3>() << m.xx, m.xy, m.xz, m.xy, m.yy, m.yz, m.xz, m.yz, m.zz)
      .finished();
}

template <class Real>
Eigen::Matrix<Real, 4, 4> to_eigen(const Sym4<Real>& m) {
  return (Eigen::Matrix<Real, 4, 4>() << m.tt, to_eigen(m.ts).transpose(), to_eigen(m.ts),
          to_eigen(m.ss))
      .finished();
}

// A Vec3 or FourMomentum from a vector of 3 or 4, and a Sym3 or Sym4 from a matrix's upper
// triangle.
template <class Derived>
auto from_eigen(const Eigen::DenseBase<Derived>& expression) {
  using Real = typename Derived::Scalar;
  constexpr int rows = Derived::RowsAtCompileTime, columns = Derived::ColsAtCompileTime;
  constexpr bool vector = rows == 1 || columns == 1;
  constexpr int size = vector ? rows * columns : (rows == columns ? rows : 0);
  static_assert(size == 3 || size == 4, "from_eigen needs a fixed size: 3, 4, 3 x 3 or 4 x 4");
  const typename Derived::PlainObject m = expression;
  if constexpr (vector && size == 3) {
    return Vec3<Real>{m(0), m(1), m(2)};
  } else if constexpr (vector) {
    return FourMomentum<Real>{m(0), {m(1), m(2), m(3)}};
  } else if constexpr (size == 3) {
    return Sym3<Real>{m(0, 0), m(0, 1), m(0, 2), m(1, 1), m(1, 2), m(2, 2)};
  } else {
    return detail::symmetric_part(m);
  }
}

// One quantity in the cells that this rank of a Solver holds: cell (i, j, k) of its block is at
// (i, j + k * the block's extent in j). `of` is a member of State, or a function of one.
template <class AnySolver, class Quantity>
Eigen::ArrayXXd eigen_array(const AnySolver& solver, const Quantity& of) {
  const auto& block = solver.block();
  Eigen::ArrayXXd values(block.extent(0), Eigen::Index{block.extent(1)} * block.extent(2));
  block.for_each([&](const auto& cell) {
    const auto along = [&](int d) { return Eigen::Index{cell[d] - block.lower[d]}; };
    values(along(0), along(1) + along(2) * block.extent(1)) = std::invoke(of, solver.state(cell));
  });
  return values;
}

namespace host::batch {

// The columns are the components.
template <class Cells>
m1rad_array array_of(Cells&& cells) {
  return detail::eigen_view<m1rad_array>(std::forward<Cells>(cells));
}

// With 10, 30 or 40 columns, the last two indices are packed.
template <class Cells>
m1rad_tensor tensor_of(Cells&& cells) {
  const bool packed = cells.cols() % 10 == 0;
  auto view = detail::eigen_view<m1rad_tensor>(std::forward<Cells>(cells));
  view.packed = packed ? 1 : 0;
  return view;
}

}  // namespace host::batch
}  // namespace m1rad

// And from here they are back.
#include "m1rad/host/restore_macros.inc"
#endif

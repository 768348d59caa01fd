// One number in each cell of a rank's block.
#pragma once

#include <vector>

#include "m1rad/solver/grid.hpp"

namespace m1rad {

class CellValues {
 public:
  CellValues() = default;
  explicit CellValues(const Box& block) : block_(block), values_(block.size()) {}

  [[nodiscard]] const Box& block() const { return block_; }

  // The cell must be in the block.
  double& operator[](const Index& cell) { return values_[detail::place_in(block_, cell)]; }
  double operator[](const Index& cell) const { return values_[detail::place_in(block_, cell)]; }

 private:
  Box block_{};
  std::vector<double> values_;
};

// The values of f(const Point&, const State&).
template <class AnySolver, class F>
CellValues cell_values(const AnySolver& solver, const F& f) {
  CellValues values(solver.block());
  solver.block().for_each(
      [&](const Index& cell) { values[cell] = f(solver.point(cell), solver.state(cell)); });
  return values;
}

}  // namespace m1rad

// The check of a device's random cells, in long double, which nvcc must not see.
#pragma once

#include "source/solve.hpp"

namespace cells {

// Of so many cells in a group, those whose answer does not solve the defining equations.
template <class Solve>
long wrong_cells(const Solve& solve, const Group& group, int batches, int batch_size) {
  Draw draw(static_cast<unsigned>(&group - groups.data()));
  long wrong = 0;
  std::vector<Cell> list(batch_size);
  for (int batch = 0; batch < batches; ++batch) {
    for (int n = 0; n < batch_size; ++n)
      list[n] = draw.cell(group, n / 500 % 2 == 0 ? 5.0 / 3 : 4.0 / 3);
    const std::vector<Outcome<double>> found = solve(list);
    for (int n = 0; n < batch_size; ++n) {
      const bool right = is_solved(found[n].status) && imbalance(list[n].in, found[n].state) <= 4 &&
                         error_of(list[n], found[n]) <= 1e-7 + input_round_off(list[n], found[n]);
      wrong += right ? 0 : 1;
    }
  }
  return wrong;
}

}  // namespace cells

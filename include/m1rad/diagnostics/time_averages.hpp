// Means over a span of time.
#pragma once

#include "m1rad/diagnostics/cell_values.hpp"
#include "m1rad/solver/ledger.hpp"

namespace m1rad {

// Until there is a sample, `from` equals `until` and the rest is empty.
struct TimeAverages {
  double from = 0, until = 0;
  std::map<std::string, CellValues> fields{};  // by their names in a snapshot
  std::array<std::vector<Flow>, 3> flows{};    // [axis][layer], as of Solver::flow
};

}  // namespace m1rad

// The fluxes integrated over layers of faces, as a file has them: a list for each member and axis.
#pragma once

#include "m1rad/solver/grid.hpp"
#include "m1rad/solver/ledger.hpp"

namespace m1rad::detail {

using NamedLists = std::map<std::string, std::vector<double>>;

inline std::string list_name(const char* member, int axis) {
  return fmt::format("{}_{}", member, axis);
}

inline NamedLists lists_of(const LayerFlows& flows) {
  NamedLists all;
  for (int d = 0; d < 3; ++d) {
    for (const Flow& flow : flows[d])
      for_each_flow([&](auto name, double x) { all[list_name(name, d)].push_back(x); }, flow);
  }
  return all;
}

// A share of the lists. One for other cells is interpolated. What the lists lack is 0.
inline LayerFlows layers_of(const Grid& grid, NamedLists all, double share = 1) {
  LayerFlows flows;
  for (const int d : evolved_axes(grid)) {
    flows[d].resize(grid[d].cells + 1);
    for (std::size_t layer = 0; layer < flows[d].size(); ++layer) {
      const auto set = [&](const char* name, double& x) {
        const std::vector<double>& list = all[list_name(name, d)];
        if (list.empty()) return;
        const std::size_t place = layer * (list.size() - 1), cells = grid[d].cells;
        const double beyond = static_cast<double>(place % cells) / grid[d].cells;
        x = list[place / cells];
        if (beyond > 0) x += beyond * (list[place / cells + 1] - x);
        x *= share;
      };
      for_each_flow(set, flows[d][layer]);
    }
  }
  return flows;
}

}  // namespace m1rad::detail

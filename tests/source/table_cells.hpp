// The cells of examples/reference/cells.csv, ready for packs.
#pragma once

#include <map>

#include "support/cell_table.hpp"

namespace cells {

using m1rad::detail::TableCell;

// An input with its densities multiplied by `scale`.
inline auto scaled_input(const decltype(TableCell::in)& in, double scale) {
  return decltype(TableCell::in){scale * in.gas,
                                 scale * in.radiation,
                                 {scale * in.guess.rho, scale * in.guess.p, in.guess.u},
                                 in.dt,
                                 std::sqrt(scale) * in.B};
}

// The same cell with its densities in units of a_rad, which the lanes of a pack must share.
inline TableCell with_unit_a_rad(TableCell cell) {
  const double scale = 1 / cell.medium.a_rad;
  cell.medium.a_rad = 1;
  cell.medium.opacity.rho0 *= scale;
  cell.in = scaled_input(cell.in, scale);
  if (cell.answer) cell.answer->radiation = scale * cell.answer->radiation;
  return cell;
}

// The cells by group and gamma.
inline const auto& table_cells() {
  static const auto batches = [] {
    std::map<std::pair<std::string, double>, std::vector<TableCell>> result;
    for (const TableCell& cell :
         m1rad::detail::cells_of(m1rad::TextTable(M1RAD_REFERENCE_DIR "/cells.csv"))) {
      result[{cell.group, cell.medium.gas.gamma}].push_back(with_unit_a_rad(cell));
    }
    return result;
  }();
  return batches;
}

}  // namespace cells

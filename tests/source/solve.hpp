// The implicit exchange on the tests' cells, compiled once for all of them.
#pragma once

#include <bit>

#include "source/random_cells.hpp"
#include "source/table_cells.hpp"

namespace cells {

// Each takes the path without a field if B = 0.
Outcome<double> solved(const Cell& cell);

// Cells with one gamma, a_rad and closure, through packs. A lane that they leave has
// Status::failed.
std::vector<Outcome<double>> attempted_in_packs(const std::vector<Cell>& list);

// The cell's input is rounded to float first, and is left so.
Outcome<double> solved_in_float(Cell& cell);

// The same cell with its densities multiplied by `scale`.
inline Cell rescaled(Cell cell, double scale) {
  cell.medium.a_rad *= scale;
  cell.medium.opacity.local.rho0 *= scale;
  cell.medium.opacity.compton /= scale;
  cell.medium.opacity.bumpy /= scale;
  cell.in = scaled_input(cell.in, scale);
  return cell;
}

template <class Record>
bool same_bits(const Record& a, const Record& b) {
  using Bits = std::uint64_t;
  bool same = true;
  for_each_member(
      [&](double x, double y) { same = same && std::bit_cast<Bits>(x) == std::bit_cast<Bits>(y); },
      a, b);
  return same;
}

// By the bits, so that NaN counts under -ffast-math too.
inline bool has_field(const Cell& cell) { return !all_finite(cell.in.B) || norm2(cell.in.B) > 0; }

inline double error_of(const Cell& cell, const Outcome<double>& outcome) {
  return defining::error_of(cell.medium, cell.in, cell.eddington, outcome.state);
}

// What round-off in the input's kinetic energy does to the new temperature, and so to T^4.
inline double input_round_off(const Cell& cell, const Outcome<double>& outcome) {
  const GasState<double>& gas = outcome.state.gas;
  return 32 * epsilon<double>() * std::abs(cell.in.gas.energy) / gas.p;
}

// The change of the total four-momentum, in units of the round-off of its largest terms.
inline double imbalance(const Input& in, const Exchanged<double>& out) {
  using defining::four;
  const std::array<defining::Four, 4> rows{
      four(in.gas.energy, in.gas.momentum), four(in.radiation.energy, in.radiation.momentum),
      four(out.gas_conserved.energy, out.gas_conserved.momentum),
      four(out.radiation.energy, out.radiation.momentum)};
  long double worst = 0;
  for (int i = 0; i < 4; ++i) {
    long double scale = tiny<double>();
    for (const defining::Four& row : rows) scale += std::abs(row[0]) + std::abs(row[i]);
    worst = std::max(worst, std::abs(rows[2][i] + rows[3][i] - rows[0][i] - rows[1][i]) / scale);
  }
  return static_cast<double>(worst) / epsilon<double>();
}

}  // namespace cells

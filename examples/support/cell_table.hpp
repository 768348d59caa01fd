// Single cells for the implicit solve, from a table with the columns of docs/exchange.md.
#pragma once

#include <optional>
#include <vector>

#include "m1rad/io/text_table.hpp"
#include "m1rad/source/implicit/gas_side.hpp"
#include "support/local_opacity.hpp"

namespace m1rad::detail {

// The new state, as far as the table gives it.
struct CellAnswer {
  double T;
  Vec3<double> u;
  FourMomentum<double> radiation;
};

struct TableCell {
  std::string group;
  bool eddington;
  Medium<LocalOpacity<double>> medium;
  ExchangeInput<double, Vec3<double>> in;
  std::optional<CellAnswer> answer;
};

// The largest of |dT|/T, |dE|/E, |dF|/E and |du|/(|u| + sqrt(T)).
inline double cell_error(const Exchanged<double>& state, const CellAnswer& answer) {
  const FourMomentum<double> off =
      (1 / answer.radiation.energy) * (state.radiation - answer.radiation);
  return std::max({abs(state.gas.p / state.gas.rho / answer.T - 1), abs(off.energy),
                   sqrt(norm2(off.momentum)),
                   sqrt(norm2(state.gas.u - answer.u)) / (sqrt(norm2(answer.u)) + sqrt(answer.T))});
}

// (D, tau, S) of gas with the field B.
inline GasConserved<double> magnetised_conserved(const IdealGas& eos, const GasState<double>& gas,
                                                 const Vec3<double>& B) {
  const double W = lorentz_factor(gas.u);
  const GasConserved<double> U = conserved(eos, gas, W);
  const FourMomentum<double> field = field_row(B, gas.u, W);
  return {U.mass, U.energy + field.energy, U.momentum + field.momentum};
}

class CellRow {
 public:
  CellRow(const TextTable& table, std::size_t row) : table_(table), row_(row) {}

  TableCell cell() const {
    TableCell cell{table_.has("group") ? table_.text(row_, "group") : "",
                   is_eddington(),
                   {{number("gamma")}, number("a_rad"), opacity()},
                   {},
                   {}};
    const IdealGas eos = cell.medium.gas;
    if (!(eos.gamma > 1 && eos.gamma <= 2)) table_.refuse(row_, "gamma must lie in (1, 2]");
    if (!(cell.medium.a_rad > 0)) table_.refuse(row_, "a_rad must be positive");
    const GasState<double> gas{number("rho"), number("rho") * number("T"), vector("u")};
    const Vec3<double> B{optional("Bx"), optional("By"), optional("Bz")};
    cell.in = {table_.has("tau") ? GasConserved<double>{number("D"), number("tau"), vector("S")}
                                 : magnetised_conserved(eos, gas, B),
               {number("E"), vector("F")},
               gas,
               1,
               B};
    if (table_.has("T1")) {
      cell.answer = CellAnswer{number("T1"), vector("u", "1"), {number("E1"), vector("F", "1")}};
    }
    return cell;
  }

 private:
  // A cell that a run reports may hold NaN.
  double number(const std::string& name) const { return table_.any_number(row_, name); }
  double optional(const std::string& name) const { return table_.has(name) ? number(name) : 0; }

  Vec3<double> vector(const std::string& stem, const std::string& suffix = "") const {
    return {number(stem + "x" + suffix), number(stem + "y" + suffix), number(stem + "z" + suffix)};
  }

  LocalOpacity<double> opacity() const {
    const auto power = [this](const std::string& suffix) {
      return LocalPower<double>{number("kappa" + suffix), optional("n_rho" + suffix),
                                optional("n_T" + suffix), optional("n_rad" + suffix)};
    };
    LocalOpacity<double> law{power(""), power("_es"), number("rho"), number("T"), 1};
    if (law.absorption.n_rad != 0 || law.scattering.n_rad != 0) law.T_rad0 = number("T_rad");
    return law;
  }

  bool is_eddington() const {
    const std::string name = table_.has("closure") ? folded(table_.text(row_, "closure")) : "m1";
    if (name != "m1" && name != "eddington") table_.refuse(row_, "closure must be m1 or eddington");
    return name == "eddington";
  }

  const TextTable& table_;
  std::size_t row_;
};

// The table's columns that mean nothing here, such as misspelt ones.
inline std::vector<std::string> unused_columns(const TextTable& table) {
  const auto known = split_fields(
      "group closure gamma a_rad kappa kappa_es n_rho n_T n_rad n_rho_es n_T_es n_rad_es T_rad "
      "rho T ux uy uz Bx By Bz E Fx Fy Fz D tau Sx Sy Sz T1 ux1 uy1 uz1 E1 Fx1 Fy1 Fz1",
      " ");
  std::vector<std::string> names = table.names();
  std::erase_if(names, [&known](const std::string& name) {
    return std::ranges::any_of(known, [&name](auto each) { return folded(each) == folded(name); });
  });
  return names;
}

// Why the implicit solve reports a cell as invalid input.
inline const char* fault_of(const TableCell& cell) {
  if (cell.in.gas.mass <= 0) return "this cell has no mass: rho, or D, is not positive";
  if (!all_finite(cell.in.gas) || !all_finite(cell.in.B)) return "this cell's gas is not finite";
  if (!all_finite(cell.in.radiation)) return "this cell's radiation is not finite";
  return "this cell's opacity is negative or not finite, or its energies overflow";
}

inline std::vector<TableCell> cells_of(const TextTable& table) {
  std::vector<TableCell> cells;
  cells.reserve(table.rows());
  for (std::size_t row = 0; row < table.rows(); ++row) cells.push_back(CellRow(table, row).cell());
  return cells;
}

}  // namespace m1rad::detail

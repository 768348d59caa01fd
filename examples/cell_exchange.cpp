// The implicit four-force solve on single cells: the reference cells, or one that a run reported.
//
// docs/exchange.md lists the columns of FILE. Where it has the answers too, they are compared.
#include "m1rad/source/implicit.hpp"
#include "support/cell_table.hpp"
#include "support/driver.hpp"

namespace {

using namespace m1rad;
using detail::TableCell;
using example::Driver;
using Outcome = detail::Outcome<double>;

template <class Closure>
Outcome solved(Closure closure, const TableCell& cell) {
  const auto& in = cell.in;
  if (detail::norm2(in.B) != 0) return exchange(ImplicitExchange{}, closure, cell.medium, in);
  return exchange(ImplicitExchange{}, closure, cell.medium,
                  detail::ExchangeInput<double>{in.gas, in.radiation, in.guess, in.dt, {}});
}

constexpr std::array<std::pair<Status, const char*>, 7> flags{{
    {Status::safe_path, "safe_path"},
    {Status::flux_limited, "flux_limited"},
    {Status::radiation_repaired, "radiation_repaired"},
    {Status::gas_repaired, "gas_repaired"},
    {Status::approximate, "approximate"},
    {Status::invalid_input, "invalid_input"},
    {Status::failed, "failed"},
}};

// The safe path is no fix-up: it solves the same equations.
void count_repairs(Driver& driver, const std::vector<Outcome>& outcomes) {
  for (const auto& [flag, name] : flags) {
    const long count =
        std::count_if(outcomes.begin(), outcomes.end(),
                      [which = flag](const Outcome& o) { return has(o.status, which); });
    flag == Status::safe_path ? driver.result(name, static_cast<double>(count))
                              : driver.count_repairs(name, count);
  }
}

void write_answers(Driver& driver, const std::vector<Outcome>& outcomes) {
  example::Columns columns;
  for (const char* name : {"T1", "ux1", "uy1", "uz1", "E1", "Fx1", "Fy1", "Fz1", "status"}) {
    columns.push_back({name, {}});
  }
  for (const auto& [state, status] : outcomes) {
    const Vec3<double>& u = state.gas.u;
    const auto& [E, F] = state.radiation;
    example::append_row(columns, {state.gas.p / state.gas.rho, u.x, u.y, u.z, E, F.x, F.y, F.z,
                                  static_cast<double>(status)});
  }
  driver.table("cells", columns);
}

// Each cell's error beside its optical depth, and the worst of all cells and of each group.
void compare(Driver& driver, const std::vector<TableCell>& cells,
             const std::vector<Outcome>& outcomes) {
  example::Columns columns{{"depth", {}}, {"energy_ratio", {}}, {"error", {}}};
  std::map<std::string, double> worst;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    const TableCell& cell = cells[i];
    if (!cell.answer) return;
    const double error = cell_error(outcomes[i].state, *cell.answer);
    const auto& law = cell.medium.opacity;
    example::append_row(columns, {law.absorption.value + law.scattering.value,
                                  cell.in.radiation.energy / cell.in.guess.p, error});
    for (const std::string& group : {std::string(), cell.group}) {
      if (std::isnan(error) || error > worst[group]) worst[group] = error;
    }
  }
  driver.table("errors", columns);
  for (const auto& [group, error] : worst)
    driver.check(group.empty() ? "cell" : "cell_" + group, error, 1e-6);
}

int problem(Driver& driver) {
  std::string file = M1RAD_REFERENCE_DIR "/cells.csv";
  driver.path("FILE", file, "A table of cells, with the columns of docs/exchange.md");
  driver.parse("One implicit step of the gas-radiation exchange in each cell of a table.");

  std::error_code absent;
  if (std::filesystem::equivalent(file, driver.output() / "cells.csv", absent) ||
      std::filesystem::equivalent(file, driver.output() / "errors.csv", absent))
    throw InputError(fmt::format("the answers would replace {}: choose another --output", file));
  const TextTable table(file);
  for (const std::string& name : detail::unused_columns(table))
    fmt::print(stderr, "warning: {}: the column '{}' is not used\n", file, name);
  const std::vector<TableCell> cells = detail::cells_of(table);
  std::vector<Outcome> outcomes;
  outcomes.reserve(cells.size());
  const std::clock_t start = std::clock();
  for (const TableCell& cell : cells) {
    outcomes.push_back(cell.eddington ? solved(Eddington{}, cell) : solved(M1{}, cell));
  }
  const double seconds = static_cast<double>(std::clock() - start + 1) / CLOCKS_PER_SEC;
  driver.report(1, 1, std::ssize(cells), static_cast<double>(cells.size()) / seconds);

  count_repairs(driver, outcomes);
  write_answers(driver, outcomes);
  compare(driver, cells, outcomes);
  const int verdict = driver.finish();
  for (std::size_t row = 0; row < cells.size(); ++row) {
    if (has(outcomes[row].status, Status::invalid_input)) table.refuse(row, fault_of(cells[row]));
    if (has(outcomes[row].status, Status::failed)) {
      throw RunError(
          fmt::format("{}, line {}: no physical state was found", file, table.line(row)));
    }
  }
  return verdict;
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "cell_exchange", problem); }

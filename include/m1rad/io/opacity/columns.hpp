// Opacities in named columns: one row for each pair of a density and a temperature, in any order.
// The columns are rho (g/cm^3), T (K), and either planck and rosseland or one kappa (cm^2/g).
// With log or log10 before its name, a column holds logarithms to base 10.
#pragma once

#include <numeric>

#include "m1rad/core/units.hpp"
#include "m1rad/io/text_table.hpp"
#include "m1rad/opacity/table.hpp"

namespace m1rad::detail {

// A quantity's possible headings, folded: [log] name [unit]. Another unit makes another heading.
struct Quantity {
  std::vector<std::string_view> names, units;

  bool is_named(std::string_view heading) const {
    return std::any_of(names.begin(), names.end(), [&](std::string_view name) {
      if (!heading.starts_with(name)) return false;
      return has_unit(heading.substr(name.size()));
    });
  }

  bool has_unit(std::string_view unit) const {
    return unit.empty() || unit == "cgs" ||
           std::find(units.begin(), units.end(), unit) != units.end();
  }
};

// Takes log10 or log off the start of a folded heading, and says whether it was there.
inline bool drops_log(std::string& heading) {
  const std::size_t size = heading.starts_with("log10") ? 5 : (heading.starts_with("log") ? 3 : 0);
  heading.erase(0, size);
  return size > 0;
}

// A quantity's positive values times `unit`, or nothing if the table lacks it.
inline std::vector<double> quantity_column(const TextTable& table, const Quantity& quantity,
                                           double unit) {
  std::vector<double> values;
  for (const std::string& name : table.names()) {
    std::string heading = folded(name);
    const bool log_in_name = drops_log(heading);
    if (!quantity.is_named(heading)) continue;
    std::string below = folded(table.unit(name));
    const bool log = drops_log(below) || log_in_name;
    if (!quantity.has_unit(below) && !(log && below == "dex")) continue;
    if (!values.empty()) table.refuse_names(fmt::format("two columns give {}", quantity.names[0]));
    values = table.numbers(name);
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] = unit * (log ? std::pow(10.0, values[row]) : values[row]);
      if (values[row] >= tiny<double>() && is_finite(values[row])) continue;
      table.refuse(row, fmt::format("{} = {} is {}", excerpt(name), excerpt(table.text(row, name)),
                                    !log && values[row] <= 0 ? "not positive" : "out of range"));
    }
  }
  return values;
}

// The distinct values of a column, and the node that each row belongs to.
struct AxisNodes {
  std::vector<double> ln_nodes;
  std::vector<std::size_t> node_of_row, row_of_node;
  double first = 0, last = 0;

  explicit AxisNodes(const std::vector<double>& values) : node_of_row(values.size()) {
    std::vector<std::size_t> rows(values.size());
    std::iota(rows.begin(), rows.end(), 0);
    std::stable_sort(rows.begin(), rows.end(),
                     [&](auto a, auto b) { return values[a] < values[b]; });
    for (const std::size_t row : rows) {
      if (ln_nodes.empty() || std::log(values[row]) > ln_nodes.back()) {
        ln_nodes.push_back(std::log(values[row]));
        row_of_node.push_back(row);
      }
      node_of_row[row] = size() - 1;
    }
    first = values[rows.front()];
    last = values[rows.back()];
  }

  std::size_t size() const { return ln_nodes.size(); }
  TableAxis view() const { return {ln_nodes.data(), static_cast<int>(size()), first, last}; }
};

// The rows in the order of the grid's nodes. Each node must have exactly one.
inline std::vector<std::size_t> rows_by_node(const TextTable& table, const AxisNodes& rho,
                                             const AxisNodes& T) {
  if (rho.size() < 2 || T.size() < 2) {
    table.refuse(table.rows() - 1, "a table needs at least two densities and two temperatures");
  }
  const auto node = [&](auto row) { return rho.node_of_row[row] * T.size() + T.node_of_row[row]; };
  std::vector<std::size_t> rows(table.rows());
  std::iota(rows.begin(), rows.end(), 0);
  std::stable_sort(rows.begin(), rows.end(), [&](auto a, auto b) { return node(a) < node(b); });
  for (std::size_t n = 0; n < std::max(rows.size(), rho.size() * T.size()); ++n) {
    if (n < rows.size() && node(rows[n]) < n) {
      table.refuse(rows[n], fmt::format("this density and temperature are also on line {}",
                                        table.line(rows[n - 1])));
    }
    if (n == rows.size() || node(rows[n]) > n) {
      table.refuse(rho.row_of_node[n / T.size()],
                   fmt::format("no row has this line's density and the temperature of line {}; "
                               "a table needs every pair",
                               table.line(T.row_of_node[n % T.size()])));
    }
  }
  return rows;
}

// The values of a column that the table must have.
inline std::vector<double> axis_column(const TextTable& table, const Quantity& quantity,
                                       double unit, std::string_view wanted) {
  std::vector<double> values = quantity_column(table, quantity, unit);
  if (values.empty()) table.refuse_names(fmt::format("no column is {}", wanted));
  return values;
}

// What one g/cm^3, one K and one cm^2/g become.
struct TableUnits {
  double rho = 1, T = 1, per_mass = 1;
};

inline TableUnits table_units(const Units& units) {
  return {units.g_per_cm3(), units.kelvin(), units.cm2_per_g()};
}

// The full grid that the columns hold. With no Planck mean, the Rosseland mean stands in for it.
struct ColumnGrid {
  AxisNodes rho, T;
  std::vector<Opacities<double>> ln_per_mass;  // at [i_rho * T.size() + i_T]
  bool has_planck = false;

  ColumnGrid(const TextTable& table, const TableUnits& units, bool needs_planck)
      : rho(axis_column(table, {{"rho", "density"}, {"gcm3", "gcm\xC2\xB3", "gcc", "gmcc"}},
                        units.rho, "rho (g/cm^3) or log_rho")),
        T(axis_column(table, {{"t", "temperature", "temp"}, {"k", "kelvin"}}, units.T,
                      "T (K) or log_T")) {
    const auto mean = [&](std::vector<std::string_view> names) {
      const Quantity quantity{std::move(names), {"cm2g", "cm\xC2\xB2g", "cm2g1", "cm2gm"}};
      return quantity_column(table, quantity, units.per_mass);
    };
    const auto grey = mean({"kappa", "opacity"});
    const auto planck = mean({"planck", "kappaplanck", "kappap"});
    const auto flux =
        mean({"rosseland", "kapparosseland", "kappar", "flux", "kappaflux", "kappaf"});
    has_planck = !planck.empty() || !grey.empty();
    if (flux.empty() == grey.empty() || (!planck.empty() && !grey.empty()) ||
        (needs_planck && !has_planck)) {
      table.refuse_names(fmt::format(
          "give either planck and rosseland, or kappa alone (cm^2/g){}",
          has_planck || flux.empty() ? "" : ", or say what absorbs with PublishedTable"));
    }
    const std::vector<double>& extinction = grey.empty() ? flux : grey;
    for (const std::size_t row : rows_by_node(table, rho, T)) {
      ln_per_mass.push_back(
          {std::log((planck.empty() ? extinction : planck)[row]), std::log(extinction[row])});
    }
  }
};

}  // namespace m1rad::detail

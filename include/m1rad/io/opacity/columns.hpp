// Opacities in named columns: one row for each pair of a density and a temperature, in any order.
// The columns are rho (g/cm^3), T (K), and either planck and rosseland or one kappa (cm^2/g).
// With log or log10 before its name, a column holds logarithms to base 10.
#pragma once

#include <numeric>
#include <set>

#include "m1rad/core/units.hpp"
#include "m1rad/io/opacity/missing.hpp"
#include "m1rad/io/text_table.hpp"
#include "m1rad/opacity/table.hpp"

namespace m1rad::detail {

// A quantity's possible headings, folded: [log] name [unit]. Another unit makes another heading.
struct Quantity {
  std::vector<std::string_view> names, units;
  bool is_opacity = false;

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

inline bool is_heading_of(const Quantity& quantity, std::string_view word) {
  std::string heading = folded(word);
  drops_log(heading);
  return quantity.is_named(heading);
}

// In any unit.
inline bool is_density(std::string_view word) {
  const std::string heading = folded(word);
  return heading.find("rho") != std::string::npos || heading.find("density") != std::string::npos;
}

inline bool is_pressure(std::string_view word) {
  return is_heading_of(
      {{"p", "pg", "pgas", "press", "pressure"},
       {"bar", "bars", "mbar", "pa", "atm", "ba", "dyncm2", "dynecm2", "dynescm2", "ergcm3"}},
      word);
}

inline constexpr std::string_view pressure_advice =
    "this table is in temperature and pressure, but opacities are looked up by density. Resample "
    "it on a full grid of rho and T, with rho = mu m_p P / (k T), and save that as named columns";

// Whether an entry of a column of opacities marks a missing one. Logarithms may come to nines by
// themselves, but then others lie within a decade.
inline bool marks_missing(double entry, const std::vector<double>& column, bool log) {
  if (!log) return entry >= impossible_opacity;
  const auto is_near = [entry](double other) {
    return !is_missing_mark(other) && abs(other - entry) < 1;
  };
  return entry >= std::log10(impossible_opacity) ||
         (is_missing_mark(entry) && std::ranges::none_of(column, is_near));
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
    const std::vector<double> entries = table.numbers(name);
    for (std::size_t row = 0; row < entries.size(); ++row) {
      const auto refuse = [&](std::string_view cause) {
        table.refuse(
            row, fmt::format("{} = {} {}", excerpt(name), excerpt(table.text(row, name)), cause));
      };
      if (quantity.is_opacity && marks_missing(entries[row], entries, log))
        refuse(missing_entry_cause);
      values.push_back(unit * (log ? std::pow(10.0, entries[row]) : entries[row]));
      if (values[row] < tiny<double>() || !is_finite(values[row]))
        refuse(!log && values[row] <= 0 ? "is not positive" : "is out of range");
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

// Refuses rows that are a grid in temperature and pressure, even if each has its density too.
inline void refuse_isobars(const TextTable& table, const AxisNodes& rho, const AxisNodes& T) {
  if (rho.size() * T.size() <= table.rows()) return;
  for (const std::string& name : table.names()) {
    if (!is_pressure(name)) continue;
    std::set<std::string> pressures;
    for (std::size_t row = 0; row < table.rows(); ++row) pressures.insert(table.text(row, name));
    if (pressures.size() < rho.size()) table.refuse_names(pressure_advice);
  }
}

// The densities, which the table must have.
inline std::vector<double> density_column(const TextTable& table, double unit) {
  std::vector<double> values =
      quantity_column(table, {{"rho", "density"}, {"gcm3", "gcm\xC2\xB3", "gcc", "gmcc"}}, unit);
  if (!values.empty()) return values;
  const std::vector<std::string> headings = table.names();
  table.refuse_names(std::ranges::any_of(headings, is_pressure) &&
                             std::ranges::none_of(headings, is_density)
                         ? pressure_advice
                         : "no column is rho (g/cm^3) or log_rho");
}

// The temperatures, which it must have too.
inline std::vector<double> temperature_column(const TextTable& table, double unit) {
  std::vector<double> values =
      quantity_column(table, {{"t", "temperature", "temp"}, {"k", "kelvin"}}, unit);
  if (values.empty()) table.refuse_names("no column is T (K) or log_T");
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
      : rho(density_column(table, units.rho)), T(temperature_column(table, units.T)) {
    refuse_isobars(table, rho, T);
    const auto mean = [&](std::vector<std::string_view> names) {
      const Quantity quantity{std::move(names), {"cm2g", "cm\xC2\xB2g", "cm2g1", "cm2gm"}, true};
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

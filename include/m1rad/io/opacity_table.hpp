// An opacity table from text: one row for each pair of a density and a temperature, in any order.
// The columns are rho (g/cm^3), T (K), and either planck and rosseland or one kappa (cm^2/g).
// With log or log10 before its name, a column holds logarithms to base 10.
#pragma once

#include <numeric>

#include "m1rad/core/units.hpp"
#include "m1rad/io/text_table.hpp"
#include "m1rad/opacity/table.hpp"

namespace m1rad {
namespace detail {

// A quantity's possible headings, folded: [log] name [unit]. Another unit makes another heading.
struct Quantity {
  std::vector<std::string_view> names, units;

  bool is_named(std::string_view heading) const {
    return std::any_of(names.begin(), names.end(), [&](std::string_view name) {
      if (!heading.starts_with(name)) return false;
      const std::string_view unit = heading.substr(name.size());
      return unit.empty() || std::find(units.begin(), units.end(), unit) != units.end();
    });
  }
};

// A quantity's positive values times `unit`, or nothing if the table lacks it.
inline std::vector<double> quantity_column(const TextTable& table, const Quantity& quantity,
                                           double unit) {
  std::vector<double> values;
  for (const std::string& name : table.names()) {
    const std::string heading = folded(name);
    const std::size_t log = heading.starts_with("log10") ? 5 : (heading.starts_with("log") ? 3 : 0);
    if (!quantity.is_named(std::string_view(heading).substr(log))) continue;
    if (!values.empty()) table.refuse_names(fmt::format("two columns give {}", quantity.names[0]));
    values = table.numbers(name);
    for (std::size_t row = 0; row < values.size(); ++row) {
      values[row] = unit * (log == 0 ? values[row] : std::pow(10.0, values[row]));
      if (values[row] >= tiny<double>() && is_finite(values[row])) continue;
      table.refuse(row,
                   fmt::format("{} = {} is {}", excerpt(name), excerpt(table.text(row, name)),
                               log == 0 && values[row] <= 0 ? "not positive" : "out of range"));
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

}  // namespace detail

// Owns the numbers, in code units. It must outlive each law that view() returns.
class OpacityTable {
 public:
  OpacityTable(const std::filesystem::path& path, const Units& units)
      : OpacityTable(TextTable(path), units) {}

  OpacityTable(const TextTable& table, const Units& units)
      : rho_(axis(table, {{"rho", "density"}, {"gcm3", "gcm\xC2\xB3", "gcc"}}, units.g_per_cm3(),
                  "rho (g/cm^3) or log_rho")),
        T_(axis(table, {{"t", "temperature", "temp"}, {"k"}}, units.kelvin(), "T (K) or log_T")) {
    const auto mean = [&](std::vector<std::string_view> names) {
      const detail::Quantity quantity{std::move(names), {"cm2g", "cm\xC2\xB2g", "cm2g1"}};
      return detail::quantity_column(table, quantity, units.cm2_per_g());
    };
    const auto grey = mean({"kappa", "opacity"});
    const auto planck = mean({"planck", "kappaplanck", "kappap"});
    const auto flux =
        mean({"rosseland", "kapparosseland", "kappar", "flux", "kappaflux", "kappaf"});
    if (planck.empty() == grey.empty() || flux.empty() == grey.empty()) {
      table.refuse_names("give either planck and rosseland, or kappa alone (cm^2/g)");
    }
    for (const std::size_t row : detail::rows_by_node(table, rho_, T_)) {
      ln_per_mass_.push_back({std::log((grey.empty() ? planck : grey)[row]),
                              std::log((grey.empty() ? flux : grey)[row])});
    }
  }

  TabulatedOpacity view() const& { return {rho_.view(), T_.view(), ln_per_mass_.data()}; }
  TabulatedOpacity view() const&& = delete;

 private:
  static std::vector<double> axis(const TextTable& table, const detail::Quantity& quantity,
                                  double unit, std::string_view wanted) {
    std::vector<double> values = detail::quantity_column(table, quantity, unit);
    if (values.empty()) table.refuse_names(fmt::format("no column is {}", wanted));
    return values;
  }

  detail::AxisNodes rho_, T_;
  std::vector<Opacities<double>> ln_per_mass_;
};

}  // namespace m1rad

// The arrays of a RaggedOpacity, from what a reader gives: in order, in code units, and with no
// gaps.
#pragma once

#include "m1rad/io/opacity/columns.hpp"
#include "m1rad/io/opacity/isotherms.hpp"

namespace m1rad::detail {

// Logarithms that are nearer than this differ by little more than their rounding.
inline constexpr double least_node_spacing = 1e-12;

// Turns a falling list around. Returns the first item that then fails to rise, or the list's end.
template <class Item>
auto first_out_of_order(std::vector<Item>& items, double Item::*key) {
  if (items.size() > 1 && items[1].*key < items[0].*key) std::reverse(items.begin(), items.end());
  const auto before = std::adjacent_find(items.begin(), items.end(), [key](auto& a, auto& b) {
    return b.*key - a.*key < least_node_spacing;
  });
  return before == items.end() ? before : before + 1;
}

// Takes away the items that are missing at either end of a list.
template <class Item, class IsThere>
void trim_missing(std::vector<Item>& items, const IsThere& is_there) {
  items.erase(std::find_if(items.rbegin(), items.rend(), is_there).base(), items.end());
  items.erase(items.begin(), std::find_if(items.begin(), items.end(), is_there));
}

// The nodes of entries whose first and last are there. A missing one lies on the line between its
// neighbours, and a lone one gets a copy beside it.
inline std::vector<IsothermNode> filled_nodes(const std::vector<TableEntry>& entries) {
  std::vector<IsothermNode> nodes;
  for (std::size_t k = 0; k < entries.size(); ++k) {
    const auto& value = entries[k].ln_per_mass;
    if (!value) continue;
    const IsothermNode next{entries[k].x, *value, entries[k].filled};
    const IsothermNode last = nodes.empty() ? next : nodes.back();
    while (nodes.size() < k) {
      const double x = entries[nodes.size()].x;
      const double share = (x - last.x) / (next.x - last.x);
      nodes.push_back({x, last.ln_per_mass + share * (next.ln_per_mass - last.ln_per_mass), true});
    }
    nodes.push_back(next);
  }
  if (nodes.size() == 1) nodes.push_back({nodes[0].x + 1, nodes[0].ln_per_mass, true});
  return nodes;
}

class RaggedArrays {
 public:
  RaggedArrays(Isotherms table, const TableUnits& units, std::string_view source)
      : n_T_(table.n_T) {
    const std::size_t line = table.rows.empty() ? 1 : table.rows.back().line;
    for (Isotherm& row : table.rows) {
      trim_missing(row.entries,
                   [](const TableEntry& entry) { return entry.ln_per_mass.has_value(); });
    }
    trim_missing(table.rows, [](const Isotherm& row) { return !row.entries.empty(); });
    if (table.rows.size() < 2) {
      refuse_line(source, line, "a table needs entries at two or more temperatures");
    }
    const auto stray = first_out_of_order(table.rows, &Isotherm::ln_T);
    if (stray != table.rows.end()) {
      refuse_line(
          source, stray->line,
          fmt::format("this temperature repeats that of line {}, or is out of order with it",
                      (stray - 1)->line));
    }
    for (Isotherm& row : table.rows) add(row, units, source);
  }

  RaggedOpacity view() const {
    return {axis_of(ln_T_.data(), ln_T_.size()), starts_.data(), nodes_.data(), n_T_};
  }

 private:
  void add(Isotherm& row, const TableUnits& units, std::string_view source) {
    if (row.entries.empty()) refuse_line(source, row.line, "all entries of this row are missing");
    if (first_out_of_order(row.entries, &TableEntry::x) != row.entries.end()) {
      refuse_line(source, row.line, "the densities at this temperature repeat or are out of order");
    }
    ln_T_.push_back(row.ln_T + std::log(units.T));
    if (abs(ln_T_.back()) > -std::log(tiny<double>())) {
      refuse_line(source, row.line, "this temperature is out of range in these units");
    }
    const double x_shift = std::log(units.rho) - n_T_ * std::log(units.T);
    const auto kappa_shift = filled<Opacities<double>>(std::log(units.per_mass));
    for (const IsothermNode& node : filled_nodes(row.entries)) {
      nodes_.push_back({node.x + x_shift, node.ln_per_mass + kappa_shift, node.filled});
    }
    starts_.push_back(static_cast<int>(nodes_.size()));
  }

  double n_T_;
  std::vector<double> ln_T_;
  std::vector<int> starts_{0};
  std::vector<IsothermNode> nodes_;
};

}  // namespace m1rad::detail

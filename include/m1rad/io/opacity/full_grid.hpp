// The layouts with a row for each pair of a density and a temperature: named columns, and Zhu's,
// whose header "rho N T M" stands over the columns rho, T, Rosseland mean and Planck mean.
#pragma once

#include "m1rad/io/opacity/columns.hpp"
#include "m1rad/io/opacity/isotherms.hpp"

namespace m1rad::detail {

inline Isotherms read_columns(const TextTable& columns) {
  const ColumnGrid grid(columns, {}, false);
  Isotherms table{"Named columns", grid.has_planck, 0, {}};
  for (std::size_t j = 0; j < grid.T.size(); ++j) {
    Isotherm row{columns.line(grid.T.row_of_node[j]), grid.T.ln_nodes[j], {}};
    for (std::size_t i = 0; i < grid.rho.size(); ++i) {
      row.entries.push_back({grid.rho.ln_nodes[i], grid.ln_per_mass[i * grid.T.size() + j]});
    }
    table.rows.push_back(std::move(row));
  }
  return table;
}

// The line of Zhu's header, or else size().
inline std::size_t zhu_header(const Listing& file) {
  const std::size_t i = file.find("rho");
  const TextFields words = file.words(i);
  const bool fits = words.size() == 4 && folded(words[0]) == "rho" && is_number(words[1]) &&
                    folded(words[2]) == "t" && is_number(words[3]);
  return fits ? i : file.size();
}

inline bool is_zhu(const Listing& file) { return zhu_header(file) < file.size(); }

// The rows under the names that they lack, each on the line that it has in the file.
inline TextTable zhu_columns(const Listing& file, std::size_t header) {
  std::string text = std::string(file.line(header) - 1, '\n') + "rho T rosseland planck";
  for (std::size_t i = header + 1; i < file.size(); ++i) {
    text.append(file.line(i) - file.line(i - 1), '\n');
    for (const std::string_view word : file.row(i, 4, "rho, T and two means")) {
      file.number(i, word);
      text.append(word).append(" ");
    }
  }
  return {text, file.source()};
}

inline Isotherms read_zhu(const Listing& file) {
  const std::size_t header = zhu_header(file);
  const std::size_t densities = file.count(header, file.words(header)[1]);
  const std::size_t temperatures = file.count(header, file.words(header)[3]);
  Isotherms table = read_columns(zhu_columns(file, header));
  if (table.rows.size() != temperatures || table.rows[0].entries.size() != densities) {
    file.refuse(header, "this counts {} densities and {} temperatures, but the rows have {} and {}",
                densities, temperatures, table.rows[0].entries.size(), table.rows.size());
  }
  table.description = "Zhu layout";
  return table;
}

}  // namespace m1rad::detail

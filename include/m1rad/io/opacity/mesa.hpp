// A table in MESA's layout. Under a title, one line names X, Z and the counts logRs and logTs, and
// the next has their values. The next line of numbers lists log R, and full rows follow.
#pragma once

#include "m1rad/io/opacity/log_r_rows.hpp"

namespace m1rad::detail {

// The line of names, or else size().
inline std::size_t mesa_names(const Listing& file) { return file.find("formversion"); }

inline bool is_mesa(const Listing& file) { return mesa_names(file) < file.size(); }

// The word under a folded name of the header.
inline std::string_view mesa_value(const Listing& file, std::string_view name) {
  const std::size_t i = mesa_names(file);
  const TextFields names = file.words(i);
  const TextFields values = file.row(i + 1, names.size(), "a value for each name of the header");
  for (std::size_t k = 0; k < names.size(); ++k) {
    if (folded(names[k]) == folded(name)) return values[k];
  }
  file.refuse(i, "the header lacks {}", name);
}

inline Isotherms read_mesa(const Listing& file) {
  const std::size_t header = mesa_names(file) + 1;
  const std::size_t columns = file.count(header, mesa_value(file, "logRs"));
  const std::size_t rows = file.count(header, mesa_value(file, "logTs"));
  std::size_t i = file.find_numbers(header + 1);
  file.row(i, columns, "the header's logRs values of log R");
  const LogRAxis axis = log_r_axis(file, i);
  Isotherms table{fmt::format("MESA layout: X={} Z={}", file.number(header, mesa_value(file, "X")),
                              file.number(header, mesa_value(file, "Z"))),
                  false,
                  n_T_of_R,
                  {}};
  for (++i; table.rows.size() < rows; ++i) {
    file.row(i, columns + 1, "log T and an entry for each log R");
    table.rows.push_back(log_r_row(file, i, axis));
  }
  i = file.find_numbers(i);
  if (i < file.size()) file.refuse(i, "there are more rows than the header's {}", rows);
  return table;
}

}  // namespace m1rad::detail

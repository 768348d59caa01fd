// OPAL's tables (Iglesias & Rogers 1996). After a preamble, each has a heading "TABLE # n ...", a
// line "log R", a line "logT" that lists log R, and rows that may be short.
#pragma once

#include "m1rad/io/opacity/cut_short.hpp"
#include "m1rad/io/opacity/log_r_rows.hpp"

namespace m1rad::detail {

// The first line at or after `from` that lists log R under the line "log R", or else size().
inline std::size_t next_opal_axis(const Listing& file, std::size_t from) {
  for (from = file.find("logt", from); from < file.size(); from = file.find("logt", from + 1)) {
    if (from > 0 && file.letters(from - 1) == "logr" && is_number(file.words(from).back())) break;
  }
  return from;
}

inline bool is_opal(const Listing& file) { return next_opal_axis(file, 0) < file.size(); }

// A table's number, and the lines of its heading and its axis. A table that was cut out of a
// larger file may lack the heading.
struct OpalTable {
  std::size_t number, heading, axis;
};

inline std::vector<OpalTable> opal_tables(const Listing& file) {
  std::vector<OpalTable> tables;
  for (std::size_t i = next_opal_axis(file, 0); i < file.size(); i = next_opal_axis(file, i + 1)) {
    const TextFields above = i < 2 ? TextFields{} : file.words(i - 2);
    const bool numbered = above.size() > 1 && folded(above[0]) == "table" && is_number(above[1]);
    const bool titled = !above.empty() && !is_number(above[0]);
    tables.push_back(
        {numbered ? file.count(i - 2, above[1]) : tables.size() + 1, i - (titled ? 2 : 1), i});
  }
  return tables;
}

// The index of the table with a number. With 0, the file must have just one.
inline std::size_t chosen_opal_table(const Listing& file, const std::vector<OpalTable>& tables,
                                     int number) {
  if (number == 0 && tables.size() == 1) return 0;
  const auto is_it = [number](const OpalTable& table) {
    return number > 0 && table.number == static_cast<std::size_t>(number);
  };
  const auto found = std::find_if(tables.begin(), tables.end(), is_it);
  if (found == tables.end()) {
    file.refuse(tables[0].heading,
                "{}choose one of the file's {} tables by its number, with the option `table` "
                "(--table N). The first is '{}', and the last '{}'",
                number == 0 ? "" : fmt::format("there is no table {}; ", number), tables.size(),
                caption(file, tables[0].heading), caption(file, tables.back().heading));
  }
  const auto twin = std::find_if(found + 1, tables.end(), is_it);
  if (twin != tables.end()) {
    file.refuse(twin->heading, "table {} is also on line {}", number, file.line(found->heading));
  }
  return static_cast<std::size_t>(found - tables.begin());
}

// The n of the preamble's "log(T) range: n values", or 0.
inline std::size_t promised_opal_rows(const Listing& file) {
  const std::size_t i = file.find("logtrange");
  const TextFields words = file.words(i);
  const auto values = std::find(words.begin(), words.end(), "values");
  return values == words.end() ? 0 : file.count(i, *(values - 1));
}

// Whether the last row lacks two or more of the entries above it. OPAL's shorten by one at most.
inline bool ends_abruptly(const std::vector<Isotherm>& rows) {
  return rows.size() > 1 && rows.back().entries.size() + 1 < rows[rows.size() - 2].entries.size();
}

inline Isotherms read_opal(const Listing& file, int number) {
  const std::vector<OpalTable> tables = opal_tables(file);
  const std::size_t chosen = chosen_opal_table(file, tables, number);
  const std::size_t end = chosen + 1 < tables.size() ? tables[chosen + 1].heading : file.size();
  const LogRAxis axis = log_r_axis(file, tables[chosen].axis);
  Isotherms table{"OPAL layout: " + caption(file, tables[chosen].heading), false, n_T_of_R, {}};
  for (std::size_t i = tables[chosen].axis + 1; i < end; ++i) {
    const bool is_text = std::none_of(file.text(i).begin(), file.text(i).end(), is_digit);
    if (!is_text) table.rows.push_back(log_r_row(file, i, axis));
  }
  if (end == file.size() && table.rows.size() < promised_opal_rows(file)) {
    file.refuse(end, "the file is cut short: the table has {} of its {} rows", table.rows.size(),
                promised_opal_rows(file));
  }
  if (end == file.size() && file.ends_within_row() && ends_abruptly(table.rows)) refuse_cut(file);
  return table;
}

}  // namespace m1rad::detail

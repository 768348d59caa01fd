// A bare matrix of one mean in cm^2/g, as Athena++ reads it: a row for each T and a column for each
// R. Two other files list log T and log R.
#pragma once

#include "m1rad/io/opacity/advice.hpp"
#include "m1rad/io/opacity/cut_short.hpp"
#include "m1rad/io/opacity/isotherms.hpp"

namespace m1rad::detail {

// Whether the file starts with a row of numbers, and has nothing above it that could name them.
inline bool is_bare_matrix(const Listing& file) {
  const TextFields words = file.words(0);
  const std::string& text = file.whole_text();
  return !words.empty() && std::all_of(words.begin(), words.end(), is_number) &&
         text.find_first_of("#!%/") > text.find(words[0]);
}

// The logarithms in a file, on one line or on many, below any title.
inline std::vector<double> listed_axis(const Listing& file) {
  require_whole_last_number(file, file.size());
  std::vector<double> ln_nodes;
  for (std::size_t i = file.find_numbers(); i < file.size(); ++i) {
    for (const std::string_view word : file.words(i)) extend_axis(ln_nodes, file, i, word);
  }
  if (ln_nodes.size() < 2) file.refuse(file.size(), "an axis needs two or more values");
  return ln_nodes;
}

inline Isotherms read_matrix(const Listing& file, const Listing& log_T, const Listing& log_R) {
  require_whole_last_number(file, 1);
  refuse_pressure_axis(log_R);
  const std::vector<double> ln_T = listed_axis(log_T);
  const std::vector<double> ln_R = listed_axis(log_R);
  if (std::min(ln_T.front(), ln_T.back()) < 0) {
    log_T.refuse(log_T.find_numbers(), "this axis of log T reaches below 1 K; is it log R?");
  }
  const std::string what =
      fmt::format("an entry for each log R in {}, at each of the {} log T in {}", log_R.source(),
                  ln_T.size(), log_T.source());
  Isotherms table{"Bare matrix of one mean, taken as Rosseland's", false, n_T_of_R, {}};
  std::size_t i = file.find_numbers();
  for (; table.rows.size() < ln_T.size(); ++i) {
    const TextFields words = file.row(i, ln_R.size(), what);
    Isotherm& row = table.rows.emplace_back(Isotherm{file.line(i), ln_T[table.rows.size()], {}});
    for (std::size_t k = 0; k < words.size(); ++k) {
      row.entries.push_back(is_nan_word(words[k])
                                ? entry_at_R(ln_R[k], {})
                                : entry_at_R(ln_R[k], ln_from_opacity(file, i, words[k])));
    }
  }
  i = file.find_numbers(i);
  if (i < file.size()) {
    file.refuse(i, "there are more rows than the {} log T in {}", ln_T.size(), log_T.source());
  }
  return table;
}

}  // namespace m1rad::detail

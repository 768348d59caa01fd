// What OPAL's and MESA's files share: a line that lists log R, and then rows that each have log T
// and the log of the Rosseland mean at each R.
#pragma once

#include "m1rad/io/opacity/isotherms.hpp"

namespace m1rad::detail {

struct LogRAxis {
  std::vector<double> ln_R;
  std::size_t width = 0;  // of a column, in characters
};

// The axis on line i, after any words that label it.
inline LogRAxis log_r_axis(const Listing& file, std::size_t i) {
  TextFields words = file.words(i);
  words.erase(words.begin(), std::find_if(words.begin(), words.end(), is_number));
  if (words.size() < 2) file.refuse(i, "two or more values of log R should be listed here");
  LogRAxis axis;
  for (const std::string_view word : words) extend_axis(axis.ln_R, file, i, word);
  axis.width = static_cast<std::size_t>(words.back().end() - words[words.size() - 2].end());
  return axis;
}

// How many blank fields lie between two words of a line.
inline std::size_t blanks_between(std::string_view left, std::string_view right,
                                  std::size_t width) {
  const std::string_view gap(left.end(), right.begin());
  const auto delimiters = static_cast<std::size_t>(
      std::count_if(gap.begin(), gap.end(), [](char c) { return is_one_of(c, "\t;,|"); }));
  return delimiters > 0 ? delimiters - 1 : (gap.size() > width ? gap.size() / width : 0);
}

// ln of the opacity whose log10 is a word of line i, or nothing if the word marks it as missing.
inline std::optional<double> ln_entry(const Listing& file, std::size_t i, std::string_view word) {
  if (is_nan_word(word) || is_missing_mark(file.number(i, word))) return {};
  if (abs(file.number(i, word)) >= std::log10(impossible_opacity)) {
    file.refuse(i, "{} is out of range for the log10 of an opacity. Mark a missing one with 9.999",
                excerpt(word));
  }
  return ln_from_log10(file, i, word);
}

// The row on line i. If it is short, its blanks say which entries it lacks.
inline Isotherm log_r_row(const Listing& file, std::size_t i, const LogRAxis& axis) {
  const TextFields words = file.words(i);
  const bool is_short = words.size() <= axis.ln_R.size();
  Isotherm row{file.line(i), ln_from_log10(file, i, words[0]), {}};
  for (std::size_t k = 1; k < words.size(); ++k) {
    const std::size_t column =
        row.entries.size() + (is_short ? blanks_between(words[k - 1], words[k], axis.width) : 0);
    if (column >= axis.ln_R.size()) {
      file.refuse(i, "this row runs past the {} values of log R", axis.ln_R.size());
    }
    while (row.entries.size() <= column) {
      row.entries.push_back(entry_at_R(axis.ln_R[row.entries.size()], {}));
    }
    row.entries.back() = entry_at_R(axis.ln_R[column], ln_entry(file, i, words[k]));
  }
  return row;
}

}  // namespace m1rad::detail

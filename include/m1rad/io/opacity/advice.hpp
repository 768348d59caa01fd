// Tables that come near to a layout. A reader would blame the first line that it cannot read, but
// these checks name the true cause.
#pragma once

#include "m1rad/io/opacity/columns.hpp"
#include "m1rad/io/opacity/listing.hpp"

namespace m1rad::detail {

// Whether line i is "logT" and then a list of numbers, above a row.
inline bool lists_columns(const Listing& file, std::size_t i) {
  const TextFields words = file.words(i);
  const auto first = std::ranges::find_if(words, is_number);
  return file.letters(i).starts_with("logt") && words.end() - first > 1 &&
         std::all_of(first, words.end(), is_number) && file.starts_with_number(i + 1);
}

// Refuses a file if the text above its rows, with any comments, names a pressure but neither a
// density nor R.
inline void refuse_pressure_axis(const Listing& file) {
  const std::size_t first_row = file.line(file.find_numbers());
  std::size_t pressure_line = 0;
  bool has_density = false;
  for_each_line(file.whole_text(), [&](const TextLine& line) {
    if (line.number >= first_row) return;
    for (const std::string_view word : words_of(trimmed(line.text, "#!%/ \t"))) {
      if (is_pressure(word)) pressure_line = line.number;
      has_density = has_density || is_density(word) || is_heading_of({{"r"}, {}}, word);
    }
  });
  if (pressure_line > 0 && !has_density) refuse_line(file.source(), pressure_line, pressure_advice);
}

// Refuses a table that lacks one of OPAL's lines "log R" and "logT", or both.
inline void refuse_opal_without_axis(const Listing& file) {
  for (std::size_t i = 0; i < file.size(); ++i) {
    if (file.starts_with_number(i)) continue;
    if (lists_columns(file, i) && (i == 0 || file.letters(i - 1) != "logr")) {
      file.refuse(i,
                  "this is like OPAL's layout, but lacks the line 'log R' above this one. Add it "
                  "if these are values of log R = log rho - 3 log T + 18");
    }
    const TextFields words = file.words(i);
    const bool is_heading = words.size() > 1 && folded(words[0]) == "table" && is_number(words[1]);
    if ((is_heading || file.letters(i) == "logr") && file.starts_with_number(i + 1)) {
      file.refuse(i + 1,
                  "this is like OPAL's layout, but above its rows there must be a line 'log R', "
                  "and then a line 'logT' that lists the values of log R");
    }
  }
}

}  // namespace m1rad::detail

// The Opacity Project's tables (Seaton 2005). Under a title, a line has the number of elements and
// the first, last and step of the index of T. A line for each element follows, and a block for each
// T: its index with the first, last and step of the electron density's, and then rows of that
// index, log rho, the Planck mean and the Rosseland mean.
#pragma once

#include "m1rad/io/opacity/isotherms.hpp"

namespace m1rad::detail {

// log T = index / 40
inline constexpr double op_indices_per_decade = 40;

// Whether the first numbers are four whole ones, and the next an element and its fraction.
inline bool is_opacity_project(const Listing& file) {
  const auto is_whole = [](std::string_view word) {
    return std::all_of(word.begin(), word.end(), is_digit);
  };
  const std::size_t i = file.find_numbers();
  const TextFields header = file.words(i);
  const TextFields element = file.words(i + 1);
  return header.size() == 4 && std::all_of(header.begin(), header.end(), is_whole) &&
         element.size() == 2 && is_whole(element[0]);
}

// A line of four whole numbers: a lead, and then a range of indices.
struct OpHeading {
  std::size_t lead, first, last, step;
};

inline OpHeading op_heading(const Listing& file, std::size_t i) {
  const TextFields words = file.row(i, 4, "a heading with a first index, a last and a step");
  const OpHeading heading{file.count(i, words[0]), file.count(i, words[1]), file.count(i, words[2]),
                          file.count(i, words[3])};
  if (heading.step == 0 || heading.last < heading.first) {
    file.refuse(i, "the indices do not rise from the first to the last");
  }
  return heading;
}

inline void require_op_index(const Listing& file, std::size_t i, std::size_t index) {
  if (file.count(i, file.words(i)[0]) != index)
    file.refuse(i, "the index here should be {}", index);
}

// The block whose heading is line i.
inline Isotherm op_block(const Listing& file, std::size_t i, std::size_t T_index) {
  const OpHeading block = op_heading(file, i);
  require_op_index(file, i, T_index);
  const double log_T = static_cast<double>(T_index) / op_indices_per_decade;
  if (log_T > most_decades) file.refuse(i, "the index {} of T is out of range", T_index);
  Isotherm row{file.line(i), log_T * std::numbers::ln10, {}};
  for (std::size_t index = block.first; index <= block.last; index += block.step) {
    const TextFields words = file.row(++i, 4, "an index, log rho and two means");
    require_op_index(file, i, index);
    row.entries.push_back(
        {ln_from_log10(file, i, words[1]), Opacities<double>{ln_from_opacity(file, i, words[2]),
                                                             ln_from_opacity(file, i, words[3])}});
  }
  return row;
}

inline Isotherms read_opacity_project(const Listing& file) {
  std::size_t i = file.find_numbers();
  const OpHeading all = op_heading(file, i);
  Isotherms table{
      "Opacity Project layout" + (i > 0 ? ": " + caption(file, i - 1) : ""), true, 0, {}};
  for (std::size_t n = 0; n < all.lead; ++n) file.row(++i, 2, "an element and its fraction");
  for (std::size_t index = all.first; index <= all.last; index += all.step) {
    table.rows.push_back(op_block(file, ++i, index));
    i += table.rows.back().entries.size();
  }
  i = file.find_numbers(i + 1);
  if (i < file.size()) file.refuse(i, "these numbers follow the last block, of index {}", all.last);
  return table;
}

}  // namespace m1rad::detail

// How a row of units is told from a row of names.
#pragma once

#include "m1rad/io/text/fields.hpp"

namespace m1rad::detail {

// Whether a field is in brackets, or each run of letters in it is the symbol of a common unit.
inline bool is_unit(std::string_view field) {
  constexpr std::string_view symbols = " g gm kg cc cm m km s k kelvin ev kev erg cgs log dex ";
  if (field.size() > 1 && is_one_of(field[0], "([") && is_one_of(field.back(), ")]")) return true;
  std::string run;
  for (const char c : std::string(field) + ' ') {
    if (lower_case(c) >= 'a' && lower_case(c) <= 'z') {
      run += lower_case(c);
    } else if (!run.empty()) {
      if (symbols.find(' ' + run + ' ') == std::string_view::npos) return false;
      run.clear();
    }
  }
  return true;
}

// Most of the fields that are not empty are units, and one is spelled as no name would be: "m,k"
// may be two names, but not "g/cm3,K".
inline bool are_units(const TextFields& fields) {
  std::size_t given = 0;
  std::size_t units = 0;
  bool certain = false;
  for (const std::string_view field : fields) {
    given += field.empty() ? 0 : 1;
    if (field.empty() || !is_unit(field)) continue;
    ++units;
    certain = certain || field.find_first_of("([/^-") != std::string_view::npos;
  }
  return certain && 2 * units > given;
}

}  // namespace m1rad::detail

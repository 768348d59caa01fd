// The numbers that tables print in place of an opacity that they lack.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string_view>

namespace m1rad::detail {

// No matter has this opacity in cm^2/g, but 1e30, 1e38 and 1e99 are common marks.
inline constexpr double impossible_opacity = 1e30;

inline constexpr std::string_view missing_entry_cause =
    "is no opacity, but seems to mark a missing entry: put a value in its place";

// Whether a log10 is a mark: of either sign, all nines, and from 9.99 on, as in 9.999 or -99.
inline bool is_missing_mark(double log10) {
  const double size = std::abs(log10);
  return size >= 9.99 && fmt::to_string(size).find_first_not_of("9.") == std::string::npos;
}

}  // namespace m1rad::detail

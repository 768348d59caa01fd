// What each reader gives: a table's entries along its isotherms, as natural logarithms of cgs
// values. The readers turn words into these with the functions here.
#pragma once

#include <numbers>

#include "m1rad/io/opacity/listing.hpp"
#include "m1rad/io/opacity/missing.hpp"
#include "m1rad/opacity/ragged.hpp"

namespace m1rad::detail {

struct TableEntry {
  double x;                                      // ln(rho / T^n_T)
  std::optional<Opacities<double>> ln_per_mass;  // none if it is missing
  bool filled = false;                           // by the table's authors
};

struct Isotherm {
  std::size_t line;  // in the file, from 1
  double ln_T;
  std::vector<TableEntry> entries;
};

struct Isotherms {
  std::string description;
  bool has_planck;  // if not, the Rosseland mean stands in for it
  double n_T;
  std::vector<Isotherm> rows;
};

// R = rho / (T / 1e6 K)^3
inline constexpr double n_T_of_R = 3;
inline constexpr double ln_rho_per_T3_at_unit_R = -18 * std::numbers::ln10;

// The largest |log10| of a value. It leaves a double room for any units.
inline constexpr double most_decades = 150;

// ln of a value that line i gives as its log10.
inline double ln_from_log10(const Listing& file, std::size_t i, std::string_view word) {
  const double log10 = file.number(i, word);
  if (abs(log10) > most_decades) file.refuse(i, "{} is out of range for a log10", excerpt(word));
  return log10 * std::numbers::ln10;
}

// ln of a value on line i.
inline double ln_from_value(const Listing& file, std::size_t i, std::string_view word) {
  const double value = file.number(i, word);
  if (value <= 0) file.refuse(i, "{} is not positive", excerpt(word));
  if (abs(std::log10(value)) > most_decades) file.refuse(i, "{} is out of range", excerpt(word));
  return std::log(value);
}

// ln of an opacity on line i.
inline double ln_from_opacity(const Listing& file, std::size_t i, std::string_view word) {
  if (file.number(i, word) >= impossible_opacity)
    file.refuse(i, "{} {}", excerpt(word), missing_entry_cause);
  return ln_from_value(file, i, word);
}

// Whether a word is what programs print for a value that they lack.
inline bool is_nan_word(std::string_view word) { return folded(word) == "nan"; }

// The entry at ln R of a table with one mean.
inline TableEntry entry_at_R(double ln_R, std::optional<double> ln_kappa) {
  TableEntry entry{ln_R + ln_rho_per_T3_at_unit_R, {}};
  if (ln_kappa) entry.ln_per_mass = Opacities<double>{*ln_kappa, *ln_kappa};
  return entry;
}

// Adds the log10 on line i to an axis, which must keep rising or keep falling.
inline void extend_axis(std::vector<double>& ln_nodes, const Listing& file, std::size_t i,
                        std::string_view word) {
  ln_nodes.push_back(ln_from_log10(file, i, word));
  const std::size_t n = ln_nodes.size();
  if (n > 1 && (ln_nodes[n - 1] - ln_nodes[n - 2]) * (ln_nodes[1] - ln_nodes[0]) <= 0) {
    file.refuse(i, "{} is out of order on its axis", excerpt(word));
  }
}

}  // namespace m1rad::detail

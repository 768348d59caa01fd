// The grey opacities of Los Alamos's TOPS. A header counts the temperatures and the densities, and
// may warn of points at which TOPS used another density than it was asked for. A block for each T,
// in keV, has rows of rho, the Rosseland mean, the Planck mean and counts of free electrons.
#pragma once

#include <set>

#include "m1rad/io/opacity/isotherms.hpp"

namespace m1rad::detail {

// 1000 e / k, which is exact in the SI.
inline constexpr double kelvin_per_keV = 1.602176634e-16 / 1.380649e-23;

// The first heading of a block at or after line `from`, or else size().
inline std::size_t next_tops_block(const Listing& file, std::size_t from) {
  return file.find("densityrossopaplanckopa", from);
}

inline bool is_tops(const Listing& file) { return next_tops_block(file, 0) < file.size(); }

// The number after a word of line i, such as the T of "T= 0.5".
inline std::string_view word_after(const Listing& file, std::size_t i, std::string_view name) {
  const TextFields words = file.words(i);
  for (std::size_t k = 0; k + 1 < words.size(); ++k) {
    if (folded(words[k]) == folded(name)) return words[k + 1];
  }
  file.refuse(i, "'{} =' and a number should be on this line", name);
}

// The (ln T, ln rho) that the warning lists, with T in keV.
using TopsPoints = std::set<std::pair<double, double>>;

inline TopsPoints tops_warnings(const Listing& file) {
  TopsPoints points;
  for (std::size_t i = file.find("tempdenreq") + 1; file.starts_with_number(i); ++i) {
    const TextFields words = file.row(i, 3, "T, the density asked for and the one used");
    points.emplace(ln_from_value(file, i, words[0]), ln_from_value(file, i, words[1]));
  }
  return points;
}

// The block whose heading is line i.
inline Isotherm tops_block(const Listing& file, std::size_t i, const TopsPoints& warned) {
  const double ln_keV = ln_from_value(file, i, word_after(file, i, "T"));
  Isotherm row{file.line(i), ln_keV + std::log(kelvin_per_keV), {}};
  for (++i; i < file.size() && is_digit(file.words(i)[0][0]); ++i) {
    const TextFields words = file.row(i, 5, "rho, two means and two counts of electrons");
    const double ln_rho = ln_from_value(file, i, words[0]);
    row.entries.push_back(
        {ln_rho,
         Opacities<double>{ln_from_opacity(file, i, words[2]), ln_from_opacity(file, i, words[1])},
         warned.contains({ln_keV, ln_rho})});
  }
  return row;
}

inline void require_tops_units(const Listing& file) {
  const std::size_t i = file.find("opacitiesin");
  if (i < file.size() && file.letters(i) != "opacitiesincm2gmtinkevdensityingmcc") {
    file.refuse(i, "the units should be cm**2/gm, keV and gm/cc");
  }
}

inline Isotherms read_tops(const Listing& file) {
  const std::size_t header = file.find("numberoft");
  if (header == file.size()) file.refuse(0, "TOPS's line 'Number of T = ...' is missing");
  const std::size_t blocks = file.count(header, word_after(file, header, "T"));
  const std::size_t densities = file.count(header, word_after(file, header, "rho"));
  require_tops_units(file);
  const TopsPoints warned = tops_warnings(file);
  Isotherms table{"TOPS layout: " + caption(file, file.find("topsresults")), true, 0, {}};
  for (std::size_t i = next_tops_block(file, 0); i < file.size();
       i = next_tops_block(file, i + 1)) {
    const std::size_t found = table.rows.emplace_back(tops_block(file, i, warned)).entries.size();
    if (found != densities) {
      file.refuse(i, "this block has {} rows, but line {} counts {} densities", found,
                  file.line(header), densities);
    }
  }
  if (table.rows.size() != blocks) {
    file.refuse(header, "this counts {} temperatures, but the file has {} blocks", blocks,
                table.rows.size());
  }
  return table;
}

}  // namespace m1rad::detail

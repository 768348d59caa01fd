// The files in tables/, one of each layout. Their entries are made from two power laws, in cgs.
#pragma once

#include <cmath>
#include <filesystem>

namespace samples {

inline std::filesystem::path path(const char* name) {
  return std::filesystem::path(__FILE__).parent_path() / "tables" / name;
}

inline double rosseland(double rho, double T) { return 1e8 * std::sqrt(rho) / T; }
inline double planck(double rho, double T) { return 1e17 * rho / (T * T); }

}  // namespace samples

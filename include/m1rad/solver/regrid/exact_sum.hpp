// Sums over all ranks' cells, with the same bits on any ranks.
#pragma once

#include "m1rad/core/real.hpp"
#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

// The terms are split into multiples of two powers of 2, whose sums are exact (Demmel & Nguyen
// 2013).
inline double exact_sum(std::vector<Totals> cells, double Totals::*member, const Ranks& ranks) {
  double bound = 0, total = 0;
  for (const Totals& cell : cells) bound = max(bound, abs(cell.*member));
  bound = ranks.max(bound);
  const double count = ranks.sum(static_cast<double>(cells.size()));
  for (int part = 0; part < 2 && bound > 0; ++part) {
    const double quantum = std::ldexp(1.0, std::ilogb(bound * count) - 51);
    double multiples = 0;
    for (Totals& cell : cells) {
      const double whole = std::round(cell.*member / quantum);
      multiples += whole, cell.*member -= whole * quantum;
    }
    total += quantum * ranks.sum(multiples), bound = quantum;
  }
  return total;
}

inline Budget exact_sum(const std::vector<Totals>& cells, const Ranks& ranks) {
  return {exact_sum(cells, &Totals::mass, ranks), exact_sum(cells, &Totals::energy, ranks)};
}

}  // namespace m1rad::detail

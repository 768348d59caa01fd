// The account of a run: what was repaired, and what crossed the boundaries.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>

#include "m1rad/core/tensor.hpp"

namespace m1rad {

// Rest mass, and the energy at infinity without it: sqrt(-g) rho u^t and
// -sqrt(-g) (T^t_t + R^t_t + rho u^t), integrated over coordinate volume.
struct Budget {
  double mass = 0, energy = 0;
};

// The integrals that flat space conserves; momentum_i is that of sqrt(-g) (T^t_i + R^t_i).
struct Totals {
  double mass = 0, energy = 0;
  Vec3<double> momentum{};
};

// What crosses a surface in unit time: rest mass, and the energies at infinity of the gas (without
// its rest mass) and of the radiation.
struct Flow {
  double mass = 0, gas_energy = 0, radiation_energy = 0;
};

// Under BalancedSources, totals now = totals at the start + added + the sum of inflow.
struct Ledger {
  std::map<std::string, std::int64_t> repairs;    // by kind: how many cells, summed over stages
  Budget added;                                   // by floors, repairs and the entropy equation
  std::array<std::array<Budget, 2>, 3> inflow{};  // through [axis][lower, upper end]
};

namespace detail {

// The one repair that befalls a whole step: it lost a cell, and was taken again at half the length.
inline constexpr const char* halved_step = "halved_step";

// Calls f(a's, b's) for each mass and energy of two ledgers.
template <class A, class B, class F>
void for_each_amount(A& a, const B& b, const F& f) {
  const auto both = [&f](Budget& x, const Budget& y) { f(x.mass, y.mass), f(x.energy, y.energy); };
  both(a.added, b.added);
  for (int d = 0; d < 3; ++d) {
    for (int end = 0; end < 2; ++end) both(a.inflow[d][end], b.inflow[d][end]);
  }
}

}  // namespace detail
}  // namespace m1rad

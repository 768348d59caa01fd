// One rank's part of the ledger, and the sums over ranks.
#pragma once

#include "m1rad/block/passes/accounts.hpp"
#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

struct Account {
  using real_type = double;
  Counts<double> counts;
  Additions<double> added;
  Several<double, double, 6> mass_in, energy_in;  // through [2 axis + end]
  double radiated;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.counts...), f(s.added...), f(s.mass_in...), f(s.energy_in...), f(s.radiated...);
  }
};

// Replaces so many numbers by their sums over the ranks.
inline void sum_over(const Ranks& ranks, double* numbers, std::size_t count) {
  if (ranks.size() == 1) return;
  thread_local std::vector<double> list;
  list.assign(numbers, numbers + count);
  ranks.sum_each(list);
  std::copy(list.begin(), list.end(), numbers);
}

// `earlier`, with the further accounts of all ranks.
M1RAD_COLD inline Ledger continued(Ledger earlier, Account more, const Ranks& ranks) {
  sum_over(ranks, reinterpret_cast<double*>(&more), sizeof more / sizeof(double));
  for (const char* kind : {halved_step, shortened_step}) earlier.repairs.try_emplace(kind, 0);
  for (const auto& [name, flags] : repair_kinds)
    earlier.repairs[name] += count_of(more.counts, flags);
  for (int kind = 0; kind < adding_kinds; ++kind) {
    for (const int inside : {0, 1}) {
      const double mass = adding_flags(kind) == flag::floor ? more.added.mass[inside] : 0;
      const auto [gas, radiation] = more.added.made[inside].of[kind];
      const auto add = [&, gas = gas, radiation = radiation](Addition& to) {
        to = {to.mass + mass, to.gas_energy + gas, to.radiation_energy + radiation};
      };
      add(earlier.added_by[repair_kinds[kind].name]);
      if (inside == 0) add(earlier.added_outside[repair_kinds[kind].name]);
      earlier.added.mass += mass, earlier.added.energy += gas + radiation;
    }
  }
  for (int end = 0; end < 6; ++end) {
    earlier.inflow[end / 2][end % 2].mass += more.mass_in.of[end];
    earlier.inflow[end / 2][end % 2].energy += more.energy_in.of[end];
  }
  earlier.supplied += more.added.supplied, earlier.radiated += more.radiated;
  return earlier;
}

inline Flow flow_of(const SurfaceFlow<double>& c) {
  return {c.mass, c.gas_energy, c.radiation_energy, c.field_energy, c.momentum, c.magnetic_flux};
}

}  // namespace m1rad::detail

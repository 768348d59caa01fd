// One rank's part of the ledger, and the sums over ranks.
#pragma once

#include "m1rad/block/passes/accounts.hpp"
#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

template <class Real>
struct AccountOf {
  Counts<Real> counts;
  Additions<Real> added;
  Several<Real, Real, 6> mass_in, energy_in;  // through [2 axis + end]
  Real radiated;
  M1RAD_RECORD(counts, added, mass_in, energy_in, radiated)
};
using Account = AccountOf<double>;

// `earlier`, with the further accounts of all ranks.
M1RAD_COLD inline Ledger continued(Ledger earlier, Account more, const Ranks& ranks) {
  ranks.sum_each(reinterpret_cast<double*>(&more), width_of<Account>);
  for (const char* kind : {halved_step, shortened_step}) earlier.repairs.try_emplace(kind, 0);
  for (const auto& [name, flags] : repair_kinds)
    earlier.repairs[name] += count_of(more.counts, flags);
  for (int kind = 0; kind < cause::count; ++kind) {
    for (const int inside : {0, 1}) {
      const double mass = kind == cause::floor ? more.added.mass[inside] : 0;
      const auto [gas, radiation] = more.added.made[inside].of[kind];
      const auto add = [&, gas = gas, radiation = radiation](Addition& to) {
        to = {to.mass + mass, to.gas_energy + gas, to.radiation_energy + radiation};
      };
      add(earlier.added_by[repair_kinds[kind].first]);
      if (inside == 0) add(earlier.added_outside[repair_kinds[kind].first]);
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

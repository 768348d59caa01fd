// The account of a run: what was repaired, and what crossed the boundaries.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "m1rad/core/tensor.hpp"
#include "m1rad/scheme/repairs/flags.hpp"
#include "m1rad/solver/bindings.hpp"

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
// its rest mass), of the radiation and of the field.
struct Flow {
  double mass = 0, gas_energy = 0, radiation_energy = 0;
  double field_energy = 0;
  Vec3<double> momentum{};   // as in Totals; along an azimuth, the angular momentum
  double magnetic_flux = 0;  // no flow: half the integral of |B.dA| at the end of the step

  [[nodiscard]] double energy() const { return gas_energy + field_energy + radiation_energy; }

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.mass, s.gas_energy, s.radiation_energy);
  }
};

// What one kind of repair has made: rest mass, and energy at infinity.
struct Addition {
  double mass = 0, gas_energy = 0, radiation_energy = 0;
};

struct Ledger {
  std::map<std::string, std::int64_t> repairs;      // by kind: how many cells, summed over stages
  Budget added;                                     // by floors, repairs and the entropy equation
  std::array<std::array<Budget, 2>, 3> inflow{};    // through [axis][lower, upper end]
  std::map<std::string, Addition> added_by{};       // `added`, by kind
  std::map<std::string, Addition> added_outside{};  // the part of that outside the horizon
  double supplied = 0;                              // energy, by Heating and to hold the gas fixed
  double radiated = 0;  // the radiation's energy that has left the grid outside the horizon
  Budget initial{};     // the totals at t = 0

  // Under BalancedSources, the totals now less the initial ones.
  [[nodiscard]] Budget gained() const {
    Budget sum{added.mass, added.energy + supplied};
    for (const auto& axis : inflow) {
      for (const Budget& end : axis) sum.mass += end.mass, sum.energy += end.energy;
    }
    return sum;
  }

  // The energy that repairs have made or lost outside the horizon, each kind's by its size.
  [[nodiscard]] double repaired_energy() const {
    double sum = 0;
    for (const auto& [kind, made] : added_outside)
      sum += std::abs(made.gas_energy + made.radiation_energy);
    return sum;
  }

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.repairs, s.added, s.inflow);
  }
};

namespace detail {

// The ledger's kinds of repair, with their flags. The first are in the order of `cause`.
inline constexpr std::pair<const char*, unsigned> repair_kinds[]{
    {"entropy_fallback", flag::entropy_fallback},
    {"energy_repaired", flag::energy_repaired},
    {"flux_limited", flag::flux_limited},
    {"approximate_exchange", flag::approximate},
    {"cold_gas", flag::cold_gas},
    {"floor", flag::floor},
    {"first_order", flag::first_order},
    {"outside_table", flag::outside_table},
    {"borrowed_heat", flag::borrowed_heat},
    {"limited_source", flag::limited_source},
    {"photons_repaired", flag::photons_repaired},
    {"safe_path", flag::safe_path},
};

// The repairs that befall a whole step. It lost a cell, and was taken again at half the length; or
// its signals grew too fast for its length, and it was taken again at theirs.
inline constexpr const char* halved_step = "halved_step";
inline constexpr const char* shortened_step = "shortened_step";

// Calls f(name in files, a's amount, b's amount, ...) for each number of Flows.
template <class F, class... Flows>
void for_each_flow(const F& f, Flows&... s) {
  f("mass", s.mass...), f("gas_energy", s.gas_energy...);
  f("radiation_energy", s.radiation_energy...), f("field_energy", s.field_energy...);
  f("magnetic_flux", s.magnetic_flux...), f("momentum_x", s.momentum.x...);
  f("momentum_y", s.momentum.y...), f("momentum_z", s.momentum.z...);
}

// A Flow for each [axis][layer] of faces.
using LayerFlows = std::array<std::vector<Flow>, 3>;

// Calls f(amount) for each mass and energy of `added` and `inflow`.
template <class AnyLedger, class F>
void for_each_budget(AnyLedger& ledger, const F& f) {
  f(ledger.added.mass), f(ledger.added.energy);
  for (auto& axis : ledger.inflow) {
    for (auto& end : axis) f(end.mass), f(end.energy);
  }
}

// Calls f(name, amount) for each of its other amounts.
template <class F>
void for_each_named_amount(Ledger& ledger, const F& f) {
  f("supplied", ledger.supplied), f("radiated", ledger.radiated);
  f("initial.mass", ledger.initial.mass), f("initial.energy", ledger.initial.energy);
  for (int kind = 0; kind < cause::count; ++kind) {
    const std::string name = repair_kinds[kind].first;
    const auto each = [&](const std::string& prefix, Addition& made) {
      f(prefix + ".mass", made.mass), f(prefix + ".gas_energy", made.gas_energy);
      f(prefix + ".radiation_energy", made.radiation_energy);
    };
    each("added_by." + name, ledger.added_by[name]);
    each("added_outside." + name, ledger.added_outside[name]);
  }
}

}  // namespace detail
}  // namespace m1rad

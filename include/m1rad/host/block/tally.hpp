// The account of a block's calls.
#pragma once

#include "m1rad/host/block/fields.h"
#include "m1rad/scheme/repairs/flags.hpp"

namespace m1rad {

namespace detail::blocks {

struct Count {
  const char* name;
  long long m1rad_tally::*member;
  unsigned flag;
};

inline constexpr Count counts[]{
    {"exchanges", &m1rad_tally::exchanges, 0},
    {"first_order", &m1rad_tally::first_order, flag::first_order},
    {"limited_source", &m1rad_tally::limited_source, flag::limited_source},
    {"safe_path", &m1rad_tally::safe_path, flag::safe_path},
    {"outside_table", &m1rad_tally::outside_table, flag::outside_table},
    {"flux_limited", &m1rad_tally::flux_limited, flag::flux_limited},
    {"radiation_repaired", &m1rad_tally::radiation_repaired, flag::radiation_repaired},
    {"gas_repaired", &m1rad_tally::gas_repaired, flag::gas_repaired},
    {"approximate", &m1rad_tally::approximate, flag::approximate},
    {"invalid_input", &m1rad_tally::invalid_input, flag::invalid_input},
    {"failed", &m1rad_tally::failed, flag::failed},
    {"floor", &m1rad_tally::floor, M1RAD_FLOOR},
    {"cold_gas", &m1rad_tally::cold_gas, M1RAD_COLD_GAS},
    {"entropy_fallback", &m1rad_tally::entropy_fallback, M1RAD_ENTROPY_FALLBACK}};

}  // namespace detail::blocks

namespace host {

struct Tally : m1rad_tally {
  Tally() : m1rad_tally{} {}

  Tally& operator+=(const m1rad_tally& other) {
    for (const auto& count : detail::blocks::counts) this->*count.member += other.*count.member;
    added_mass += other.added_mass, added_energy += other.added_energy;
    courant = detail::max(courant, other.courant);
    return *this;
  }

  // Calls f(name, count) for each count.
  template <class F>
  void for_each(const F& f) const {
    for (const auto& count : detail::blocks::counts) f(count.name, this->*count.member);
  }

  // One line of all that it holds, on a std::ostream.
  template <class Stream>
  friend Stream& operator<<(Stream& out, const Tally& tally) {
    tally.for_each(
        [&out](const char* name, long long count) { out << name << '=' << count << ' '; });
    out << "added_mass=" << tally.added_mass << " added_energy=" << tally.added_energy
        << " courant=" << tally.courant;
    return out;
  }
};

}  // namespace host
}  // namespace m1rad

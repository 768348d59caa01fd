// The account of a block's calls.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/core/status.hpp"
#include "m1rad/host/block/fields.h"

namespace m1rad {
namespace detail::blocks {

struct Count {
  const char* name;
  long long m1rad_tally::*member;
  unsigned flag;  // of a cell, if there is one for it
};

inline constexpr Count counts[]{
    {"exchanges", &m1rad_tally::exchanges, 0},
    {"first_order", &m1rad_tally::first_order, 0},
    {"limited_source", &m1rad_tally::limited_source, 0},
    {"safe_path", &m1rad_tally::safe_path, unsigned(Status::safe_path)},
    {"outside_table", &m1rad_tally::outside_table, unsigned(Status::outside_table)},
    {"flux_limited", &m1rad_tally::flux_limited, unsigned(Status::flux_limited)},
    {"radiation_repaired", &m1rad_tally::radiation_repaired, unsigned(Status::radiation_repaired)},
    {"gas_repaired", &m1rad_tally::gas_repaired, unsigned(Status::gas_repaired)},
    {"approximate", &m1rad_tally::approximate, unsigned(Status::approximate)},
    {"invalid_input", &m1rad_tally::invalid_input, unsigned(Status::invalid_input)},
    {"failed", &m1rad_tally::failed, unsigned(Status::failed)},
    {"floor", &m1rad_tally::floor, M1RAD_FLOOR},
    {"cold_gas", &m1rad_tally::cold_gas, M1RAD_COLD_GAS},
    {"entropy_fallback", &m1rad_tally::entropy_fallback, M1RAD_ENTROPY_FALLBACK}};

inline int lane_count(unsigned lanes) {
  int count = 0;
  for_each_lane(lanes, [&count](int /*lane*/) { ++count; });
  return count;
}

// The flags of the cells of a pack, which are counted as they are set.
class Flags {
 public:
  Flags(int count, m1rad_tally& tally) : live_(first_bits(count)), tally_(tally) {}

  template <class Flag>
  void set(Flag flag, unsigned lanes) {
    if ((lanes & live_) != 0) raise(static_cast<unsigned>(flag), lanes & live_);
  }

  [[nodiscard]] unsigned live() const { return live_; }
  [[nodiscard]] unsigned flagged() const { return flagged_; }

  [[nodiscard]] Pack as_numbers() const {
    Lanes numbers{};
    for_each_lane(flagged_, [&](int lane) { numbers[lane] = of_[lane]; });
    return load_pack(numbers.data());
  }

 private:
  M1RAD_NOINLINE void raise(unsigned flags, unsigned lanes) {
    for (const Count& count : counts) {
      if ((flags & count.flag) == 0) continue;
      for_each_lane(lanes, [&](int lane) {
        tally_.*count.member += (of_[lane] & count.flag) == 0;
        of_[lane] |= count.flag;
      });
      flagged_ |= lanes;
    }
  }

  unsigned live_, flagged_ = 0;
  unsigned of_[pack_width]{};
  m1rad_tally& tally_;
};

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
};

}  // namespace host
}  // namespace m1rad

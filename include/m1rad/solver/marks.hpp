// What is known about each cell of a pack during a stage, one bit a lane.
#pragma once

#include <algorithm>
#include <bit>

#include "m1rad/core/pack.hpp"
#include "m1rad/solver/ledger.hpp"

namespace m1rad::detail {

// Why a cell was left unsettled, from harmless to fatal.
enum class Trouble : std::uint8_t { none, unphysical, lost };

struct Marks {
  std::array<std::uint8_t, event_names.size()> events{};
  std::uint8_t redo = 0;  // its fluxes have changed since it was updated

  [[nodiscard]] unsigned operator[](Event event) const { return events[static_cast<int>(event)]; }
  void set(Event event, unsigned lanes) { events[static_cast<int>(event)] |= lanes; }

  // Forgets what befell these lanes, from the given kind of event on.
  void forget(Event from, unsigned lanes) {
    std::uint64_t kept = ~std::uint64_t{0};
    for (auto kind = static_cast<unsigned>(from); kind < events.size(); ++kind) {
      kept &= ~(std::uint64_t{lanes}
                << (8 * (std::endian::native == std::endian::little ? kind : 7 - kind)));
    }
    events = std::bit_cast<decltype(events)>(std::bit_cast<std::uint64_t>(events) & kept);
  }

  [[nodiscard]] bool any_event() const { return std::bit_cast<std::uint64_t>(events) != 0; }

  // The lanes whose mass or four-momentum was changed in place.
  [[nodiscard]] unsigned unbalanced() const {
    const Marks& of = *this;
    return of[Event::cold_gas] | of[Event::entropy_fallback] | of[Event::flux_limited] |
           of[Event::energy_repaired] | of[Event::approximate_exchange] | of[Event::floor];
  }
};

}  // namespace m1rad::detail

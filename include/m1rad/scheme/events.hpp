// What can befall a cell in a stage. docs/solver.md explains each event.
#pragma once

#include <cstdint>

#include "m1rad/core/config.hpp"

namespace m1rad::detail {

// The first is decided once a step, the second once a stage, and the others anew whenever the cell
// is redone.
enum class Event {
  cold_gas,
  first_order,
  entropy_fallback,
  flux_limited,
  energy_repaired,
  approximate_exchange,
  floor,
  outside_table,
  borrowed_heat,
  limited_source,
  photons_repaired,
  safe_path
};

inline constexpr const char* event_names[]{
    "cold_gas",       "first_order",      "entropy_fallback",
    "flux_limited",   "energy_repaired",  "approximate_exchange",
    "floor",          "outside_table",    "borrowed_heat",
    "limited_source", "photons_repaired", "safe_path"};

inline constexpr int event_count = sizeof(event_names) / sizeof(*event_names);

// Whether an event may add mass or energy.
M1RAD_HD constexpr bool may_add(Event event) {
  return event != Event::first_order && event <= Event::floor;
}

// Why a cell was left without a new state, from harmless to fatal.
enum class Trouble : std::uint8_t { none, unphysical, lost };

}  // namespace m1rad::detail

// What has befallen each cell of a pack during a stage, one bit a lane.
#pragma once

#include <bit>

#include "m1rad/core/pack.hpp"
#include "m1rad/scheme/events.hpp"

namespace m1rad::detail {

class PackEvents {
 public:
  [[nodiscard]] unsigned operator[](Event event) const { return lanes_[static_cast<int>(event)]; }
  void set(Event event, unsigned lanes) { lanes_[static_cast<int>(event)] |= lanes; }

  // Forgets what befell these lanes, from the given kind of event on.
  void forget(Event from, unsigned lanes) {
    if (!any_event()) return;
    for (auto kind = static_cast<int>(from); kind < event_count; ++kind) lanes_[kind] &= ~lanes;
  }

  [[nodiscard]] bool any_event() const {
    std::uint64_t all = 0;
    for (const auto word : std::bit_cast<std::array<std::uint64_t, words>>(lanes_)) all |= word;
    return all != 0;
  }

  void count_into(std::array<int, event_count>& counts) const {
#pragma GCC unroll 16
    for (int kind = 0; kind < event_count; ++kind) counts[kind] += std::popcount(lanes_[kind]);
  }

  std::uint8_t shocked = 0, lit = 0;  // as in Coldness
  std::uint8_t owing = 0;  // it is cold, and its own light and motion could not pay for its heat
  std::uint8_t redo = 0;   // its fluxes have changed since it was updated

 private:
  static_assert(pack_width <= 8, "a byte holds the lanes");
  static constexpr std::size_t words = (event_count + 7) / 8;
  std::array<std::uint8_t, 8 * words> lanes_{};
};

}  // namespace m1rad::detail

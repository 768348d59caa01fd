// The local half of a stage: each cell takes its fluxes and sources, is solved, and is stored.
#pragma once

#include <utility>

#include "m1rad/solver/passes/store.hpp"

namespace m1rad::detail {

// Updates the cells of a strip: all of them, or `again` those that the fallback has marked. Returns
// the worst trouble.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN Trouble update_cells(
    Transport<AnySystem, AnyMesh> transport, Mend<AnySystem, AnyMesh> mend, Solve<AnySystem> solve,
    Raise<AnySystem, AnyMesh> raise, Store<AnySystem> store, const Box& strip, bool again) {
  using Update = PackUpdate<AnySystem>;
  Trouble* troubles = solve.log.troubled.at(strip.lower);
  std::fill_n(troubles, strip.extent(0), Trouble::none);
  const auto begin = [&](const Index& first, Update& pack) {
    PackEvents& events = solve.log.events[first];
    pack.lanes = again ? std::exchange(events.redo, 0) : first_bits(strip.upper[0] - first[0]);
    if (pack.lanes == 0) return;
    events.forget(again ? Event::entropy_fallback : Event::first_order, pack.lanes);
    transport(first, mask_of(events[Event::first_order]), pack.cell);
    mend(first, pack);
  };
  const auto if_busy = [](auto& phase) {
    return [&phase](const Index& first, Update& pack) {
      if (pack.lanes != 0) phase(first, pack);
    };
  };
  const auto asking = [](auto& view) { return [&view](const Index& at) { view.prefetch(at); }; };
  const bool large = !again && mend.mesh.domain.block.size() > most_cached_cells;
  in_phases<Update>(strip, begin, prefetching(large, asking(transport), if_busy(solve)),
                    prefetching(large, asking(raise), if_busy(raise)),
                    prefetching(large, asking(store), if_busy(store)));
  return any_marked(troubles, strip.extent(0))
             ? *std::max_element(troubles, troubles + strip.extent(0))
             : Trouble::none;
}

}  // namespace m1rad::detail

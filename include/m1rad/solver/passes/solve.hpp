// The second phase of a cell's update: its new gas and radiation, or the trouble that it is in.
#pragma once

#include "m1rad/scheme/cell_update.hpp"
#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/local_solve.hpp"
#include "m1rad/scheme/overshoot.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// A pack on its way through the phases.
template <class AnySystem>
struct PackUpdate {
  unsigned lanes;  // those that are being updated, and are in no trouble
  Transported<AnySystem, Pack> cell;
  Attempt<Pack> attempt;
};

template <class AnySystem, class AnyMesh>
struct Solve {
  AnySystem system;
  const AnyMesh& mesh;
  const CellArray<AnySystem>& start;
  StageLog& log;
  Trouble worst = Trouble::none;

  // Mends what needs no solve, and readies the pack for one.
  void prepare(const Index& first, PackUpdate<AnySystem>& pack) {
    const unsigned overshot =
        bits_of(is_overshot(system, start.load(first), pack.cell.input)) & pack.lanes;
    if (overshot != 0) mend(first, overshot, pack);
    if (pack.lanes != 0 && pack.lanes != first_bits(pack_width))
      keep_only(pack.lanes, pack.cell.input);
  }

  void operator()(const Index& first, PackUpdate<AnySystem>& pack) {
    PackEvents& events = log.events[first];
    auto& [U, carried, input] = pack.cell;
    const unsigned cold = events[Event::cold_gas] & pack.lanes;
    if (cold != 0) heat_by_entropy(system.eos, mask_of(cold), U.entropy, input);
    new (&pack.attempt) auto(attempt_cell(system, U, input));  // in place
    const unsigned left = lanes_to_retry(pack.attempt) & pack.lanes;
    events.set(Event::outside_table, bits_of(pack.attempt.outside_table) & pack.lanes & ~left);
    if (left != 0) retry(first, left, pack);
  }

 private:
  // Leaves a cell for the first-order fallback, or as lost.
  void give_up(const Index& first, int lane, Trouble trouble, PackUpdate<AnySystem>& pack) {
    log.troubled.at(first)[lane] = trouble;
    worst = std::max(worst, trouble);
    pack.lanes &= ~(1U << lane);
  }

  M1RAD_NOINLINE void mend(const Index& first, unsigned overshot, PackUpdate<AnySystem>& pack) {
    PackEvents& events = log.events[first];
    Pack brightest = system.brightness(start.load(first));
    for (const int d : mesh.domain.directions) {
      for (const std::ptrdiff_t away : {-start.stride(d), start.stride(d)})
        brightest = max(brightest, system.brightness(start.load(first, away)));
    }
    const auto [waiting, cut] =
        mend_overshoot(mask_of(overshot), mask_of(events[Event::first_order]), !AnyMesh::flat,
                       brightest, pack.cell.input.radiation);
    for_each_lane(waiting, [&](int lane) { give_up(first, lane, Trouble::unphysical, pack); });
    events.set(Event::flux_limited, bits_of(cut));
  }

  // Solves one by one the lanes that the pack left.
  M1RAD_NOINLINE void retry(const Index& first, unsigned left, PackUpdate<AnySystem>& pack) {
    PackEvents& events = log.events[first];
    for_each_lane(left, [&](int lane) {
      const unsigned bit = 1U << lane;
      Conserved<AnySystem, double> U{};
      get_lane(pack.cell.U, lane, U);
      const Retried<double> cell = retried(system, U, lane_of(pack.cell.input, lane),
                                           (events[Event::first_order] & bit) != 0);
      if (cell.trouble != Trouble::none) return give_up(first, lane, cell.trouble, pack);
      cell.for_each_event([&](Event event) { events.set(event, bit); });
      set_lane(pack.attempt.state, lane, cell.outcome.state);
    });
  }
};

}  // namespace m1rad::detail

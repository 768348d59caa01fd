// The second phase of a cell's update: its new gas and radiation, or the trouble that it is in.
#pragma once

#include "m1rad/scheme/local_solve.hpp"
#include "m1rad/solver/passes/mend.hpp"

namespace m1rad::detail {

template <class AnySystem>
struct Solve {
  AnySystem system;
  StageLog& log;

  void operator()(const Index& first, PackUpdate<AnySystem>& pack) const {
    new (&pack.attempt) auto(attempt_cell(system, given(pack), pack.cell.input));  // in place
    const unsigned left = lanes_to_retry(pack.attempt) & pack.lanes;
    const unsigned outside = bits_of(pack.attempt.outside_table) & pack.lanes & ~left;
    if (outside != 0) log.events[first].set(Event::outside_table, outside);
    if (left != 0) retry(first, left, pack);
  }

 private:
  [[nodiscard]] Conserved<AnySystem, Pack> given(const PackUpdate<AnySystem>& pack) const {
    return with_transfer(system, pack.cell.U, pack.cell.carried);
  }

  // Solves one by one the lanes that the pack left.
  M1RAD_NOINLINE void retry(const Index& first, unsigned left, PackUpdate<AnySystem>& pack) const {
    PackEvents& events = log.events[first];
    for_each_lane(left, [&](int lane) {
      const unsigned bit = 1U << lane;
      Conserved<AnySystem, double> U{};
      get_lane(given(pack), lane, U);
      const Retried<double> cell = retried(system, U, lane_of(pack.cell.input, lane),
                                           (events[Event::first_order] & bit) != 0);
      if (cell.trouble != Trouble::none) return pack.give_up(first, lane, cell.trouble, log);
      cell.for_each_event([&](Event event) { events.set(event, bit); });
      set_lane(pack.attempt.state, lane, cell.outcome.state);
    });
  }
};

}  // namespace m1rad::detail

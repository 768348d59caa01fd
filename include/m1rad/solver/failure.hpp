// The errors of a run that cannot go on.
#pragma once

#include "m1rad/solver/replay.hpp"
#include "m1rad/solver/update.hpp"

namespace m1rad::detail {

// Why a cell has no physical state.
inline const char* cause_of_loss(const ExchangeInput<double>& input) {
  if (!all_finite(input.gas) || !all_finite(input.radiation))
    return "its conserved variables are NaN or infinite";
  if (input.gas.mass <= 0) return "its density is not positive, even with first-order fluxes";
  return "no physical state was found for its conserved variables";
}

// Throws the RunError of the first lost cell, on all ranks.
template <class Work>
[[noreturn]] M1RAD_NOINLINE void report_lost_cell(const Work& work, const StageStep& step,
                                                  std::int64_t number, double time) {
  std::string message;
  work.domain.block.for_each([&](const Index& cell) {
    if (!message.empty() || *work.troubled.at(cell) != Trouble::lost) return;
    const int lane = work.marks.lane(cell);
    Unsettled<typename Work::Closure> pack;
    gather(work, step, shifted(cell, 0, -lane), pack);
    const ExchangeInput<double> input = lane_of(pack.input, lane);
    message =
        fmt::format("step {}, from t = {}, failed in {}: {}.\nBefore the step: {}", number, time,
                    describe(cell, Point(work.setup.metric, work.domain.grid.centre(cell))),
                    cause_of_loss(input),
                    describe(state_of<typename Work::Closure>(work.start.get(cell).state)));
    if (work.setup.cfl > 1) message += "\nThe Courant number is above 1, which is unstable.";
    if constexpr (is_radiative<typename Work::Closure>) {
      message += "\nTo replay it, give these two lines to the example cell_exchange:\n" +
                 replay_text(typename Work::Closure{}, work.medium, input);
    }
  });
  throw RunError(work.domain.ranks.first(message));
}

[[noreturn]] inline void report_stall(std::int64_t number, double time, double dt) {
  throw RunError(fmt::format(
      "step {}, from t = {}, failed: its length {} does not advance the time", number, time, dt));
}

}  // namespace m1rad::detail

// The errors of a run that cannot go on.
#pragma once

#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/local_solve.hpp"
#include "m1rad/solver/passes/replay.hpp"
#include "m1rad/solver/passes/transport.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// Why a cell has no physical state.
template <class Field>
const char* cause_of_loss(const ExchangeInput<double, Field>& input) {
  if (!all_finite(input.gas) || !all_finite(input.radiation))
    return "its conserved variables are NaN or infinite";
  if (input.gas.mass <= 0) return "its density is not positive, even with first-order fluxes";
  return "no physical state was found for its conserved variables";
}

// How to solve a cell's exchange again, if it has one that power laws can stand in for.
template <class AnySystem>
std::string replay_advice([[maybe_unused]] const AnySystem& system,
                          [[maybe_unused]] const Conserved<AnySystem, double>& U,
                          [[maybe_unused]] const Input<AnySystem, double>& input) {
  if constexpr (requires { typename AnySystem::Exchange; }) {
    if constexpr (!AnySystem::counts_photons && !returns_means<decltype(system.medium->opacity)>) {
      return "\nTo replay it, give these two lines to the example cell_exchange:\n" +
             replay_text(typename AnySystem::Closure{}, medium_for(system, U, input), input);
    }
  }
  return "";
}

// What became of this block's first lost cell, or "".
template <class AnySetup, class AnySystem, class AnyMesh>
M1RAD_NOINLINE std::string lost_cell(const AnySetup& setup,
                                     const Transport<AnySystem, AnyMesh>& transport,
                                     const CellArray<AnySystem>& start, const StageLog& log) {
  std::string text;
  transport.mesh.domain.block.for_each([&](const Index& cell) {
    if (!text.empty() || *log.troubled.at(cell) != Trouble::lost) return;
    const int lane = log.events.lane(cell);
    Transported<AnySystem, Pack> pack;
    transport(shifted(cell, 0, -lane), mask_of(log.events[cell][Event::first_order]), pack);
    const Input<AnySystem, double> input = lane_of(pack.input, lane);
    Conserved<AnySystem, double> U{};
    get_lane(pack.U, lane, U);
    text = fmt::format("{}: {}.\nBefore the step: {}{}{}",
                       describe(cell, Point(setup.metric, setup.grid.centre(cell))),
                       cause_of_loss(input), describe(state_of(transport.system, start.get(cell))),
                       setup.cfl > 1 ? "\nThe Courant number is above 1, which is unstable." : "",
                       replay_advice(transport.system, U, input));
  });
  return text;
}

}  // namespace m1rad::detail

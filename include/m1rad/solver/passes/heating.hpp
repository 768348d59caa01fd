// The user's source of energy. It is summed over the stages as the fluxes are.
#pragma once

#include <functional>

#include "m1rad/solver/passes/fluxes.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

template <class AnySystem>
struct UserHeating {
  std::function<Heating(const Point&, const State&, double)> function;
  std::vector<Point> points;       // of the block's cells, in order
  ConservedArray<AnySystem> sums;  // in the normal frame, per unit of coordinate time

  // Calls the function for each cell, on one thread.
  void add(const AnySystem& system, const Box& block, const CellArray<AnySystem>& cells,
           const Stage& stage, double time) {
    const Point* at = points.data();
    block.for_each([&](const Index& index) {
      const auto cell = cells.get(index);
      const Heating power = function(*at, state_of(system, cell), time);
      if (!is_finite(power.gas + power.radiation))
        throw InputError("the heating is NaN or infinite in " + describe(index, *at));
      auto sum = (stage.add * at->lapse) * heating_of(system, cell, power.gas, power.radiation);
      if (stage.keep != 0) sum = sum + stage.keep * sums.get(index);
      sums.set(index, sum);
      ++at;
    });
  }
};

}  // namespace m1rad::detail

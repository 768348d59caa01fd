// The last phase of a cell's update: its new values.
#pragma once

#include "m1rad/solver/passes/floors.hpp"

namespace m1rad::detail {

template <class AnySystem>
struct Store {
  AnySystem system;
  GridState<AnySystem>& latest;
  TransferArray<AnySystem>* transfers;  // for the next stage, if there is one

  // Lanes in trouble keep their old gas, as the guess for another try.
  void operator()(const Index& first, PackUpdate<AnySystem>& pack) const {
    auto now = updated(system, pack.cell, pack.attempt.state, pack.entropy);
    latest.cells.store(first, pack.lanes, now.cell);
    if (transfers != nullptr) return assign((*transfers)[first], mask_of(pack.lanes), now.transfer);
    assign(latest.conserved[first], mask_of(pack.lanes), now.U);
  }

  void prefetch(const Index& first) const {
    transfers != nullptr ? prefetch_ahead(first, *transfers)
                         : prefetch_ahead(first, latest.conserved);
    prefetch_next_row(latest.cells, first);
  }
};

}  // namespace m1rad::detail

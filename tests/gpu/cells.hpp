// The random cells of tests/source, solved on a device with one thread to each.
#pragma once

#include "m1rad/block/device/executor.hpp"
#include "m1rad/source/implicit.hpp"
#include "source/random_cells.hpp"

namespace cells {

struct SolveCell {
  const Cell* cells;
  Outcome<double>* outcomes;

  M1RAD_HD void operator()(unsigned n) const {
    outcomes[n] = exchange(ImplicitExchange{}, M1{}, cells[n].medium, cells[n].in);
  }
};

template <class Device>
std::vector<Outcome<double>> solved_on(std::vector<Cell> list) {
  const DeviceMemory<Device> memory(Device{});
  TabulatedOpacity table = bumpy_table();
  table.for_each_array([&](auto& array, int count) { array = memory.constant_copy(array, count); });
  const TabulatedOpacity* there = memory.constant_copy(&table, 1);
  for (Cell& cell : list) cell.medium.opacity.table = there;
  std::vector<Outcome<double>> outcomes(list.size());
  auto* results =
      reinterpret_cast<Outcome<double>*>(memory.scratch(list.size() * width_of<Outcome<double>>));
  memory.launch(list.size(), SolveCell{memory.constant_copy(list.data(), list.size()), results});
  memory.read_scratch(outcomes.data(), list.size() * sizeof outcomes[0]);
  return outcomes;
}

}  // namespace cells

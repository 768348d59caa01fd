// After a step, a cell whose entropy or repair has made energy takes that from its neighbours,
// and one that has lost some gives it. Their shares go as their heat: a choice of one would leave
// round-off to decide between equals.
//
// Such a cell lies as a rule on an unresolved surface, where the flux has lifted gas from the
// neighbour against gravity, and the cell has no heat to pay for the climb. The lender's conserved
// energy changes at once, and its state in the next step.
#pragma once

#include "m1rad/scheme/by_entropy.hpp"
#include "m1rad/solver/mesh/geometry.hpp"
#include "m1rad/solver/passes/cold_cells.hpp"

namespace m1rad::detail {

// Calls f(axis, -1 or 1).
template <class F>
void for_each_neighbour(const Domain& domain, const F& f) {
  for (const int d : domain.directions) f(d, -1), f(d, 1);
}

// The lanes of a pack whose neighbour a step along d is a cell of the grid.
inline unsigned lanes_with_neighbour(const Grid& grid, const Index& first, int d, int step) {
  if (grid[d].lower_edge == Boundary::periodic) return first_bits(pack_width);
  if (d == 0 && step > 0) return first_bits(grid.x.cells - 1 - first[0]);
  const bool at_end = first[d] == (step < 0 ? 0 : grid[d].cells - 1);
  return first_bits(pack_width) & ~(at_end ? (d == 0 ? 1U : ~0U) : 0U);
}

// Sets the loans of a strip's cells, by the state at the start of the step. Returns whether there
// is one.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN bool ask_for_loans(AnySystem system, const AnyMesh& mesh,
                                                const CellArray<AnySystem>& start, const Box& strip,
                                                StageLog& log) {
  bool found = false;
  std::fill_n(log.loans.borrows.at(strip.lower), strip.extent(0), 0);
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    PackEvents& events = log.events[first];
    const unsigned repaired = events[Event::entropy_fallback] | events[Event::energy_repaired];
    if ((repaired | events.owing) == 0) return;
    const Neighbourhood<AnySystem, AnyMesh> around{mesh, start, first};
    const Pack width = least_width<Pack>(around);
    Pack offers[3][2], most(0.0);
    for_each_neighbour(mesh.domain, [&](int d, int step) {
      const unsigned may =
          (repaired | events.owing) & lanes_with_neighbour(mesh.domain.grid, first, d, step);
      const Pack heat = lendable_energy(system, around.cell(d, step), width);
      Pack& offer = offers[d][step > 0 ? 1 : 0];
      offer = select(mask_of(may), heat, Pack(0.0)), most = most + offer;
    });
    Added<Pack>& added = log.added[first];
    Energies<Pack> made = select(mask_of(repaired), added.solve, added.before);
    const Mask<Pack> lent = most > Pack(0.0);
    const Pack amount =
        select(lent, within(made.gas + made.radiation, most * density_of(mesh, first)), Pack(0.0));
    added.solve.gas = added.solve.gas - select(mask_of(repaired), amount, Pack(0.0));
    added.before.gas = added.before.gas - select(mask_of(repaired), Pack(0.0), amount);
    events.set(Event::borrowed_heat, bits_of(lent));
    found = found || any(lent);
    const Pack share = amount / max(most, tiny<Pack>());
    for_each_neighbour(mesh.domain, [&](int d, int step) {
      store_pack(share * offers[d][step > 0 ? 1 : 0],
                 log.loans.amounts.at(first) + log.loans.from(d, step));
    });
    for_each_lane(lent, [to = log.loans.borrows.at(first)](int lane) { to[lane] = 1; });
  });
  return found;
}

// What no neighbour has lent to a magnetised cell near a shock, it owes itself: its conserved
// energy stays below that of its state. The ripples that run ahead of a shock take heat from such
// cells, and the shock gives it back.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void carry_debts(const AnyMesh& mesh, const Box& strip, StageLog& log,
                                              GridState<AnySystem>& latest) {
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    const PackEvents& events = log.events[first];
    const unsigned owing = events.owing & events.shocked;
    if (owing == 0) return;
    Energies<Pack>& made = log.added[first].before;
    auto& gas = latest.conserved[first].gas;
    const Pack density = density_of(mesh, first);
    const Pack debt = select(mask_of(owing),
                             bearable_debt((made.gas + made.radiation) / density, gas), Pack(0.0));
    gas.energy = gas.energy - debt;
    made.gas = made.gas - debt * density;
  });
}

// Takes from the first lanes of a pack what they are `asked` for, per coordinate volume.
template <class AnySystem, class AnyMesh>
void pay(const AnySystem& system, const AnyMesh& mesh, const Index& first, int lanes,
         const Pack& asked, GridState<AnySystem>& latest) {
  const unsigned paying = bits_of(asked != Pack(0.0)) & first_bits(lanes);
  if (paying == 0) return;
  const Neighbourhood<AnySystem, AnyMesh> around{mesh, latest.cells, first};
  auto cell = around.cell(0, 0);
  const Mask<Pack> changed =
      lend(system, select(mask_of(paying), asked, Pack(0.0)) / density_of(mesh, first),
           least_width<Pack>(around), cell, latest.conserved[first]) &&
      mask_of(paying);
  if (any(changed))
    latest.cells.store(first, first_bits(lanes), select(changed, cell, around.cell(0, 0)));
}

// Takes from a strip's cells what their neighbours have asked of them.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void pay_loans(AnySystem system, const AnyMesh& mesh,
                                            const Loans& loans, const Box& strip,
                                            GridState<AnySystem>& latest) {
  for_each_pack(strip, [&](const Index& first, int lanes) {
    Pack asked(0.0);
    for_each_neighbour(mesh.domain, [&](int d, int step) {
      const unsigned asking =
          marked_lanes(loans.borrows.at(first) - step * loans.borrows.stride(d));
      if (asking == 0) return;
      const double* amounts = loans.amounts.at(first) - step * loans.amounts.stride(d);
      asked = asked + select(mask_of(asking), load_pack(amounts + loans.from(d, step)), Pack(0.0));
    });
    pay(system, mesh, first, lanes, asked, latest);
  });
}

}  // namespace m1rad::detail

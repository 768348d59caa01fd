// The local half of a stage: each cell takes its fluxes and sources, and is settled.
#pragma once

#include <utility>

#include "m1rad/solver/floors.hpp"
#include "m1rad/solver/prefetch.hpp"
#include "m1rad/solver/unsettled.hpp"

namespace m1rad::detail {

// Leaves a cell for the first-order fallback, or as lost.
template <class Work>
void mark_trouble(Work& work, const Index& cell, Trouble trouble, Trouble& worst) {
  *work.troubled.at(cell) = trouble;
  worst = std::max(worst, trouble);
}

// The round-off of the radiation's fluxes into a pack, which its brightest neighbour sets.
template <class Work>
Pack radiation_round_off(const Work& work, const Index& first) {
  const auto J = [&](std::ptrdiff_t strides) {
    return work.start.load(first, strides).state.radiation.J;
  };
  Pack brightest = J(0);
  for (const int d : work.domain.directions)
    brightest = max(brightest, max(J(-work.start.stride(d)), J(work.start.stride(d))));
  return 256 * epsilon<Pack>() * brightest;
}

// Radiation that transport made unphysical gets first-order fluxes, and after them its flux is cut
// to |F| = E. No flux would prevent two kinds of excess, so these are mended at once: what an
// explicit geometric source adds as it turns a beam, and a pure beam's round-off, which is no
// repair.
template <class Work, class Closure = typename Work::Closure>
M1RAD_NOINLINE void mend_overshoot(Work& work, const Index& first, unsigned overshot,
                                   Unsettled<Closure>& cell, Trouble& worst) {
  Marks& marks = work.marks[first];
  FourMomentum<Pack>& row = cell.input.radiation;
  const Pack flux = sqrt(norm2(row.momentum));
  const unsigned rounded = overshot & bits_of(flux - row.energy < radiation_round_off(work, first));
  const unsigned turned = Work::Space::flat ? 0 : bits_of(flux < 1.001 * row.energy);
  const unsigned waiting = overshot & ~rounded & ~turned & ~marks[Event::first_order];
  const unsigned cut = overshot & ~rounded & ~waiting & bits_of(row.energy > Pack(0.0));
  for_each_lane(waiting, [&](int lane) {
    mark_trouble(work, shifted(first, 0, lane), Trouble::unphysical, worst);
  });
  cell.lanes &= ~waiting;
  row.momentum = select(mask_of(cut), row.energy / flux, Pack(1.0)) * row.momentum;
  row.energy = select(mask_of(rounded), flux, row.energy);
  marks.set(Event::flux_limited, cut);
}

// Makes a pack's input to the exchange.
template <class Work, class Closure = typename Work::Closure>
void prepare(Work& work, const StageStep& step, const Index& first, Unsettled<Closure>& cell,
             Trouble& worst) {
  gather(work, step, first, cell);
  if constexpr (std::is_same_v<Closure, M1>) {
    const unsigned overshot = overshot_lanes(work, first, cell);
    if (overshot != 0) mend_overshoot(work, first, overshot, cell, worst);
  }
  if (cell.lanes != 0 && cell.lanes != first_bits(pack_width)) keep_only(cell.lanes, cell.input);
}

// Settles one by one the lanes that the pack left unsolved.
template <class Work, class Closure = typename Work::Closure>
M1RAD_NOINLINE void settle_lanes(Work& work, const Index& first, unsigned left,
                                 Unsettled<Closure>& cell, Exchanged<Pack>& state, Trouble& worst) {
  Marks& marks = work.marks[first];
  for_each_lane(left, [&](int lane) {
    const unsigned bit = 1U << lane;
    const Settled result = settled<typename Work::Source, Closure>(
        work.medium, lane_of(cell.input, lane), lanes_of(cell.U.entropy)[lane],
        (marks[Event::first_order] & bit) != 0);
    if (result.trouble != Trouble::none) {
      mark_trouble(work, shifted(first, 0, lane), result.trouble, worst);
      cell.lanes &= ~bit;
      return;
    }
    for_each_event(result, [&](Event event) { marks.set(event, bit); });
    set_lane(state, lane, result.outcome.state);
  });
}

// The mass and the energy at infinity, per coordinate volume, of a change in the normal frame.
template <class Work, class Closure = typename Work::Closure>
Added<Pack> added_by(const Work& work, const Index& first, const Conserved<Closure, Pack>& change) {
  FourMomentum<Pack> row = total_four_momentum<Closure, Pack>(change);
  if constexpr (Work::Space::flat) return {change.gas.mass, row.energy};
  const CellGeometry<Pack>& at = work.geometry.cells[first];
  Frame<Pack> frame{at.lapse, at.shift, at.triad, at.triad};  // the energy takes no cotriad
  return (1 / volume_element(frame)) *
         Added<Pack>{change.gas.mass, covariant(frame, row, change.gas.mass).energy};
}

// Stores the settled lanes of a pack. The others keep their old gas, as the guess for another try.
template <class Work, class Closure = typename Work::Closure>
void store(Work& work, const StageStep& step, const Index& first, const Unsettled<Closure>& cell,
           Exchanged<Pack>& state) {
  Marks& marks = work.marks[first];
  const Pack rho = state.gas.rho;
  const Pack p = state.gas.p;
  const Pack mass = state.gas_conserved.mass;
  const unsigned floored = apply_floors(work, first, state) & cell.lanes;
  marks.set(Event::floor, floored);
  const Mask<Pack> settled = mask_of(cell.lanes);
  Cell<Closure, Pack> updated = cell_of<Closure>(work.medium, state.gas, state.comoving);
  work.latest.store(first, cell.lanes, updated);
  Conserved<Closure, Pack> U{state.gas_conserved,
                             updated.state.entropy * state.gas_conserved.mass / state.gas.rho,
                             state.radiation};
  if (!step.last) {
    if (floored != 0) {  // the next stage starts from the unfloored mass, and so entropy
      U.entropy =
          select(mask_of(floored), entropy_density(work.medium.gas, p) * mass / rho, U.entropy);
    }
    assign(work.transfers[step.number][first], settled,
           cell.carried + Transfer<Closure, Pack>{U.entropy - cell.U.entropy, state.handed});
    return;
  }
  assign(work.next[first], settled, U);
  if (marks.any_event()) assign(work.added[first], settled, added_by(work, first, U - cell.U));
}

// Updates the cells of a strip: all of them, or `again` those marked for it. Returns the worst
// trouble.
template <class Work, class Closure = typename Work::Closure>
M1RAD_NOINLINE M1RAD_FLATTEN Trouble update_strip(Work& work, StageStep step, const Box& strip,
                                                  bool again) {
  std::fill_n(work.troubled.at(strip.lower), strip.extent(0), Trouble::none);
  Trouble worst = Trouble::none;
  for_each_batch(strip, [&](const Batch& batch) {
    std::array<Unsettled<Closure>, Batch::most> cells;
    std::array<Attempt<Pack>, Batch::most> attempts;
    const auto for_each_busy = [&](const auto& f) {
      batch.for_each([&](int n, const Index& first) {
        if (cells[n].lanes != 0) f(first, cells[n], attempts[n]);
      });
    };
    batch.for_each([&](int n, const Index& first) {
      Marks& marks = work.marks[first];
      cells[n].lanes = again ? std::exchange(marks.redo, 0) : first_bits(strip.upper[0] - first[0]);
      marks.forget(again ? Event::entropy_fallback : Event::first_order, cells[n].lanes);
      if (cells[n].lanes != 0) prepare(work, step, first, cells[n], worst);
    });
    for_each_busy([&](const Index& first, Unsettled<Closure>& cell, Attempt<Pack>& attempt) {
      if (!again) prefetch_inputs(work, first);
      heat_by_entropy(work.marks[first][Event::cold_gas] & cell.lanes, work.medium.gas, cell);
      new (&attempt) auto(
          attempt_to_settle<typename Work::Source, Closure>(work.medium, cell.input));  // in place
      work.marks[first].set(Event::outside_table,
                            bits_of(attempt.solved && attempt.outside_table) & cell.lanes);
      const unsigned left = bits_of(!attempt.solved) & cell.lanes;
      if (left != 0) settle_lanes(work, first, left, cell, attempt.state, worst);
    });
    for_each_busy([&](const Index& first, const Unsettled<Closure>& cell, Attempt<Pack>& attempt) {
      if (!again) prefetch_outputs(work, first, step.number, step.last);
      store(work, step, first, cell, attempt.state);
    });
  });
  return worst;
}

}  // namespace m1rad::detail

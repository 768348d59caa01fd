// The local half of a stage: each cell takes its fluxes and sources, and is settled.
#pragma once

#include "m1rad/solver/settle.hpp"
#include "m1rad/solver/workspace.hpp"

namespace m1rad::detail {

struct StageStep {
  Stage stage;
  int number;  // of the stage
  bool last;
  double dt;
};

// What `troubled` holds, and what a strip's update returns as the worst of its cells.
struct Trouble {
  enum : unsigned { none = 0, unphysical = 1, lost = 2 };
};

// U0 - dt div Phi, in the normal frame.
template <class Work, class Closure = typename Work::Closure>
Conserved<Closure, Pack> transported(const Work& work, const Index& first, double dt) {
  auto rate = filled<Conserved<Closure, Pack>>(Pack(0.0));
  if constexpr (!Work::Space::flat) rate = work.source.load(first);
  for (const int d : work.domain.directions) {
    const auto& Phi = work.flux[d];
    rate = rate + Pack(work.domain.inverse_spacing[d]) *
                      (Phi.load(first) - Phi.load(first, Phi.stride(d)));
  }
  Pack weight(dt);
  if constexpr (!Work::Space::flat) {
    const CellGeometry<Pack> at = work.geometry.cells.load(first);
    rate = converted<Closure, Pack>(
        rate, [&at](const auto& row, const Pack& mass) { return from_covariant(at, row, mass); });
    weight = weight * at.weight;
  }
  return work.conserved.load(first) + weight * rate;
}

// A pack of cells, ready to be settled.
template <class Closure>
struct Unsettled {
  Conserved<Closure, Pack> U;
  Transfer<Closure, Pack> carried;  // the part of U that earlier stages' exchange gave
  ExchangeInput<Pack> input;
};

// A first-order cell takes the whole time up to this stage as one backward-Euler step. Lanes that
// are not `active` are given still gas and no time.
template <class Work, class Closure = typename Work::Closure>
Unsettled<Closure> unsettled(const Work& work, const StageStep& step, const Index& first, int lanes,
                             const Mask<Pack>& active) {
  const Mask<Pack> first_order = work.plans.mask(first, lanes, Plan::first_order);
  Unsettled<Closure> cell{
      transported(work, first, step.dt), filled<Transfer<Closure, Pack>>(Pack(0.0)), {}};
  auto& [U, carried, input] = cell;
  if (step.number > 0) {
    carried = select(first_order, Pack(0.0), Pack(step.stage.carry)) *
              work.transfers[step.number - 1].load(first);
    U.entropy = U.entropy + carried.entropy;
    if constexpr (is_radiative<Closure>) {
      U.gas = U.gas + GasConserved<Pack>{Pack(0.0), carried.handed.energy, carried.handed.momentum};
      U.radiation = U.radiation - carried.handed;
    }
  }
  Pack dt = step.dt * select(first_order, Pack(step.stage.time), Pack(step.stage.implicit));
  if constexpr (!Work::Space::flat) dt = dt * work.geometry.cells.load(first).lapse;
  input = {U.gas,
           U.radiation,
           (step.number == 0 ? work.start : work.latest).load(first).state.gas,
           dt,
           {}};
  if (!all(active)) {
    const Pack one(1.0);
    const auto still = filled<Vec3<Pack>>(Pack(0.0));
    input = {select(active, input.gas, {one, one, still}),
             select(active, input.radiation, {one, still}),
             select(active, input.guess, {one, Pack(work.medium.gas.gamma - 1), still}),
             select(active, dt, Pack(0.0)),
             {}};
  }
  const Mask<Pack> cold = active && work.plans.mask(first, lanes, Plan::cold);
  if (any(cold))
    input.gas.energy =
        select(cold, energy_by_entropy(work.medium.gas, input.gas, U.entropy), input.gas.energy);
  return cell;
}

inline ExchangeInput<double> lane_of(const ExchangeInput<Pack>& packs, int lane) {
  ExchangeInput<double> input{};
  get_lane(packs.gas, lane, input.gas);
  get_lane(packs.radiation, lane, input.radiation);
  get_lane(packs.guess, lane, input.guess);
  get_lane(packs.dt, lane, input.dt);
  return input;
}

// Settles one by one the lanes that the packs left, and marks those that stay unphysical. These
// keep their old gas, as the guess for another try.
template <class Work, class Closure = typename Work::Closure>
M1RAD_NOINLINE unsigned settle_lanes(Work& work, const Index& first, const Mask<Pack>& left,
                                     const Unsettled<Closure>& cell, Exchanged<Pack>& state) {
  unsigned worst = Trouble::none;
  for_each_lane(left, [&](int lane) {
    const Index at = shifted(first, 0, lane);
    const ExchangeInput<double> input = lane_of(cell.input, lane);
    Settled result =
        settled<typename Work::Source, Closure>(work.medium, input, lanes_of(cell.U.entropy)[lane],
                                                (work.plans[at] & Plan::first_order) != 0);
    if (result.verdict != Verdict::settled) {
      result.state = {input.guess, {1, {}}, input.gas, input.radiation, {}};
      work.troubled[at] = result.verdict == Verdict::lost ? Trouble::lost : Trouble::unphysical;
      worst = std::max<unsigned>(worst, work.troubled[at]);
    }
    work.repairs[at] |= result.repairs;
    set_lane(state, lane, result.state);
  });
  return worst;
}

// Raises the lanes that lie below their floors, slows those above the ceiling, and returns which.
template <class Work, class Closure = typename Work::Closure>
Mask<Pack> apply_floors(const Work& work, const Index& first, Exchanged<Pack>& state) {
  const Least<Pack> least =
      work.floors.empty() ? filled<Least<Pack>>(Pack(0.0)) : work.floors.load(first);
  const Pack most_u2(square(work.setup.lorentz_ceiling) - 1);
  const Pack u2 = norm2(state.gas.u);
  const Mask<Pack> gas = state.gas.rho < least.rho || state.gas.p < least.p || u2 > most_u2;
  const Mask<Pack> radiation =
      is_radiative<Closure> ? state.comoving.J < least.J || u2 > most_u2 : gas;
  if (!any(gas || radiation)) return gas;
  state.gas = {max(state.gas.rho, least.rho), max(state.gas.p, least.p),
               sqrt(most_u2 / max(u2, most_u2)) * state.gas.u};
  state.comoving.J = max(state.comoving.J, least.J);
  const auto U =
      conserved_of<Closure, Pack>(work.medium.gas, {state.gas, Pack(0.0), state.comoving});
  state.gas_conserved = select(gas, U.gas, state.gas_conserved);
  state.radiation = select(radiation, U.radiation, state.radiation);
  return gas || radiation;
}

// The mass and the energy at infinity, per coordinate volume, of a change in the normal frame.
template <class Work, class Closure = typename Work::Closure>
Added<Pack> added_by(const Work& work, const Index& first, const Conserved<Closure, Pack>& change) {
  const FourMomentum<Pack> row = total_four_momentum<Closure, Pack>(change);
  if constexpr (Work::Space::flat) return {change.gas.mass, row.energy};
  const CellGeometry<Pack> at = work.geometry.cells.load(first);
  const Frame<Pack> frame{at.lapse, at.shift, inverse(at.triad), at.triad};
  return volume_element(frame) *
         Added<Pack>{change.gas.mass, covariant(frame, row, change.gas.mass).energy};
}

// Updates the `active` lanes of a pack, and returns the worst Trouble among them.
template <class Work, class Closure = typename Work::Closure>
unsigned update_pack(Work& work, const StageStep& step, const Index& first, int lanes,
                     const Mask<Pack>& active) {
  const Unsettled<Closure> cell = unsettled(work, step, first, lanes, active);
  Attempt<Pack> attempt =
      attempt_to_settle<typename Work::Source, Closure>(work.medium, cell.input);
  Exchanged<Pack>& state = attempt.state;
  const auto note = [&](const Mask<Pack>& mask, unsigned repair) {
    for_each_lane(mask && active, [&](int lane) { work.repairs.at(first)[lane] |= repair; });
  };
  note(attempt.solved && attempt.outside_table, Event::outside_table);
  const Mask<Pack> left = active && !attempt.solved;
  const unsigned worst = any(left) ? settle_lanes(work, first, left, cell, state) : Trouble::none;
  note(apply_floors(work, first, state), Event::floor);

  const Cell<Closure, Pack> updated = cell_of<Closure>(work.medium, state.gas, state.comoving);
  const Conserved<Closure, Pack> U{state.gas_conserved,
                                   updated.state.entropy * state.gas_conserved.mass / state.gas.rho,
                                   state.radiation};
  work.latest.store(first, lanes, active, updated);
  if (!step.last) {
    work.transfers[step.number].store(
        first, lanes, active,
        cell.carried + Transfer<Closure, Pack>{U.entropy - cell.U.entropy, state.handed});
    return worst;
  }
  work.next.store(first, lanes, active, U);
  if (work.repairs.any_has(first, lanes, Event::unbalanced)) {
    work.added.store(first, lanes, active, added_by(work, first, U - cell.U));
  }
  return worst;
}

// Updates the cells of a strip: all of them, or `again` those marked for it.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN unsigned update_strip(Work& work, const StageStep& step,
                                                   const Box& strip, bool again) {
  std::uint8_t* plans = work.plans.at(strip.lower);
  std::uint8_t* repairs = work.repairs.at(strip.lower);
  const int count = strip.extent(0);
  std::fill_n(work.troubled.at(strip.lower), count, Trouble::none);
  if (again && !work.plans.any_has(strip.lower, count, Plan::redo)) return Trouble::none;
  for (int i = 0; i < count; ++i) {
    const unsigned plan = again ? plans[i] : (plans[i] & Plan::cold) | Plan::redo;
    const unsigned known = ((plan & Plan::cold) != 0 ? Event::cold_gas : 0U) |
                           ((plan & Plan::first_order) != 0 ? Event::first_order : 0U);
    repairs[i] = (plan & Plan::redo) != 0 ? known : repairs[i];
    plans[i] = plan;
  }
  unsigned worst = Trouble::none;
  for_each_pack(strip, [&](const Index& first, int lanes) {
    const Mask<Pack> active =
        again ? work.plans.mask(first, lanes, Plan::redo) : first_lanes(lanes);
    if (any(active)) worst = std::max(worst, update_pack(work, step, first, lanes, active));
  });
  return worst;
}

}  // namespace m1rad::detail

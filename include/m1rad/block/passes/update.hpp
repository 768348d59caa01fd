// The local half of a stage, in five kernels: transport, repairs, the implicit solve, the
// floors, and the new state. A driver says where the conserved variables come from and go to.
#pragma once

#include "m1rad/block/passes/fluxes.hpp"
#include "m1rad/block/passes/repairs.hpp"
#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/recovery.hpp"

namespace m1rad::detail {

template <class System, class Real>
struct SiteUpdate : CellUpdate<System, Real> {
  Conserved<System, Real> given;  // a host's U, which some of its repairs change
  bool unsolved;
};

// The field in a cell is the mean of sqrt(gamma) B^d on its two faces. A face holds a mean over its
// area, which beside a pole lies a sixth of a cell off its centre: a field across the pole would
// push with a force that does not converge. So there the axial component is deconvolved.
// It is in the normal frame. Out of line, it gives every caller the same bits.
template <class Block, class Real>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Vec3<Real> field_in_cells(const Block& b,
                                                                const Site<Real>& at) {
  const auto mean = [&](int d, const Site<Real>& cell) {
    const auto& faces = b.latest.faces[d];
    return (faces.load(cell).B + faces.load(cell, d, b.mesh.evolves(d) ? 1 : 0).B) / 2;
  };
  const auto centred = [&](int d) {
    const Ring& ring = b.mesh.ring;
    const Real own = mean(d, at);
    if (Block::flat || d != ring.axial) return own;
    const int e = ring.polar;
    return select(mask_of<Real>(at.within(e, ring.first(), ring.end(b.mesh.extent[e]))),
                  corrected_flux(mean(d, at.moved(e, -1)), own, mean(d, at.moved(e, 1))), own);
  };
  const Vec3<Real> B{centred(0), centred(1), centred(2)};
  return Block::flat ? B : times(adjugate(b.mesh.cells.load(at).triad), B);
}

// U0 + dt (source - div Phi)
template <class Block, class Real>
M1RAD_HD inline Conserved<typename Block::System, Real> transported(const Block& b,
                                                                    const Site<Real>& at) {
  return b.start.conserved.load(at) + b.mesh.change_over(b.step.dt, b.system, at, net_rate(b, at));
}

// U is `transported`, or that of ProlongGroups, and X = carry X. After FOFC a cell takes the whole
// time up to this stage as one backward-Euler step.
struct Transport {
  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           CellUpdate<System, Real>& u) const {
    const Mask<Real> first_order = u.flags.has(flag::first_order);
    u.final = first_order || Mask<Real>(!b.limits.repairs.fofc);
    auto U = b.mesh.group(at) > 1 ? b.latest.conserved.load(at) : transported(b, at);
    auto carried = filled<Transfer<System, Real>>(Real(0.0));
    if (b.step.number > 0)
      carried = select(first_order, Real(0.0), Real(b.step.carry)) * b.earlier.load(at);
    u.U = U, u.carried = carried;
    if (!b.heating.empty()) add_heating(b, at, u.U);
    if constexpr (System::magnetised) u.input.B = field_in_cells(b, at);
    u.set_input(b.system);
    u.input.guess = View<GasState, Layout::rows>(b.before.cells).load(at);
    u.input.dt = b.step.dt * select(first_order, Real(b.step.time), Real(b.step.implicit));
    if constexpr (!Block::flat) u.input.dt = u.input.dt * b.mesh.lapse(at);
  }

  // The cell before its update.
  template <class Block, class Real>
  M1RAD_HD auto old(const Block& b, const Site<Real>& at) const {
    return b.start.cells.load(at);
  }

 private:
  template <class Block, class Real, class Conserveds>
  M1RAD_HD M1RAD_NOINLINE static void add_heating(const Block& b, const Site<Real>& at,
                                                  Conserveds& U) {
    U = heated(b.system.eos, U, Real(b.step.dt) * b.heating.load(at));
  }
};

// Starts a cell's update. If it runs `again` after FOFC, the flag `first_order` stays.
template <class Origin>
struct Begin {
  Origin origin;
  bool again;

  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           SiteUpdate<System, Real>& u) const {
    u.lanes = at.live(), u.failure = Real(0.0), u.unsolved = true;
    u.flags = b.flags.load(at);
    u.flags.clear((flag::events & ~(again ? +flag::first_order : 0U)) | flag::deficit | flag::redo);
    origin(b, at, u);
    if constexpr (Block::imported) u.given = u.U, origin.refill(b, at, u.U.gas.mass, Real(1.0), u);
  }
};

template <class Origin>
struct RepairInput {
  Origin origin;

  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           SiteUpdate<System, Real>& u) const {
    repair_input(
        b, at, [&] { return origin.old(b, at); }, static_cast<CellUpdate<System, Real>&>(u));
    if (any(u.lanes) && !all(u.lanes)) keep_only(bits_of(u.lanes), u.input);
  }
};

// The implicit solve, or without radiation the inversion: on the whole pack, and then one by one in
// the lanes that it leaves, unless it `defers` those to another pass.
template <bool defers>
struct Solve {
  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           SiteUpdate<System, Real>& u) const {
    if (!any(u.lanes) || !u.unsolved) return;
    new (&u.attempt) auto(attempt_cell(b.system, u.sum(b.system), u.input));  // in place
    const unsigned left = lanes_to_retry(u.attempt) & bits_of(u.lanes);
    if (any(u.attempt.outside_table))
      u.flags.set(flag::outside_table, u.attempt.outside_table && !mask_of<Real>(left));
    if constexpr (defers) {
      u.flags.set(flag::redo, mask_of<Real>(left)), u.lanes = u.lanes && !mask_of<Real>(left);
    } else if (left != 0) {
      retry(b, at, left, u);
    }
  }

 private:
  // A lost cell ends the step. In place of its state it leaves what its solve was given, for the
  // message: the conserved variables, the guess and the field, and as its entropy the time step.
  template <class Block, class System>
  M1RAD_HD static void leave_input(const Block& b, const Site<double>& at,
                                   const Conserved<System, double>& U,
                                   const Input<System, double>& in) {
    Cell<System, double> cell{};
    cell.gas = in.guess, cell.entropy = in.dt;
    if constexpr (System::magnetised) cell.B = in.B;
    b.latest.cells.store(at, cell), b.latest.conserved.store(at, U);
  }

  template <class Block, class System, class Real>
  M1RAD_HD M1RAD_NOINLINE static void retry(const Block& b, const Site<Real>& at, unsigned left,
                                            CellUpdate<System, Real>& u) {
    const System& system = b.system;
    for_each_lane(left, [&](int lane) {
      const Mask<Real> here = mask_of<Real>(1U << lane);
      Conserved<System, double> U{};
      get_lane(u.sum(system), lane, U);
      const Input<System, double> input = lane_of(u.input, lane);
      const ScalarRecovery<double> one = scalar_recovery(system, U, input, any(u.final && here),
                                                         b.limits.repairs.entropy_inversion);
      if (!Block::imported && one.failure == outcome::lost)
        leave_input<Block, System>(b, {at.i + lane, at.j, at.k}, U, input);
      if (one.failure != 0) u.fail(here, one.failure);
      u.flags.set(static_cast<unsigned>(one.outcome.status) |
                      (one.by_entropy ? +flag::entropy_fallback : 0U),
                  here);
      set_lane(u.attempt.state, lane, one.outcome.state);
    });
  }
};

// The floors and ceilings, and the account of all that was added to the cell. The entropy is found
// here, where the loop is short enough for its powers to overlap.
struct ApplyFloors {
  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           SiteUpdate<System, Real>& u) const {
    if (!any(u.lanes)) return;
    Exchanged<Real>& state = u.attempt.state;
    Floors<Real> least = b.floors_at(at);
    GasConserved<Real> gas = state.gas_conserved;
    FourMomentum<Real> radiation = state.radiation;
    u.unfloored = radiation.energy;
    u.flags.set(flag::floor, apply_floors<typename System::Closure>(
                                 b.system.eos, least, b.limits.lorentz_ceiling, state, u.input.B,
                                 b.limits.field_ceilings));
    if (b.step.last && (any(u.flags.has(flag::events) && u.lanes) || !System::moves))
      b.added.store(at, u.lanes, added_to(b, at, u, gas, radiation));
    u.entropy = entropy_density(b.system.eos, state.gas.p);
  }

 private:
  // `gas` and `radiation` are what the solve gave. Of gas that is held fixed, `solve.gas` is all
  // that it did not take of the step's four-force.
  template <class Block, class Real, class System>
  M1RAD_HD static Added<Real> added_to(const Block& b, const Site<Real>& at,
                                       const SiteUpdate<System, Real>& u,
                                       const GasConserved<Real>& gas,
                                       const FourMomentum<Real>& radiation) {
    const auto frame = b.mesh.frame(at);
    const auto energies = [&](const GasConserved<Real>& g, const FourMomentum<Real>& r) {
      return Energies<Real>{b.mesh.conserved_energy(frame, {g.energy, g.momentum}, g.mass),
                            b.mesh.conserved_energy(frame, r, Real(0.0))};
    };
    const Exchanged<Real>& state = u.attempt.state;
    Conserved<System, Real> U = Block::imported ? u.given : u.U;
    Input<System, Real> plain = u.input;
    b.system.call(hook::Carry<System, Real>{u.carried, U});
    b.system.call(hook::Offer<System, Real>{U, plain});
    FourMomentum<Real> taken = state.G_dt;
    if constexpr (!System::moves) taken = taken + u.carried.G_dt - u.carried.kept;
    Added<Real> added{
        energies(u.input.gas - plain.gas, u.input.radiation - plain.radiation),
        energies(gas - u.input.gas - GasConserved<Real>{Real(0.0), taken.energy, taken.momentum},
                 radiation - u.input.radiation + state.G_dt),
        energies(state.gas_conserved - gas, state.radiation - radiation),
        state.gas_conserved.mass - plain.gas.mass};
    return b.mesh.volume(at) * added;
  }
};

// Lanes that have failed keep their old gas, as the guess for another try.
struct Store {
  template <class Block, class Real, class System>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at,
                           const CellUpdate<System, Real>& u) const {
    auto now = updated(b.system, u);
    if constexpr (System::has_ordinates)
      advance_intensities(b, at, bits_of(u.lanes), u.U, now.cell);
    b.latest.cells.store(at, u.lanes, now.cell);
    if (b.step.last) return b.latest.conserved.store(at, u.lanes, now.U);
    b.transfers.store(at, u.lanes, now.transfer);
  }
};

// Returns the cell's `outcome`.
template <class Destination>
struct Finish {
  Destination destination;

  template <class Block, class Real, class System>
  M1RAD_HD Real operator()(const Block& b, const Site<Real>& at,
                           const SiteUpdate<System, Real>& u) const {
    if (any(u.lanes)) destination(b, at, u);
    b.flags.store(at, at.live(), u.flags);
    b.marks.store(at, at.live(), u.failure);
    return max(u.failure, indicator(u.flags.has(flag::events) && !u.flags.has(flag::redo)));
  }
};

// Runs the update that pass(Solve<defers>{}) returns. The rare path needs a large stack and all the
// registers. So on a device the few cells that take it start again, in a launch of their own.
template <class Executor, class Block, class PassWith>
double run_update(const Executor& exec, const Block& b, const PassWith& pass) {
  if constexpr (Executor::on_device) {
    return exec.run(b, pass(Solve<true>{}), pass(Solve<false>{}).where(Flagged{flag::redo}));
  } else {
    return exec.run(b, pass(Solve<false>{}));
  }
}

}  // namespace m1rad::detail

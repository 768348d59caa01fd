// The local half of a stage in a block: each cell is mended, solved, raised to its floors and
// stored, as in Solver.
#pragma once

#include "m1rad/host/block/entropy.hpp"
#include "m1rad/scheme/floors.hpp"
#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/local_solve.hpp"
#include "m1rad/scheme/overshoot.hpp"

namespace m1rad::detail::blocks {

// The share of its floor below which the host's fluxes have drained a cell. Gas that only rests on
// the floor loses less in a stage.
inline constexpr double drained_share = 0.5;

inline Mask<Pack> is_drained(const Pack& rho, const Pack& least) {
  return is_set(least) && rho < drained_share * least;
}

struct Limits {
  Planes<Floors> floors;
  double lorentz_ceiling = 0;
  FieldCeilings field_ceilings;
};

template <class System>
struct Exchange {
  const System& system;
  const Mesh& mesh;
  const Limits& limits;
  Work<System>& work;
  const m1rad_fields& fields;
  double dt, carry;
  m1rad_tally& tally;

  M1RAD_NOINLINE M1RAD_FLATTEN void operator()(const Run<Pack>& run) const {
    const host::Geometry<Pack> at = mesh.geometry(mesh.cells.load(run.offset));
    Transported<System, Pack> cell = transported(at, run);
    const Conserved<System, Pack> before = cell.U;
    Flags flags(run.count, tally);
    const Pack least = limits.floors.load(run.offset).rho;
    if (any(is_drained(cell.U.gas.mass, least)))
      refill(run, cell.U.gas.mass, least, Pack(1.0), cell, flags);
    mend(run, cell, flags);
    Exchanged<Pack> state = solved(run, flags.live(), cell, flags);
    const unsigned drained = bits_of(is_drained(state.gas.rho, least)) & flags.live();
    if (drained != 0) {
      refill(run, state.gas.rho, least, lorentz_factor(state.gas.u), cell, flags);
      assign(state, mask_of(drained), solved(run, drained, cell, flags));
    }
    raise(run, cell, state, flags);
    const auto now = updated(system, cell, state, entropy_density(system.eos, state.gas.p));
    store_primitives(system, at.frame, run, now.cell, fields.primitives);
    store_conserved(system, at, run, now.U, fields.conserved);
    Transfer<System, Pack> transfer = at.volume * now.transfer;
    transfer.handed = host_row(at, now.transfer.handed);
    work.transfers.store(run.offset, transfer);
    run.store(fields.handed, transfer.handed);
    if (fields.flags.data != nullptr) run.store(fields.flags, flags.as_numbers());
    tally.exchanges += run.count;
    if (flags.flagged() != 0) account_for(mesh.cells.load(run.offset), before, now.U, flags);
  }

 private:
  [[nodiscard]] Cell<System, Pack> old_cell(const Run<Pack>& run) const {
    return cell_in(system, mesh, run, fields.primitives).cell;
  }

  [[nodiscard]] Transported<System, Pack> transported(const host::Geometry<Pack>& at,
                                                      const Run<Pack>& run) const {
    Transported<System, Pack> cell;
    cell.U = conserved_in(system, at, run, fields.conserved);
    cell.carried = filled<Transfer<System, Pack>>(Pack(0.0));
    if (carry != 0) {
      const Transfer<System, Pack> earlier = Pack(carry) * work.transfers.load(run.offset);
      cell.carried = (1 / at.volume) * earlier;
      cell.carried.handed = normal_row(at, earlier.handed);
    }
    cell.input.B = normal_field(at, run.load<Vec3>(fields.conserved.B));
    cell.input.guess = gas_in(system, at.frame, run, fields.primitives);
    cell.input.dt = dt * at.frame.lapse;
    set_input(system, cell.U, cell.carried, cell.input);
    return cell;
  }

  // The velocity of a drained cell is the ratio of two truncation errors, and a floor would give it
  // mass. So the cell first gains the mass (least - rho) W, as gas like its old one.
  M1RAD_NOINLINE void refill(const Run<Pack>& run, const Pack& rho, const Pack& least,
                             const Pack& W, Transported<System, Pack>& cell, Flags& flags) const {
    const Mask<Pack> drained = is_drained(rho, least) && mask_of(flags.live());
    const Cell<System, Pack> old = old_cell(run);
    const Pack old_W = lorentz_factor(old.gas.u);
    const Pack share = (least - rho) * W / (old.gas.rho * old_W);
    const GasConserved<Pack> added = share * conserved(system.eos, old.gas, old_W);
    assign(cell.U.gas, drained, cell.U.gas + added);
    assign(cell.input.gas, drained, cell.input.gas + added);
    if (fields.conserved.entropy.data != nullptr)
      cell.U.entropy =
          select(drained, cell.U.entropy + share * old.entropy * old_W, cell.U.entropy);
    flags.set(M1RAD_FLOOR, bits_of(drained));
  }

  // Thin light with |F| > E is cut, cold gas is warmed, and a cell without photons gets those of a
  // black body.
  void mend(const Run<Pack>& run, Transported<System, Pack>& cell, Flags& flags) const {
    const Marks<Pack> marks = work.marks.load(run.offset);
    const Mask<Pack> overshot = is_overshot(
        system, [&] { return old_cell(run); }, cell.input);
    if (any(overshot)) {
      const Overshoot<Pack> mended =
          mend_overshoot(overshot, Mask<Pack>(true), marks.brightest, cell.input.radiation);
      flags.set(Status::flux_limited, bits_of(mended.cut));
    }
    if (fields.conserved.entropy.data != nullptr && any(is_set(marks.cold + marks.shocked)))
      flags.set(M1RAD_COLD_GAS, bits_of(mend_gas(system, mesh, work, run.offset, cell)));
    if constexpr (System::counts_photons) {
      const Mask<Pack> empty = !(cell.U.photons + cell.carried.photons_made > Pack(0.0));
      const Pack thermal = black_body_photons(system.medium->a_rad, cell.input.radiation.energy);
      cell.U.photons = select(empty, thermal, cell.U.photons);
      cell.carried.photons_made = select(empty, Pack(0.0), cell.carried.photons_made);
      flags.set(Status::radiation_repaired, bits_of(empty));
    }
    if (flags.live() != first_bits(pack_width)) keep_only(flags.live(), cell.input);
  }

  [[nodiscard]] Exchanged<Pack> solved(const Run<Pack>& run, unsigned lanes,
                                       Transported<System, Pack>& cell, Flags& flags) const {
    Attempt<Pack> attempt =
        attempt_cell(system, with_transfer(system, cell.U, cell.carried), cell.input);
    const unsigned left = lanes_to_retry(attempt) & lanes;
    flags.set(Status::outside_table, bits_of(attempt.outside_table) & lanes & ~left);
    if (left != 0) retry(left, run, cell, attempt.state, flags);
    return attempt.state;
  }

  // Solves one by one the lanes that the pack left.
  M1RAD_NOINLINE void retry(unsigned left, const Run<Pack>& run, Transported<System, Pack>& cell,
                            Exchanged<Pack>& state, Flags& flags) const {
    unsigned lost = 0;
    for_each_lane(left, [&](int lane) {
      const unsigned bit = 1U << lane;
      Conserved<System, double> U{};
      get_lane(with_transfer(system, cell.U, cell.carried), lane, U);
      const Retried<double> one = retried(system, U, lane_of(cell.input, lane), true);
      flags.set(one.outcome.status, bit);
      if (one.by_entropy) flags.set(M1RAD_ENTROPY_FALLBACK, bit);
      if (one.trouble != Trouble::none) lost |= bit;
      set_lane(state, lane, one.outcome.state);
    });
    if (lost != 0) put_back(mask_of(lost), old_cell(run), cell, state);
  }

  // A cell without any answer returns to its old primitives, in its new field.
  void put_back(const Mask<Pack>& lost, Cell<System, Pack> old, Transported<System, Pack>& cell,
                Exchanged<Pack>& state) const {
    old.B = cell.input.B;
    const Conserved<System, Pack> U = conserved_of(system, old);
    assign(cell.U, lost, U);
    assign(cell.carried, lost, filled<Transfer<System, Pack>>(Pack(0.0)));
    assign(state, lost,
           {old.gas, old.radiation, less_static_field(U.gas, old.B), U.radiation,
            filled<FourMomentum<Pack>>(Pack(0.0))});
  }

  // Light that a floor adds has the cell's colour.
  void raise(const Run<Pack>& run, Transported<System, Pack>& cell, Exchanged<Pack>& state,
             Flags& flags) const {
    [[maybe_unused]] const Pack unraised = state.radiation.energy;
    const Mask<Pack> floored = apply_floors<typename System::Closure>(
        system.eos, limits.floors.load(run.offset), limits.lorentz_ceiling, state, cell.input.B,
        limits.field_ceilings);
    flags.set(M1RAD_FLOOR, bits_of(floored));
    if constexpr (System::counts_photons) {
      cell.U.photons = cell.U.photons + (state.radiation.energy / unraised - 1) *
                                            (cell.U.photons + cell.carried.photons_made);
    }
  }

  // The energy is the one that the host conserves, without the rest mass.
  void account_for(const CellSite<Pack>& site, const Conserved<System, Pack>& before,
                   const Conserved<System, Pack>& after, const Flags& flags) const {
    const Pack D = after.gas.mass - before.gas.mass;
    const FourMomentum<Pack> gain =
        total_four_momentum(system, after) - total_four_momentum(system, before);
    const Pack energy = mesh.sliced ? gain.energy : killing_energy(site.frame, gain, D);
    const Lanes masses = lanes_of(site.size * site.volume * D);
    const Lanes energies = lanes_of(site.size * site.volume * energy);
    for_each_lane(flags.flagged(), [&](int lane) {
      if (!is_finite(masses[lane] + energies[lane])) return;
      tally.added_mass += masses[lane], tally.added_energy += energies[lane];
    });
  }
};

}  // namespace m1rad::detail::blocks

// A block's primitives from its conserved variables, with nothing exchanged and no floors.
#pragma once

#include "m1rad/host/block/physics.hpp"
#include "m1rad/host/block/tally.hpp"
#include "m1rad/scheme/by_entropy.hpp"
#include "m1rad/scheme/lanes.hpp"

namespace m1rad::detail::blocks {

// The share of a cell's whole energy below which its round-off leaves the heat under six digits.
inline constexpr double least_heat_share = 1e-10;

template <class Real>
Mask<Real> resolves_heat(const IdealGas& eos, const ExchangeInput<Real, Vec3<Real>>& in,
                         const GasInversion<Real>& found) {
  const Real whole = in.gas.mass + in.gas.energy + norm2(in.B);
  return found.solved && internal_energy(eos, found.gas.p) > least_heat_share * whole;
}

template <class System>
struct Inversion {
  const System& system;
  const Mesh& mesh;
  const m1rad_fields& fields;
  m1rad_tally& tally;

  M1RAD_NOINLINE M1RAD_FLATTEN void operator()(const Run<Pack>& run) const {
    const host::Geometry<Pack> at = mesh.geometry(mesh.cells.load(run.offset));
    Conserved<System, Pack> U = conserved_in(system, at, run, fields.conserved);
    Flags flags(run.count, tally);
    auto cell = filled<Cell<System, Pack>>(Pack(1.0));
    Input<System, Pack> in{{},
                           U.radiation,
                           gas_in(system, at.frame, run, fields.primitives),
                           Pack(0.0),
                           normal_field(at, run.load<Vec3>(fields.conserved.B))};
    in.gas = less_static_field(U.gas, in.B);
    if (run.count < pack_width) keep_only(flags.live(), in);
    cell.gas = gas_of(in, U.entropy, flags);
    U.radiation = light_of(in, flags);
    system.for_each_part([&](const auto& part) { part.recover(U, cell); });
    if constexpr (System::counts_photons) {
      cell = lit_by<typename System::Closure>(cell, U.radiation);
      const Mask<Pack> some = U.photons > Pack(0.0);
      cell.hardness = select(some, conserved_of(system, cell).photons / U.photons, Pack(1.0));
      flags.set(Status::radiation_repaired, bits_of(!some));
    }
    store_primitives(system, at.frame, run, cell, fields.primitives);
    if (fields.flags.data != nullptr) run.store(fields.flags, flags.as_numbers());
  }

 private:
  using Closure = typename System::Closure;

  // By the energy; by the entropy where that has no answer or loses the heat; or else the guess.
  GasState<Pack> gas_of(const Input<System, Pack>& in, const Pack& entropy, Flags& flags) const {
    GasInversion<Pack> found = inverted(system.eos, in.gas, in.guess, in.B);
    const unsigned left =
        lanes_to_retry(resolves_heat(system.eos, in, found), found.gas.p + found.gas.u.x) &
        flags.live();
    for_each_lane(left, [&](int lane) {
      set_lane(found.gas, lane,
               lone_gas(lane_of(in, lane), lanes_of(entropy)[lane], 1U << lane, flags));
    });
    return found.gas;
  }

  M1RAD_NOINLINE GasState<double> lone_gas(const Input<System, double>& given, double entropy,
                                           unsigned bit, Flags& flags) const {
    if (!all_finite(given.gas) || !all_finite(given.B) || given.gas.mass <= 0)
      return flags.set(Status::invalid_input, bit), given.guess;
    const Input<System, double> in = with_usable_guess(given);
    const GasInversion<double> found = inverted(system.eos, in.gas, in.guess, in.B);
    if (resolves_heat(system.eos, in, found)) return found.gas;
    if (is_finite(entropy) && entropy > 0) {
      const GasInversion<double> cold = gas_by_entropy(system.eos, in, entropy);
      if (cold.solved)
        return flags.set(found.solved ? M1RAD_COLD_GAS : M1RAD_ENTROPY_FALLBACK, bit), cold.gas;
    }
    if (found.solved) return found.gas;
    return flags.set(Status::failed, bit), given.guess;
  }

  // Light that is not physical is repaired as the exchange would do it.
  static FourMomentum<Pack> light_of(const Input<System, Pack>& in, Flags& flags) {
    FourMomentum<Pack> light = in.radiation;
    const unsigned left =
        lanes_to_retry(is_physical(Closure{}, light), light.energy + norm2(reduced(light).f));
    for_each_lane(left & flags.live(), [&](int lane) {
      FourMomentum<double> row{};
      get_lane(light, lane, row);
      const double least = kept_positive(0.0);
      const bool finite = all_finite(row);
      const Status repair = row.energy > least ? Status::flux_limited : Status::radiation_repaired;
      flags.set(finite ? repair : Status::invalid_input, 1U << lane);
      set_lane(light, lane, physical_row(finite ? row : FourMomentum<double>{}, least));
    });
    return light;
  }
};

}  // namespace m1rad::detail::blocks

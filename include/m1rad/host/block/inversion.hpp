// A block's primitives from its conserved variables, with no four-force and no floors.
#pragma once

#include "m1rad/host/block/arrays.hpp"
#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/recovery.hpp"

namespace m1rad::detail::blocks {

// The share of a cell's whole energy below which its round-off leaves the heat under six digits.
inline constexpr double least_heat_share = 1e-10;

template <class Real>
M1RAD_HD inline Mask<Real> resolves_heat(const IdealGas& eos,
                                         const ExchangeInput<Real, Vec3<Real>>& in,
                                         const GasInversion<Real>& found) {
  const Real whole = in.gas.mass + in.gas.energy + norm2(in.B);
  return found.solved && internal_energy(eos, found.gas.p) > least_heat_share * whole;
}

// By the energy; by the entropy where that has no answer or loses the heat; or else the guess.
// Returns the cell's flags.
M1RAD_HD M1RAD_NOINLINE inline unsigned invert_gas(const IdealGas& eos,
                                                   const ExchangeInput<double, Vec3<double>>& given,
                                                   double entropy, GasState<double>& gas) {
  gas = given.guess;
  if (!all_finite(given.gas) || !all_finite(given.B) || given.gas.mass <= 0)
    return flag::invalid_input;
  const auto in = with_usable_guess(given);
  const GasInversion<double> found = inverted(eos, in.gas, in.guess, in.B);
  if (!resolves_heat(eos, in, found) && is_finite(entropy) && entropy > 0) {
    const GasInversion<double> cold = inverted_by_entropy(eos, in.gas, entropy, in.guess, in.B);
    if (cold.solved) return gas = cold.gas, found.solved ? flag::cold_gas : flag::entropy_fallback;
  }
  return found.solved ? (gas = found.gas, 0U) : +flag::failed;
}

// Radiation that is not physical is repaired as the implicit solve would do it.
M1RAD_HD inline unsigned repair_radiation(FourMomentum<double>& row) {
  const double least = kept_positive(0.0);
  const bool finite = all_finite(row), positive = row.energy > least;
  row = radiation_fixup(finite ? row : FourMomentum<double>{}, least);
  return !finite ? flag::invalid_input : (positive ? flag::flux_limited : flag::radiation_repaired);
}

// Gas at rest at its pressure floor, with this mass, or at least its floor's.
template <class Block, class Real>
M1RAD_HD inline GasState<double> cold_at_rest(const Block& b, const Site<Real>& at, int lane,
                                              double mass) {
  const Floors<Real> least = b.floors_at(at);
  return {kept_positive(max(is_finite(mass) ? mass : 0, lane_in(least.rho, lane))),
          kept_positive(lane_in(least.p, lane)),
          {}};
}

struct Invert {
  HostArrays arrays;
  host::PackField host_flags;
  bool trusts_guess = true;  // after a regrid it may be another cell's, or no state at all

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    using System = typename Block::System;
    using Closure = typename System::Closure;
    const IdealGas& eos = b.system.eos;
    Conserved<System, Real> U = arrays.conserved(b, at);
    Input<System, Real> in{{}, U.radiation, arrays.gas(b, at), Real(0.0), arrays.field(b, at)};
    in.gas = less_static_field(U.gas, in.B);
    if (!all(at.live())) keep_only(at.lanes, in);
    Flags<Real> flags = b.flags.load(at);
    flags.clear(flag::events);
    GasInversion<Real> found = inverted(eos, in.gas, in.guess, in.B);
    const unsigned left =
        lanes_to_retry(resolves_heat(eos, in, found), found.gas.p + found.gas.u.x);
    for_each_lane(left & at.lanes, [&](int lane) {
      GasState<double> gas;
      const unsigned status = invert_gas(eos, lane_of(in, lane), lane_in(U.entropy, lane), gas);
      if (!trusts_guess && (status & (flag::failed | flag::invalid_input)) != 0)
        gas = cold_at_rest(b, at, lane, lane_in(in.gas.mass, lane));
      flags.set(status, mask_of<Real>(1U << lane));
      set_lane(found.gas, lane, gas);
    });
    U.radiation = in.radiation;
    const unsigned unphysical = lanes_to_retry(is_physical(Closure{}, U.radiation),
                                               U.radiation.energy + norm2(reduced(U.radiation).f));
    for_each_lane(unphysical & at.lanes, [&](int lane) {
      FourMomentum<double> row{};
      get_lane(U.radiation, lane, row);
      flags.set(repair_radiation(row), mask_of<Real>(1U << lane));
      set_lane(U.radiation, lane, row);
    });
    auto cell = filled<Cell<System, Real>>(Real(1.0));
    cell.gas = found.gas;
    b.system.call(hook::Recover<System, Real>{U, cell});
    Mask<Real> repaired(false);
    cell = with_radiation<Closure>(cell, U.radiation);
    b.system.call(hook::Invert<System, Real>{U, cell, repaired});
    flags.set(flag::radiation_repaired, repaired);
    arrays.store_primitives(b, at, cell);
    if constexpr (System::has_ordinates) {
      const HostIntensities<Real> I(b, arrays.P.radiation, at), given(b, arrays.U.radiation, at);
      for (int i = 0; i < b.system.quadrature.count; ++i)
        I.set(i, given.positive(i) / b.mesh.volume(at));
    }
    b.flags.store(at, at.live(), flags), store_flags(host_flags, at, flags);
  }
};

}  // namespace m1rad::detail::blocks

// The repairs that act on a cell's conserved variables before its implicit solve, in their order.
// scheme/repairs/switches.hpp lists all repairs.
#pragma once

#include "m1rad/block/neighbourhood.hpp"
#include "m1rad/scheme/repairs/entropy_switch.hpp"
#include "m1rad/scheme/repairs/realizability.hpp"

namespace m1rad::detail {

// Sets the entropy switch, once a step. It clears all other flags but the events of a host's
// import.
struct SetEntropySwitch {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    Flags<Real> flags =
        b.flags.load(at).only(flag::lasting | (Block::imported ? +flag::events : 0U));
    if constexpr (Block::System::moves) {
      const auto near = around(b, b.start.cells, at);
      auto [cold, shocked, opaque] =
          switch_state<Real>(b.system, near, b.limits.cold_threshold, at.live());
      // Only gravity and a field take heat from a shock.
      if (Block::flat && !Block::System::magnetised) shocked = Mask<Real>(false);
      if constexpr (Block::imported) {
        const auto force = [&] { return norm2(near.forced_part(filled<Vec3<Real>>(Real(1.0)))); };
        if (any(shocked)) shocked = shocked && force() + norm2(near.field(0, 0)) > Real(0.0);
      }
      flags.set(flag::cold, cold), flags.set(flag::near_shock, shocked);
      flags.set(flag::trapped, opaque);
    }
    b.flags.store(at, flags);
  }
};

// The largest Ehat in a cell and beside it.
template <class Block, class Real>
M1RAD_HD inline Real largest_energy_near(const Block& b, const Site<Real>& at) {
  const auto energy = [&](int d, int by) M1RAD_FLATTEN {
    return b.system.comoving_energy(b.start.cells.load(at, d, by));
  };
  Real most = energy(0, 0);
  b.mesh.for_each_axis([&](int d) { most = max(most, max(energy(d, -1), energy(d, 1))); });
  return most;
}

// The radiation's explicit source over the step, in the normal frame.
template <class Block, class Real>
M1RAD_HD inline FourMomentum<Real> source_over_step(const Block& b, const Site<Real>& at) {
  Conserved<typename Block::System, Real> rate = b.source.load(at);
  return b.system.radiation_in(b.mesh.change_over(b.step.dt, b.system, at, rate));
}

// |F| > E in a thin cell: the source limiter, then FOFC, then the flux limiter. A host has applied
// the source already.
template <class Block, class Real, class Update>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN void restore_realizability(const Block& b,
                                                                 const Site<Real>& at,
                                                                 Mask<Real> unrealizable,
                                                                 Update& u) {
  if (!Block::flat && !Block::imported && b.limits.repairs.source_limiter) {
    const Mask<Real> limited =
        limit_source(unrealizable, source_over_step(b, at), u.input.radiation);
    u.flags.set(flag::limited_source, limited);
    unrealizable = unrealizable && !limited;
    if (!any(unrealizable)) return;
  }
  const auto [waiting, cut] =
      limit_flux(unrealizable, u.final, largest_energy_near(b, at), u.input.radiation);
  u.fail(waiting, outcome::unphysical);
  u.flags.set(flag::flux_limited, cut);
}

// The entropy switch. What it adds comes from the cell's radiation, or its kinetic energy along a
// force; the rest is left to redistribution.
template <class Block, class Real, class Old, class Update>
M1RAD_HD inline void use_entropy(const Block& b, const Site<Real>& at, const Old& old, Update& u) {
  const SwitchState<Real> is{u.flags.has(flag::cold) && u.lanes,
                             u.flags.has(flag::near_shock) && u.lanes, u.flags.has(flag::trapped)};
  if (!any(is.cold || is.shocked)) return;
  const auto forced_motion = [&] {
    if constexpr (Block::flat) {
      return NoForcedMotion{};
    } else {
      return [&](const Vec3<Real>& v) {
        return around(b, b.start.cells, at).forced_part(drift_of(b.mesh.cells.load(at), v));
      };
    }
  };
  const SwitchResult<Real> result = apply_entropy_switch(b.system, is, old, forced_motion(), u);
  u.flags.set(flag::cold_gas, is.cold || result.raised);
  u.flags.set(flag::deficit, result.unsupplied);
}

// old() is the cell before the update.
template <class Block, class Real, class Old, class Update>
M1RAD_HD inline void repair_input(const Block& b, const Site<Real>& at, const Old& old, Update& u) {
  const Mask<Real> unrealizable = is_unrealizable(b.system, old, u.input) && u.lanes;
  if (any(unrealizable)) restore_realizability(b, at, unrealizable, u);
  if (Block::System::moves && b.limits.repairs.entropy_switch) use_entropy(b, at, old, u);
  b.system.call(hook::Repair<typename Block::System, Real, Old>{b.system, old, u});
}

}  // namespace m1rad::detail

// The criterion of the entropy (dual-energy) switch: it is on where the internal energy is below
// the truncation error of the total energy, and no shock, shear layer or current sheet is near.
// Near those it gives a lower bound, in curved space or a field.
// `around` is a Neighbourhood of block/, which reads two cells each way.
#pragma once

#include "m1rad/scheme/repairs/redistribution.hpp"

namespace m1rad::detail {

// The second differences of p and of u, relative to their values, that mark a shock. A power law
// r^-n bends by n (dr/r)^2, so the infall of a coarse grid (dr/r = 0.1) stays below both.
inline constexpr double shock_pressure_bend = 0.03;
inline constexpr double shock_velocity_bend = 0.05;

// The share of the error that counts along an axis on which the gas is at rest, as in a disc that
// only rotates. Such gas has no kinetic energy there to supply the switch.
inline constexpr double error_at_rest = 0.01;

// The truncation error of the kinetic energy, in units of rho/W^2:
//   sum over axes of min(c_d, max(u_d^2, c_d/100)),
// with u, the `drift`, relative to the grid, and c_d = |u.du| + |dg_tt| + |dg_ij u^i u^j|: the
// change of the kinetic energy across the cell, and the work of the geometric sources.
template <class Real, class Around>
M1RAD_HD inline Real kinetic_error(const Around& around, const GasState<Real>& gas,
                                   const Vec3<Real>& drift) {
  Real error(0);
  around.for_each_axis([&](int d) {
    const Sym4<Real> dg = around.metric_change(d);
    const Real change = abs(inner(gas.u, around.gas(d, 1).u - around.gas(d, -1).u)) + abs(dg.tt) +
                        abs(inner(gas.u, contract(dg.ss, gas.u)));
    const Real along = square(drift[d]);
    error = error + min(change, max(along, constant<Real>(error_at_rest) * change));
  });
  return error;
}

// The share of |B| |dB| across a cell's neighbours that the energy equation may be off by.
inline constexpr double field_error = 0.1;

// What the field adds to that: |B| |dB| / 10.
template <class Real, class Around>
M1RAD_HD inline Real heat_hidden_by_field(const Around& around, double threshold) {
  Real change2(0);
  around.for_each_axis(
      [&](int d) { change2 = change2 + norm2(around.field(d, 1) - around.field(d, -1)); });
  return constant<Real>(threshold * field_error) * sqrt(change2) * sqrt(norm2(around.field(0, 0)));
}

// e + J min(kappa dl (1 + 4 J/e), 1): the radiation absorbs an error of e at the rate 4 kappa J/e,
// and has a cell's width dl to do so. Under a law that returns Means the rate is kappa J, since
// Compton heating does not grow as the gas cools. The law sees no gas in lanes that are not
// `wanted`.
template <class AnySystem, class Real, class Around>
M1RAD_HD inline Real shared_heat(const AnySystem& system, const Around& around, const Real& heat,
                                 const Mask<Real>& wanted) {
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    auto cell = around.cell(0, 0);
    cell.gas.rho = select(wanted, cell.gas.rho, Real(0));
    const Real depth = around.least_width() * system.opacities_of(system, cell).absorption;
    const Real& J = cell.radiation.J;
    if constexpr (returns_means<decltype(system.medium->opacity)>)
      return heat + J * min(depth, Real(1));
    return heat + J * min(depth * (1 + 4 * J / heat), Real(1));
  } else {
    return heat;
  }
}

// Kinetic energy may be dissipating. A shock may be near: the jumps of u along the axes have a
// negative sum, and p has a kink within a cell of here, or u has one here. Or a shear layer is
// unresolved: u across the axis has a kink. Smooth infall has neither, however cold it is. `calm`
// is a u.u that counts as rest.
template <class Real, class Around>
M1RAD_HD inline Mask<Real> may_dissipate(const Around& around, const Real& calm) {
  Real expansion(0);
  Mask<Real> kinked(false), sheared(false);
  around.for_each_axis([&](int d) {
    const auto at = [&](int offset) { return around.gas(d, offset); };
    Real p[]{at(-2).p, at(-1).p, at(0).p, at(1).p, at(2).p};
    const auto bends = [&](int i) {
      return abs(p[i - 1] * p[i + 1] - square(p[i])) >
             constant<Real>(shock_pressure_bend) * square(p[i]);
    };
    const Vec3<Real> bend = at(1).u + at(-1).u - 2 * at(0).u;
    const Real smooth =
        constant<Real>(shock_velocity_bend * shock_velocity_bend) * (norm2(at(0).u) + calm);
    expansion = expansion + (at(1).u[d] - at(-1).u[d]);
    kinked = kinked || bends(1) || bends(2) || bends(3) || norm2(bend) > smooth;
    sheared = sheared || norm2(bend) - square(bend[d]) > smooth;
  });
  return sheared || (expansion < Real(0) && kinked);
}

// The cell is one of two that run into each other at its own speed, as at a wall. A deficit there
// is no small error that the entropy could fill: a stage may overshoot, and it takes FOFC to start
// the shock. Below the Alfven speed the field stops the gas, and no shock has to.
template <class Real, class Around>
M1RAD_HD inline Mask<Real> collides(const Around& around, const Vec3<Real>& drift,
                                    const Real& alfven2) {
  Mask<Real> found(false);
  around.for_each_axis([&](int d) {
    const Real closing = min(around.gas(d, -1).u[d], -around.gas(d, 1).u[d]);
    found = found || (closing > Real(0) && square(closing) > max(norm2(drift) / 4, alfven2));
  });
  return found;
}

// v_A^2 = B.B / (rho + B.B), of cold gas.
template <class AnySystem, class Real>
M1RAD_HD inline Real alfven_speed2(const Cell<AnySystem, Real>& cell) {
  if constexpr (AnySystem::magnetised) {
    return norm2(cell.B) / (cell.gas.rho + norm2(cell.B));
  } else {
    return Real(0);
  }
}

// A current sheet is unresolved: B across the axis has a kink. That is relative to B.B + p, since a
// field far below the gas's pressure cannot heat it, and may be mere round-off.
template <class Real, class Around>
M1RAD_HD inline Mask<Real> may_reconnect(const Around& around) {
  Vec3<Real> B = around.field(0, 0);
  const Real smooth =
      constant<Real>(shock_velocity_bend * shock_velocity_bend) * (norm2(B) + around.gas(0, 0).p);
  Mask<Real> kinked(false);
  around.for_each_axis([&](int d) {
    const Vec3<Real> bend = around.field(d, 1) + around.field(d, -1) - 2 * B;
    kinked = kinked || norm2(bend) - square(bend[d]) > smooth;
  });
  return kinked;
}

template <class Real>
struct SwitchState {
  Mask<Real> cold;     // the entropy gives the internal energy
  Mask<Real> shocked;  // it gives only a lower bound, since a shock makes entropy
  Mask<Real> opaque;   // the cell has trapped radiation, whose energy is resolved
};

// The switch in the `wanted` lanes. The internal energy is unresolved below
//   threshold ((rho/W^2) min(u.u, kinetic_error) + |B| |dB| / 10).
template <class Real, class AnySystem, class Around>
M1RAD_HD inline SwitchState<Real> switch_state(const AnySystem& system, const Around& around,
                                               double threshold, const Mask<Real>& wanted) {
  GasState<Real> gas = around.gas(0, 0);
  const Vec3<Real> drift = gas.u - around.shift();
  const Real scale = constant<Real>(threshold) * gas.rho / (1 + norm2(gas.u));
  const Real heat = internal_energy(system.eos, gas.p);
  Real hidden(0);
  if constexpr (AnySystem::magnetised) hidden = heat_hidden_by_field<Real>(around, threshold);
  Mask<Real> cold = wanted && heat < scale * norm2(drift) + hidden;
  if (!any(cold)) return {cold, cold, cold};
  const Real least = scale * min(kinetic_error(around, gas, drift), norm2(drift)) + hidden;
  cold = cold && heat < least;
  if (any(cold)) cold = cold && shared_heat(system, around, heat, cold) < least;
  if (!any(cold)) return {cold, cold, cold};
  // A field's truncation error stirs the gas, so motion counts from a tenth of the Alfven speed.
  const Real alfven2 = alfven_speed2<AnySystem, Real>(around.cell(0, 0));
  Mask<Real> shock = may_dissipate(around, constant<Real>(0.01) * alfven2);
  if constexpr (AnySystem::magnetised) shock = shock || may_reconnect<Real>(around);
  const Real trapped = trapped_energy(system, around.cell(0, 0), around.least_width());
  if (any(cold && shock)) cold = cold && !(shock && collides(around, drift, alfven2));
  return {cold && !shock, cold && shock, cold && trapped > least};
}

}  // namespace m1rad::detail

// Where the energy equation cannot resolve the gas's heat, so that the entropy gives it instead.
//
// The test reads a cell's neighbourhood, `around`:
//   around.for_each_axis(f)     calls f(d) for each evolved axis
//   around.cell(d, offset)      a Cell up to two places along that axis
//   around.width(d)             the cell's proper width
//   around.metric_change(d)     the change of g_{mu nu} across it, in its orthonormal frame
//   around.shift()              its shift, in orthonormal components
// A source may also read spacing(d), radius(), and the geometry of its face(d, 0 or 1).
#pragma once

#include "m1rad/scheme/loan.hpp"

namespace m1rad::detail {

// The second differences of p and of u, relative to their values, that mark a shock. A power law
// r^-n bends by n (dr/r)^2, so the infall of a coarse grid (dr/r = 0.1) stays below both.
inline constexpr double shock_pressure_bend = 0.03;
inline constexpr double shock_velocity_bend = 0.05;

// The share of the error that is left along an axis that the gas does not move along, as in a disc
// that only turns. Such gas has no motion there to pay for its entropy's heat.
inline constexpr double error_at_rest = 0.01;

// The least heat that the energy equation resolves. Along each axis its truncation error is a small
// part of the kinetic energy on the grid, and of |u.du| + |dg_tt| + |dg_ij u^i u^j|: the change of
// that energy, and the work of the geometric sources, which a stretched grid has in flat space too.
template <class Real, class Around>
M1RAD_HD inline Real least_resolved_heat(const Around& around, double threshold) {
  GasState<Real> gas = around.cell(0, 0).gas;
  const Vec3<Real> drift = gas.u - around.shift();
  Real error(0);
  around.for_each_axis([&](int d) {
    const Sym4<Real> dg = around.metric_change(d);
    const Real change = abs(inner(gas.u, around.cell(d, 1).gas.u - around.cell(d, -1).gas.u)) +
                        abs(dg.tt) + abs(inner(gas.u, contract(dg.ss, gas.u)));
    const Real along = square(drift[d]);
    error = error + min(change, max(along, constant<Real>(error_at_rest) * change));
  });
  return constant<Real>(threshold) * gas.rho * min(error, norm2(drift)) / (1 + norm2(gas.u));
}

// The share of |B| |dB| across a cell's neighbours that the energy equation may be off by.
inline constexpr double field_error = 0.1;

// The heat that the truncation error of the field's energy hides.
template <class Real, class Around>
M1RAD_HD inline Real heat_hidden_by_field(const Around& around, double threshold) {
  Real change2(0);
  around.for_each_axis(
      [&](int d) { change2 = change2 + norm2(around.cell(d, 1).B - around.cell(d, -1).B); });
  return constant<Real>(threshold * field_error) * sqrt(change2) * sqrt(norm2(around.cell(0, 0).B));
}

template <class Real, class Around>
M1RAD_HD inline Real least_width(const Around& around) {
  Real width(0);
  around.for_each_axis([&](int d) {
    width = select(width > Real(0), min(width, around.width(d)), around.width(d));
  });
  return width;
}

// The gas's heat, and the radiation's as far as it takes up an error in that: the gas sheds an
// excess at the rate 4 kappa J/heat, and has a cell's width to do so. A lack is made good no faster
// than kappa J, which is the limit under separate means: Compton heating does not grow as the gas
// cools. The opacity law sees no gas in the lanes that are not `wanted`.
template <class AnySystem, class Real, class Around>
M1RAD_HD inline Real shared_heat([[maybe_unused]] const AnySystem& system,
                                 [[maybe_unused]] const Around& around, const Real& heat,
                                 [[maybe_unused]] const Mask<Real>& wanted) {
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    auto cell = around.cell(0, 0);
    cell.gas.rho = select(wanted, cell.gas.rho, Real(0));
    const Real depth = least_width<Real>(around) * system.opacities_of(system, cell).absorption;
    const Real& J = cell.radiation.J;
    if constexpr (returns_means<decltype(system.medium->opacity)>)
      return heat + J * min(depth, Real(1));
    return heat + J * min(depth * (1 + 4 * J / heat), Real(1));
  } else {
    return heat;
  }
}

// Motion may be turning into heat. A shock may be near: the flow converges, and p bends within a
// cell of here, or u does here. Or a shear layer is unresolved: u bends across the axis. Smooth
// infall does neither, however cold it is. `calm` is a u.u that counts as rest.
template <class Real, class Around>
M1RAD_HD inline Mask<Real> may_dissipate(const Around& around, const Real& calm) {
  Real expansion(0);
  Mask<Real> kinked(false), sheared(false);
  around.for_each_axis([&](int d) {
    const auto at = [&](int offset) { return around.cell(d, offset).gas; };
    const auto bends = [&](int i) {
      return abs(at(i - 1).p * at(i + 1).p - square(at(i).p)) >
             constant<Real>(shock_pressure_bend) * square(at(i).p);
    };
    const Vec3<Real> bend = at(1).u + at(-1).u - 2 * at(0).u;
    const Real smooth =
        constant<Real>(shock_velocity_bend * shock_velocity_bend) * (norm2(at(0).u) + calm);
    expansion = expansion + (at(1).u[d] - at(-1).u[d]);
    kinked = kinked || bends(-1) || bends(0) || bends(1) || norm2(bend) > smooth;
    sheared = sheared || norm2(bend) - square(bend[d]) > smooth;
  });
  return sheared || (expansion < Real(0) && kinked);
}

// A field's truncation error stirs the gas, however still it is. Motion counts from a tenth of the
// Alfven speed.
template <class AnySystem, class Real>
M1RAD_HD inline Real calm_of(const AnySystem& /*system*/,
                             [[maybe_unused]] const Cell<AnySystem, Real>& cell) {
  if constexpr (AnySystem::magnetised) {
    return constant<Real>(0.01) * norm2(cell.B) / (cell.gas.rho + norm2(cell.B));
  } else {
    return Real(0);
  }
}

// A sheet of current is unresolved: B bends across the axis, as u does in a shear layer.
template <class Real, class Around>
M1RAD_HD inline Mask<Real> may_reconnect(const Around& around) {
  Vec3<Real> B = around.cell(0, 0).B;
  Mask<Real> kinked(false);
  around.for_each_axis([&](int d) {
    const Vec3<Real> bend = around.cell(d, 1).B + around.cell(d, -1).B - 2 * B;
    kinked = kinked || norm2(bend) - square(bend[d]) >
                           constant<Real>(shock_velocity_bend * shock_velocity_bend) * norm2(B);
  });
  return kinked;
}

template <class Real>
struct Coldness {
  Mask<Real> cold;
  Mask<Real> shocked;  // its heat is not resolved either, but the entropy gives only a lower bound
  Mask<Real> lit;      // by trapped radiation, whose energy is resolved
};

// Which of the `wanted` lanes are cold. Only the energy equation heats a shock or a shear layer, so
// no cell near one is. `threshold` scales the heat that counts as unresolved.
template <class Real, class AnySystem, class Around>
M1RAD_HD inline Coldness<Real> coldness(const AnySystem& system, const Around& around,
                                        double threshold, const Mask<Real>& wanted) {
  Real least = least_resolved_heat<Real>(around, threshold);
  if constexpr (AnySystem::magnetised)
    least = least + heat_hidden_by_field<Real>(around, threshold);
  const Real heat = internal_energy(system.eos, around.cell(0, 0).gas.p);
  Mask<Real> cold = wanted && heat < least;
  if (any(cold)) cold = cold && shared_heat(system, around, heat, cold) < least;
  if (!any(cold)) return {cold, cold, cold};
  Mask<Real> shock = may_dissipate(around, calm_of<AnySystem, Real>(system, around.cell(0, 0)));
  if constexpr (AnySystem::magnetised) shock = shock || may_reconnect<Real>(around);
  const Real trapped = trapped_energy(system, around.cell(0, 0), least_width<Real>(around));
  return {cold && !shock, cold && shock, cold && trapped > least};
}

}  // namespace m1rad::detail

// Newton's method for the implicit solve of the four-force, for packs and scalars.
#pragma once

#include "m1rad/source/implicit/damping.hpp"
#include "m1rad/source/implicit/jacobian.hpp"

namespace m1rad::detail {

// The step s with value + slope.s = 0 for all three, by Cramer's rule.
template <class Real>
M1RAD_HD inline Vec3<Real> newton_step(const Linear<Real>& a, const Linear<Real>& b,
                                       const Linear<Real>& c) {
  Vec3<Real> ab = cross(a.slope, b.slope);
  return (-1 / inner(c.slope, ab)) *
         (c.value * ab + cross(a.value * b.slope - b.value * a.slope, c.slope));
}

// The residual of zeta = d/(1 + d), with d = kx omega.
template <class Real>
M1RAD_HD inline Linear<Real> flux_residual(const Unknowns<Real>& x, const Linear<Real>& kx,
                                           const Linear<Real>& doppler) {
  const Real depth = kx.value * doppler.value;
  const Real scale = 1 / (1 + depth);
  Vec3<Real> slope = (-scale * scale) * (kx.value * doppler.slope + doppler.value * kx.slope);
  return {(x.zeta - x.kept * depth) * scale, {1 + slope.x, slope.y, slope.z}};
}

// p/(E + p) where the flux is limited to |F| = E. It exceeds Newton's error, so that p > 0.
inline constexpr double beam_pressure = 1e-9;

// M1 only: p - beam_pressure (E' + p), which replaces that residual where the flux is limited.
template <class Real>
M1RAD_HD inline Linear<Real> beam_residual(const TrialRadiation<Real>& rad,
                                           const RadiationSlopes<Real>& dl) {
  return {rad.p - constant<Real>(beam_pressure) / rad.per_enthalpy, dl.p};
}

// The energy residual (heat - q)/(1 + ka), with planck = a_rad T^4.
template <class Real>
M1RAD_HD inline Linear<Real> heat_residual(const Linear<Real>& heat,
                                           const Opacities<Dual<Real, 3>>& k, const Linear<Real>& J,
                                           const Linear<Real>& planck) {
  Linear<Real> ka = as_linear(k.absorption);
  Linear<Real> excess = J - planck;
  const Real scale = 1 / (1 + ka.value);
  Linear<Real> r = scale * heat - (ka.value * scale) * excess;
  return {r.value, r.slope - (scale * (r.value + excess.value)) * ka.slope};
}

// For a Coupling the divisor only sets the scale. With its slope the residual would not be
// monotonic where emission far exceeds absorption.
template <class Real>
M1RAD_HD inline Linear<Real> heat_residual(const Linear<Real>& heat,
                                           const Coupling<Dual<Real, 3>>& k, const Linear<Real>& J,
                                           const Linear<Real>& planck) {
  return (1 / (1 + k.absorption.value)) *
         (heat - as_linear(absorbed_heat(k, as_dual(J), as_dual(planck))));
}

template <class Real>
struct Correction {
  Vec3<Real> step;  // of `zeta`, `psi` and T
  Root<Real> root;  // after the step, to first order; found if the step's square is negligible
  Balance<Real> balance;
};

// One Newton step on zeta = (1 - zeta) kx omega, gained = lost, and q = whichever of those two has
// less round-off. If `beamed`, |F'| = E' replaces the first equation.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Correction<Real> correction(Closure closure, const Medium<Opacity>& medium,
                                            const OldCell<Real, Field>& given,
                                            const Unknowns<Real>& x, bool beamed) {
  const IdealGas& eos = medium.gas;
  const Real T_by_h = constant<Real>((eos.gamma - 1) / eos.gamma);
  TrialVelocity<Real> m = trial_velocity(eos, given, x);
  VelocitySlopes<Real> dm = slopes_of(given, inverse_inertia_of(eos, x), m);
  TrialRadiation<Real> rad = trial_radiation(closure, given.radiation, x, m);
  RadiationSlopes<Real> dl = slopes_of(closure, given.radiation, x, m, dm, rad);
  auto k =
      depths(medium, given,
             varied_state<Real>(given.field, {x.T, {Real(0), Real(0), T_by_h}}, m, dm, rad, dl));

  Heat<Real> heat = heat_of(eos, x, m, rad.p);
  Linear<Real> lost{heat.lost, with_own(x.zeta * (dm.K0 + rad.p * dm.W + m.W * dl.p),
                                        m.K0 + m.W * rad.p, Real(-1))};
  Linear<Real> gained{heat.gained, {-dm.C.x, -dm.C.y, constant<Real>(1 / eos.gamma) - dm.C.z}};
  const Real emission = planck_energy(given.a_rad, x.T);
  Linear<Real> planck{emission, {Real(0), Real(0), 4 * T_by_h * emission / x.T}};

  const Real E = abs(given.radiation.energy);
  const Real gas_scale = m.W * abs(given.gas.energy);
  const Mask<Real> faint = x.zeta * m.W * E + abs(x.psi) < gas_scale + x.T;
  Vec3<Real> s = newton_step(
      beamed ? beam_residual(rad, dl)
             : flux_residual(x, as_linear(k.extinction), {rad.doppler, dl.doppler}),
      gained - lost, heat_residual(select(faint, lost, gained), k, {rad.J, dl.J}, planck));

  if constexpr (has_coupling<Opacity>) s = positive_energy_fraction(inner(dl.J, s), rad.J) * s;
  Vec3<Real> step{s.x, s.y, T_by_h * s.z};
  Vec3<Real> du = s.x * dm.u_by_zeta + (s.y + s.z) * dm.u_by_inertia;
  const Real dJ = inner(dl.J, s);

  // Converged if the step is small beside T, the sound speed, E' and J. The tolerance on T includes
  // the round-off of the kinetic energy, which dominates at high Mach number.
  const Real tolerance = constant<Real>(is_single<Real> ? 2e-4 : 2e-6);
  const Real T_tolerance = min(tolerance * x.T + 16 * epsilon<Real>() * gas_scale, x.T / 2);
  Mask<Real> found = abs(step.z) <= T_tolerance && norm2(du) <= tolerance * T_tolerance &&
                     abs(dJ) <= tolerance * abs(rad.J) &&
                     abs(s.x) * E + abs(s.y) * m.W <= tolerance * (x.kept * E + abs(x.psi) * m.W) &&
                     min(k.absorption.value, k.extinction.value) >= Real(0);
  // Where E >> D, a step in psi may be small beside E but not beside the inertia.
  if constexpr (has_coupling<Opacity>)
    found = found && abs(s.y) <= 16 * tolerance * (1 + abs(x.psi));
  return {step,
          {{x.kept - step.x, x.zeta + step.x, x.psi + step.y, x.T + step.z},
           m.u + du,
           m.W + inner(dm.W, s),
           rad.p + inner(dl.p, s),
           rad.J + dJ,
           rad.doppler + inner(dl.doppler, s),
           found},
          balance_of(k, internal_energy(eos, x.T), x.T / T_by_h, emission, m.K0 * m.per_W)};
}

// Damped Newton iteration. A converged lane repeats its last step, so no result depends on other
// lanes. A lane fails after 24 steps, or four that are not finite or cut T to 1/15 or less.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Root<Real> newton_root(Closure closure, const Medium<Opacity>& medium,
                                       const OldCell<Real, Field>& given, Unknowns<Real> x,
                                       bool beamed = false) {
  constexpr int most_iterations = 24;
  constexpr int max_cold_steps = 4;
  Real cold_steps(0);
  for (int i = 1;; ++i) {
    Correction<Real> c = correction(closure, medium, given, x, beamed);
    const Mask<Real> going = !c.root.found && cold_steps < Real(max_cold_steps) && x.T > Real(0);
    if (i == most_iterations || !any(going)) return c.root;
    const Real factor = temperature_factor(c.step.z / x.T, c.balance);
    x = select(going, after_damped_step(x, c.step, factor), x);
    cold_steps = select(factor > constant<Real>(1.0 / 15), cold_steps, cold_steps + 1);
  }
}

}  // namespace m1rad::detail

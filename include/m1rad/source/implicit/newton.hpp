// Newton's method on the three equations of the exchange, for packs and scalars.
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

// taken - d/(1 + d),   d = kx doppler
template <class Real>
M1RAD_HD inline Linear<Real> flux_residual(const Unknowns<Real>& x, const Linear<Real>& kx,
                                           const Linear<Real>& doppler) {
  const Real depth = kx.value * doppler.value;
  const Real scale = 1 / (1 + depth);
  Vec3<Real> slope = (-scale * scale) * (kx.value * doppler.slope + doppler.value * kx.slope);
  return {(x.taken - x.kept * depth) * scale, {1 + slope.x, slope.y, slope.z}};
}

// The p/(E + p) of radiation that is held at |F| = E. It exceeds the error that Newton's method
// leaves, so that the result is physical.
inline constexpr double beam_pressure = 1e-9;

// p - beam_pressure (E' + p), which replaces that equation where the flux is limited. M1 only.
template <class Real>
M1RAD_HD inline Linear<Real> beam_residual(const TrialRadiation<Real>& light,
                                           const RadiationSlopes<Real>& dl) {
  return {light.p - constant<Real>(beam_pressure) / light.per_enthalpy, dl.p};
}

// (heat - absorbed heat)/(1 + ka), where a black body has the energy `planck`.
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
  Vec3<Real> step;  // of `taken`, `returned` and T
  Root<Real> root;  // after the step, to first order; found if the step's square is negligible
  Balance<Real> balance;
};

// The equations are
//   taken = kept kx doppler,   gained = lost,   heat = absorbed heat,
// where `heat` is whichever of gained and lost has less round-off. If `beamed`, |F'| = E' replaces
// the first.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Correction<Real> correction(Closure closure, const Medium<Opacity>& medium,
                                            const OldCell<Real, Field>& given,
                                            const Unknowns<Real>& x, bool beamed) {
  const IdealGas& eos = medium.gas;
  const Real T_by_h = constant<Real>((eos.gamma - 1) / eos.gamma);
  TrialVelocity<Real> m = trial_velocity(eos, given, x);
  VelocitySlopes<Real> dm = slopes_of(given, mobility_of(eos, x), m);
  TrialRadiation<Real> light = trial_radiation(closure, given.radiation, x, m);
  RadiationSlopes<Real> dl = slopes_of(closure, given.radiation, x, m, dm, light);
  auto k =
      depths(medium, given,
             varied_state<Real>(given.field, {x.T, {Real(0), Real(0), T_by_h}}, m, dm, light, dl));

  Heat<Real> heat = heat_of(eos, x, m, light.p);
  Linear<Real> lost{heat.lost, with_own(x.taken * (dm.K0 + light.p * dm.W + m.W * dl.p),
                                        m.K0 + m.W * light.p, Real(-1))};
  Linear<Real> gained{heat.gained, {-dm.C.x, -dm.C.y, constant<Real>(1 / eos.gamma) - dm.C.z}};
  const Real emission = planck_energy(given.a_rad, x.T);
  Linear<Real> planck{emission, {Real(0), Real(0), 4 * T_by_h * emission / x.T}};

  const Real E = abs(given.radiation.energy);
  const Real gas_scale = m.W * abs(given.gas.energy);
  const Mask<Real> faint = x.taken * m.W * E + abs(x.returned) < gas_scale + x.T;
  Vec3<Real> s = newton_step(
      beamed ? beam_residual(light, dl)
             : flux_residual(x, as_linear(k.extinction), {light.doppler, dl.doppler}),
      gained - lost, heat_residual(select(faint, lost, gained), k, {light.J, dl.J}, planck));

  if constexpr (has_coupling<Opacity>) s = share_that_leaves_light(inner(dl.J, s), light.J) * s;
  Vec3<Real> step{s.x, s.y, T_by_h * s.z};
  Vec3<Real> du = s.x * dm.u_by_taken + (s.y + s.z) * dm.u_by_inertia;
  const Real dJ = inner(dl.J, s);

  // The step must be small beside T, the sound speed and the radiation's energy in both frames.
  // The T of cold, fast gas is asked for no better than the round-off of its kinetic energy.
  const Real tolerance = constant<Real>(is_single<Real> ? 2e-4 : 2e-6);
  const Real T_tolerance = min(tolerance * x.T + 16 * epsilon<Real>() * gas_scale, x.T / 2);
  Mask<Real> found =
      abs(step.z) <= T_tolerance && norm2(du) <= tolerance * T_tolerance &&
      abs(dJ) <= tolerance * abs(light.J) &&
      abs(s.x) * E + abs(s.y) * m.W <= tolerance * (x.kept * E + abs(x.returned) * m.W) &&
      min(k.absorption.value, k.extinction.value) >= Real(0);
  // Where light far outweighs the gas, a step in `returned` may be small beside the light only.
  if constexpr (has_coupling<Opacity>)
    found = found && abs(s.y) <= 16 * tolerance * (1 + abs(x.returned));
  return {step,
          {{x.kept - step.x, x.taken + step.x, x.returned + step.y, x.T + step.z},
           m.u + du,
           m.W + inner(dm.W, s),
           light.p + inner(dl.p, s),
           light.J + dJ,
           light.doppler + inner(dl.doppler, s),
           found},
          balance_of(k, internal_energy(eos, x.T), x.T / T_by_h, emission, m.K0 * m.per_W)};
}

// A lane stays where its step was small and repeats that step, so no result depends on its
// neighbours. It is given up after a few steps that ask for T <= 0, as those of a cell without a
// solution do, or that are not finite.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Root<Real> newton_root(Closure closure, const Medium<Opacity>& medium,
                                       const OldCell<Real, Field>& given, Unknowns<Real> x,
                                       bool beamed = false) {
  constexpr int most_iterations = 24;
  constexpr int most_chills = 4;
  Real chills(0);
  for (int i = 1;; ++i) {
    Correction<Real> c = correction(closure, medium, given, x, beamed);
    const Mask<Real> going = !c.root.found && chills < Real(most_chills) && x.T > Real(0);
    if (i == most_iterations || !any(going)) return c.root;
    const Real factor = temperature_factor(c.step.z / x.T, c.balance);
    x = select(going, after_damped_step(x, c.step, factor), x);
    chills = select(factor > constant<Real>(1.0 / 15), chills, chills + 1);
  }
}

}  // namespace m1rad::detail

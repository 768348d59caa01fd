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

// (heat - ka excess)/(1 + ka),   excess = J - a_rad T^4
template <class Real>
M1RAD_HD inline Linear<Real> heat_residual(const Linear<Real>& heat, const Linear<Real>& ka,
                                           const Linear<Real>& excess) {
  const Real scale = 1 / (1 + ka.value);
  Linear<Real> r = scale * heat - (ka.value * scale) * excess;
  return {r.value, r.slope - (scale * (r.value + excess.value)) * ka.slope};
}

template <class Real>
struct Correction {
  Vec3<Real> step;  // of `taken`, `returned` and T
  Root<Real> root;  // after the step, to first order; found if the step's square is negligible
  Balance<Real> balance;
};

// The equations are
//   taken = kept kx doppler,   gained = lost,   heat = ka (J - a_rad T^4),
// where `heat` is whichever of gained and lost has less round-off.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Correction<Real> correction(Closure closure, const Medium<Opacity>& medium,
                                            const OldCell<Real, Field>& given,
                                            const Unknowns<Real>& x) {
  const IdealGas& eos = medium.gas;
  const Real T_by_h = constant<Real>((eos.gamma - 1) / eos.gamma);
  TrialVelocity<Real> m = trial_velocity(eos, given, x);
  VelocitySlopes<Real> dm = slopes_of(given, mobility_of(eos, x), m);
  TrialRadiation<Real> light = trial_radiation(closure, given.radiation, x, m);
  RadiationSlopes<Real> dl = slopes_of(closure, given.radiation, x, m, dm, light);
  LinearDepths<Real> k =
      linear_depths<Opacity, Real>(medium, given, {m.per_W, -square(m.per_W) * dm.W},
                                   {x.T, {Real(0), Real(0), T_by_h}}, {light.J, dl.J});
  Heat<Real> heat = heat_of(eos, x, m, light.p);
  Linear<Real> lost{heat.lost, with_own(x.taken * (dm.K0 + light.p * dm.W + m.W * dl.p),
                                        m.K0 + m.W * light.p, Real(-1))};
  Linear<Real> gained{heat.gained, {-dm.C.x, -dm.C.y, constant<Real>(1 / eos.gamma) - dm.C.z}};
  const Real emission = planck_energy(given.a_rad, x.T);
  Linear<Real> excess{light.J - emission, {dl.J.x, dl.J.y, dl.J.z - 4 * T_by_h * emission / x.T}};

  const Real E = abs(given.radiation.energy);
  const Real gas_scale = m.W * abs(given.gas.energy);
  const Mask<Real> faint = x.taken * m.W * E + abs(x.returned) < gas_scale + x.T;
  Vec3<Real> s =
      newton_step(flux_residual(x, k.extinction, {light.doppler, dl.doppler}), gained - lost,
                  heat_residual(select(faint, lost, gained), k.absorption, excess));

  Vec3<Real> step{s.x, s.y, T_by_h * s.z};
  Vec3<Real> du = s.x * dm.u_by_taken + (s.y + s.z) * dm.u_by_inertia;
  const Real dJ = inner(dl.J, s);

  // The step must be small beside T, the sound speed and the radiation's energy in both frames.
  // The T of cold, fast gas is asked for no better than the round-off of its kinetic energy.
  const Real tolerance = constant<Real>(is_single<Real> ? 2e-4 : 2e-6);
  const Real T_tolerance = min(tolerance * x.T + 16 * epsilon<Real>() * gas_scale, x.T / 2);
  const Mask<Real> found =
      abs(step.z) <= T_tolerance && norm2(du) <= tolerance * T_tolerance &&
      abs(dJ) <= tolerance * abs(light.J) &&
      abs(s.x) * E + abs(s.y) * m.W <= tolerance * (x.kept * E + abs(x.returned) * m.W) &&
      min(k.absorption.value, k.extinction.value) >= Real(0);
  const Real ka = k.absorption.value;
  const Real scale = 1 / (1 + ka);
  return {step,
          {{x.kept - step.x, x.taken + step.x, x.returned + step.y, x.T + step.z},
           m.u + du,
           m.W + inner(dm.W, s),
           light.p + inner(dl.p, s),
           light.J + dJ,
           light.doppler + inner(dl.doppler, s),
           found},
          {internal_energy(eos, x.T), ka * scale,
           k.absorption.slope.z * x.T * scale / max(T_by_h * ka, tiny<Real>()), emission,
           m.K0 * m.per_W}};
}

// A lane stays where its step was small and repeats that step, so no result depends on its
// neighbours. It is given up after a few steps that ask for T <= 0, as those of a cell without a
// solution do, or that are not finite.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Root<Real> newton_root(Closure closure, const Medium<Opacity>& medium,
                                       const OldCell<Real, Field>& given, Unknowns<Real> x) {
  constexpr int most_iterations = 24;
  constexpr int most_chills = 4;
  Real chills(0);
  for (int i = 1;; ++i) {
    Correction<Real> c = correction(closure, medium, given, x);
    const Mask<Real> going = !c.root.found && chills < Real(most_chills) && x.T > Real(0);
    if (i == most_iterations || !any(going)) return c.root;
    const Real factor = temperature_factor(c.step.z / x.T, c.balance);
    x = select(going, after_damped_step(x, c.step, factor), x);
    chills = select(factor > constant<Real>(1.0 / 15), chills, chills + 1);
  }
}

}  // namespace m1rad::detail

// Newton's method on the three equations of the exchange, for packs and scalars.
#pragma once

#include "m1rad/source/jacobian.hpp"

namespace m1rad::detail {

// The step s with value + slope.s = 0 for all three, by Cramer's rule.
template <class Real>
M1RAD_HD inline Vec3<Real> newton_step(const Linear<Real>& a, const Linear<Real>& b,
                                       const Linear<Real>& c) {
  const Vec3<Real> ab = cross(a.slope, b.slope);
  return (-1 / inner(c.slope, ab)) *
         (c.value * ab + cross(a.value * b.slope - b.value * a.slope, c.slope));
}

// mu - d/(1 + d),   d = kx g
template <class Real>
M1RAD_HD inline Linear<Real> flux_residual(const Unknowns<Real>& x, const Linear<Real>& kx,
                                           const Linear<Real>& g) {
  const Real depth = kx.value * g.value;
  const Real kept = 1 / (1 + depth);
  const Vec3<Real> slope = (-kept * kept) * (kx.value * g.slope + g.value * kx.slope);
  return {(x.mu - x.alpha * depth) * kept, {1 + slope.x, slope.y, slope.z}};
}

// (heat - ka excess)/(1 + ka),   excess = J - a_rad T^4
template <class Real>
M1RAD_HD inline Linear<Real> heat_residual(const Linear<Real>& heat, const Linear<Real>& ka,
                                           const Linear<Real>& excess) {
  const Real kept = 1 / (1 + ka.value);
  const Linear<Real> r = kept * heat - (ka.value * kept) * excess;
  return {r.value, r.slope - (kept * (r.value + excess.value)) * ka.slope};
}

template <class Real>
struct Correction {
  Vec3<Real> step;   // of mu, beta and T
  Mask<Real> small;  // what the step leaves is of the order of its square
};

// The equations are   mu = alpha kx g,   gained = lost,   and   heat = ka (J - a_rad T^4),
// where `heat` is whichever of gained and lost has less round-off.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Correction<Real> correction(Closure closure, const Medium<Opacity>& medium,
                                            const Given<Real, Field>& given,
                                            const Unknowns<Real>& x) {
  const IdealGas& eos = medium.gas;
  const Real T_by_h = constant<Real>((eos.gamma - 1) / eos.gamma);
  const Motion<Real> m = motion_of(eos, given, x);
  const MotionSlopes<Real> dm = slopes_of(given, mobility_of(eos, x), m);
  const Light<Real> light = light_of(closure, given.radiation, x, m);
  const LightSlopes<Real> dl = slopes_of(closure, given.radiation, x, m, dm, light);
  const LinearDepths<Real> k =
      linear_depths<Opacity, Real>(medium, given, {m.per_W, -square(m.per_W) * dm.W},
                                   {x.T, {Real(0), Real(0), T_by_h}}, {light.J, dl.J});
  const Heat<Real> heat = heat_of(eos, x, m, light.p);
  const Linear<Real> lost{heat.lost, with_own(x.mu * (dm.K0 + light.p * dm.W + m.W * dl.p),
                                              m.K0 + m.W * light.p, Real(-1))};
  const Linear<Real> gained{heat.gained,
                            {-dm.C.x, -dm.C.y, constant<Real>(1 / eos.gamma) - dm.C.z}};
  const Real emission = planck_energy(given.a_rad, x.T);
  const Linear<Real> excess{light.J - emission,
                            {dl.J.x, dl.J.y, dl.J.z - 4 * T_by_h * emission / x.T}};

  const Real E = abs(given.radiation.energy);
  const Real gas_scale = m.W * abs(given.gas.energy);
  const Mask<Real> faint = x.mu * m.W * E + abs(x.beta) < gas_scale + x.T;
  const Vec3<Real> s =
      newton_step(flux_residual(x, k.extinction, {light.g, dl.g}), gained - lost,
                  heat_residual(select(faint, lost, gained), k.absorption, excess));

  const Real tolerance = constant<Real>(is_single<Real> ? 2e-4 : 5e-7);
  const Real T_tolerance = tolerance * x.T + 16 * epsilon<Real>() * gas_scale;
  const Mask<Real> small =
      abs(T_by_h * s.z) <= T_tolerance &&
      norm2(s.x * dm.u_by_mu + (s.y + s.z) * dm.u_by_inertia) <= tolerance * T_tolerance &&
      abs(inner(dl.J, s)) <= tolerance * abs(light.J) &&
      abs(s.x) * E + abs(s.y) * m.W <= tolerance * (x.alpha * E + abs(x.beta) * m.W);
  return {{s.x, s.y, T_by_h * s.z},
          small && min(k.absorption.value, k.extinction.value) >= Real(0)};
}

// The step, cut short where it would leave 0 <= mu <= 1 and T > 0, or take much of the inertia.
template <class Real>
M1RAD_HD inline Vec3<Real> bounded_step(const Unknowns<Real>& x, const Vec3<Real>& step) {
  const Real most = constant<Real>(15.0 / 16);
  return {min(max(step.x, -most * x.mu), most * x.alpha), max(step.y, -most * abs(x.beta) - x.T),
          max(step.z, -most * x.T)};
}

template <class Real>
struct Root {
  Unknowns<Real> x;
  Mask<Real> found;
};

// A lane is frozen once it has converged, so no result depends on its neighbours. It is given up
// after a few steps that ask for T <= 0, as those of a cell without a solution do.
template <class Closure, class Opacity, class Real, class Field>
M1RAD_HD inline Root<Real> newton_root(Closure closure, const Medium<Opacity>& medium,
                                       const Given<Real, Field>& given, Unknowns<Real> x) {
  constexpr int most_iterations = 24;
  constexpr int most_chills = 4;
  Mask<Real> found(false);
  Mask<Real> done(false);
  Real chills(0);
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const Correction<Real> c = correction(closure, medium, given, x);
    const Vec3<Real> step = bounded_step(x, c.step);
    x = select(done, x, x + Unknowns<Real>{-step.x, step.x, step.y, step.z});
    found = found || (c.small && step.x == c.step.x && step.z == c.step.z && !done);
    chills = select(step.z == c.step.z, chills, chills + 1);
    done = done || found || chills > Real(most_chills);
  }
  return {x, found};
}

}  // namespace m1rad::detail

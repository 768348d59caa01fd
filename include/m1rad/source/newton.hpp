// Newton's method on the three equations of the exchange, for packs and scalars.
#pragma once

#include "m1rad/source/equations.hpp"

namespace m1rad::detail {

template <class Real>
using Slopes = Dual<Real, 3>;  // along mu, beta and T

// The step s with r + r' s = 0 for all three residuals, by Cramer's rule.
template <class Real>
M1RAD_HD inline Vec3<Real> newton_step(const Slopes<Real>& a, const Slopes<Real>& b,
                                       const Slopes<Real>& c) {
  const auto row = [](const Slopes<Real>& r) {
    return Vec3<Real>{r.slope[0], r.slope[1], r.slope[2]};
  };
  const Vec3<Real> bc = cross(row(b), row(c));
  return (-1 / inner(row(a), bc)) *
         (a.value * bc + cross(c.value * row(b) - b.value * row(c), -row(a)));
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
                                            const Unknowns<Real>& at) {
  using D = Slopes<Real>;
  const Unknowns<D> x{-D::variable(-at.alpha, 0), D::variable(at.mu, 0), D::variable(at.beta, 1),
                      D::variable(at.T, 2)};
  const Motion<D> m = motion_of(medium.gas, given, x);
  const Light<D> light = light_of(closure, given.radiation, x, m);
  const Opacities<D> k = depths(medium, given, m.W, x.T, light.J);
  const Heat<D> heat = heat_of(medium.gas, x, m, light.p);
  const Real W = m.W.value;
  const Real E = abs(given.radiation.energy);
  const Real gas_scale = W * abs(given.gas.energy);
  const D quieter = select(at.mu * W * E + abs(at.beta) < gas_scale + at.T, heat.lost, heat.gained);
  const D depth = k.extinction * light.g;
  const Vec3<Real> step = newton_step(
      (x.mu - x.alpha * depth) / (1 + depth), heat.gained - heat.lost,
      (quieter - k.absorption * (light.J - planck_energy(given.a_rad, x.T))) / (1 + k.absorption));

  const Real tolerance = constant<Real>(is_single<Real> ? 2e-4 : 5e-7);
  const Real T_tolerance = tolerance * at.T + 16 * epsilon<Real>() * gas_scale;
  const auto change = [&step](const D& a) {
    return a.slope[0] * step.x + a.slope[1] * step.y + a.slope[2] * step.z;
  };
  const Vec3<Real> du{change(m.u.x), change(m.u.y), change(m.u.z)};
  const Mask<Real> small =
      abs(step.z) <= T_tolerance && norm2(du) <= tolerance * T_tolerance &&
      abs(change(light.J)) <= tolerance * abs(light.J.value) &&
      min(k.absorption.value, k.extinction.value) >= Real(0) &&
      abs(step.x) * E + abs(step.y) * W <= tolerance * (at.alpha * E + abs(at.beta) * W);
  return {step, small};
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

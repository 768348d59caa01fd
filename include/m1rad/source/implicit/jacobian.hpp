// The derivatives of the new state in equations.hpp. A gradient is a Vec3 along mu, beta and the
// specific enthalpy h. The velocity depends on the last two only through h + beta.
#pragma once

#include "m1rad/source/implicit/equations.hpp"

namespace m1rad::detail {

// A gradient, plus multiples of those of mu and beta.
template <class Real>
M1RAD_HD inline Vec3<Real> with_own(const Vec3<Real>& gradient, const Real& mu, const Real& beta) {
  return {gradient.x + mu, gradient.y + beta, gradient.z};
}

template <class Real>
struct VelocitySlopes {
  Vec3<Real> u_by_mu, u_by_inertia;
  Vec3<Real> W, K0, C;
};

// The momentum equation changes by F d mu - u d(h + beta). Then, with v = u/W,
//   dW = v.du,   dK0 = E dW - F.du,   dC = (tau + 1) dW - S.du,
// where the field's own part of tau and S is left out.
template <class Real, class Field>
M1RAD_HD inline VelocitySlopes<Real> slopes_of(const OldCell<Real, Field>& given,
                                               const Real& mobility, const TrialVelocity<Real>& m) {
  const auto response = [&](const Vec3<Real>& push) {
    return velocity_change(given.field, mobility, m.u, m.per_W, push);
  };
  Vec3<Real> by_mu = response(given.radiation.momentum);
  Vec3<Real> by_inertia = -response(m.u);
  const auto along = [&](const Vec3<Real>& a) {
    return Vec3<Real>{inner(a, by_mu), inner(a, by_inertia), inner(a, by_inertia)};
  };
  FourMomentum<Real> gas = without_field_row(given.gas, given.field, m.u, m.W);
  Vec3<Real> dW = m.per_W * along(m.u);
  return {by_mu, by_inertia, dW, given.radiation.energy * dW - along(given.radiation.momentum),
          (gas.energy + 1) * dW - along(gas.momentum)};
}

template <class Real>
struct RadiationSlopes {
  Vec3<Real> p, J, g;
};

// M1, from w^2 - F'.F' = 4 p w, where w = alpha (E + p) + beta W and F' = alpha F + beta u; and
// from w g = alpha (K0 + W p) + beta and J = w g^2 - p.
template <class Real>
M1RAD_HD inline RadiationSlopes<Real> slopes_of(M1 /*closure*/, const FourMomentum<Real>& old,
                                                const Unknowns<Real>& x,
                                                const TrialVelocity<Real>& m,
                                                const VelocitySlopes<Real>& d,
                                                const TrialRadiation<Real>& light) {
  const Real& p = light.p;
  const Real M = m.K0 + m.W * p;
  const Real wg = x.alpha * M + x.beta;
  const Real w = x.alpha * (old.energy + p) + x.beta * m.W;
  const Real by_mu = x.alpha * norm2(old.momentum) + x.beta * inner(m.u, old.momentum) -
                     (w - 2 * p) * (old.energy + p);
  Vec3<Real> dp =
      light.compliance * with_own((x.beta * x.alpha) * d.K0 - (x.beta * (1 + x.mu) * p) * d.W,
                                  by_mu, wg - 2 * p * m.W);
  Vec3<Real> dwg = with_own(x.alpha * (d.K0 + p * d.W + m.W * dp), -M, Real(1));
  Vec3<Real> dw = with_own(x.alpha * dp + x.beta * d.W, -(old.energy + p), m.W);
  Vec3<Real> w_dg = dwg - light.g * dw;
  return {dp, light.g * (dwg + w_dg) - dp, light.per_enthalpy * w_dg};
}

// Eddington, from the quotient for p.
template <class Real>
M1RAD_HD inline RadiationSlopes<Real> slopes_of(Eddington /*closure*/,
                                                const FourMomentum<Real>& old,
                                                const Unknowns<Real>& x,
                                                const TrialVelocity<Real>& m,
                                                const VelocitySlopes<Real>& d,
                                                const TrialRadiation<Real>& light) {
  const Real by_W = x.beta + 2 * x.alpha * m.K0 - 4 * light.p * m.W * (1 + x.mu);
  const Real by_mu = old.energy - 2 * m.W * m.K0 - light.p * (2 * square(m.W) - 1);
  Vec3<Real> dp = light.compliance * with_own(by_W * d.W + (2 * x.alpha * m.W) * d.K0, by_mu, m.W);
  return {dp, Real(3) * dp, -square(m.per_W) * d.W};
}

// A value with its gradient.
template <class Real>
struct Linear {
  using real_type = Real;
  Real value;
  Vec3<Real> slope;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.value...), f(s.slope...);
  }
};

template <class Real>
struct LinearDepths {
  Linear<Real> absorption, extinction;
};

// (ka, kx) and their gradients: the law is called with dual numbers.
template <class Opacity, class Real, class Field>
M1RAD_HD inline LinearDepths<Real> linear_depths(const Medium<Opacity>& medium,
                                                 const OldCell<Real, Field>& given,
                                                 const Linear<Real>& per_W, const Linear<Real>& T,
                                                 const Linear<Real>& J) {
  using D = Dual<Real, 3>;
  const auto dual = [](const Linear<Real>& a) {
    D result(a.value);
    result.slope[0] = a.slope.x, result.slope[1] = a.slope.y, result.slope[2] = a.slope.z;
    return result;
  };
  const auto linear = [](const D& a) {
    return Linear<Real>{a.value, {a.slope[0], a.slope[1], a.slope[2]}};
  };
  Opacities<D> k = depths(medium, given, dual(per_W), dual(T), dual(J));
  return {linear(k.absorption), linear(k.extinction)};
}

}  // namespace m1rad::detail

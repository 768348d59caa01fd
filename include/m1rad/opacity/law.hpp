// What an opacity law is: a value with one function, generic in the real type,
//   template <class Real> Opacities<Real> operator()(const Conditions<Real>& at) const;
// or a generic lambda. Real may be a pack or a dual number: call sqrt, pow, exp, log, min, max and
// select without a namespace, after `using namespace m1rad::math`.
#pragma once

#include "m1rad/core/dual.hpp"
#include "m1rad/gas/ideal_gas.hpp"

namespace m1rad {

namespace math {
using detail::abs, detail::exp, detail::log, detail::pow, detail::sqrt;
using detail::acos, detail::atan, detail::cos, detail::sin, detail::tanh;
using detail::max, detail::min, detail::select;
}  // namespace math

// What a law sees, in code units: T = p/rho, and T_rad = (Ehat/a_rad)^(1/4).
template <class Real>
struct Conditions {
  Real rho, T, T_rad;
};

// What it returns, per unit length in the fluid frame. The four-force there is
//   Ghat = (absorption (Ehat - a_rad T^4), extinction Fhat).
template <class Real>
struct Opacities {
  using real_type = Real;
  Real absorption;  // the Planck mean: the paper's kappa
  Real extinction;  // the flux mean, with scattering: the paper's chi

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.absorption...), f(s.extinction...);
  }
};

// Gas and radiation do not interact.
struct Transparent {
  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& /*at*/) const {
    return {Real(0), Real(0)};
  }
};

// The matter that radiation meets. In equilibrium Ehat = a_rad T^4.
template <class Opacity>
struct Medium {
  IdealGas gas;
  double a_rad = 1;
  Opacity opacity;
};

namespace detail {

// What an opacity law sees of gas at (rho, T) in radiation of comoving energy J.
template <class Opacity, class Real>
M1RAD_HD inline Conditions<Real> conditions_of(const Medium<Opacity>& medium, const Real& rho,
                                               const Real& T, const Real& J) {
  return {rho, T, sqrt(sqrt(J)) * constant<Real>(1 / sqrt(sqrt(medium.a_rad)))};
}

// The opacities there.
template <class Opacity, class Real>
M1RAD_HD inline Opacities<Real> opacities(const Medium<Opacity>& medium, const Real& rho,
                                          const Real& T, const Real& J) {
  return medium.opacity(conditions_of(medium, rho, T, J));
}

}  // namespace detail
}  // namespace m1rad

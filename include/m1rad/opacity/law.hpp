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
using detail::acos, detail::atan, detail::cos, detail::sin, detail::tan;
using detail::asinh, detail::cosh, detail::sinh, detail::tanh;
using detail::max, detail::min, detail::select;
}  // namespace math

// What a law sees, in code units: T = p/rho, and T_rad = (Ehat/a_rad)^(1/4).
template <class Real>
struct Conditions {
  Real rho, T, T_rad;
};

inline constexpr int most_tracers = 8;

// What else is in the cell. A law that needs it takes it as a second argument.
template <class Real>
struct Surroundings {
  using real_type = Real;
  Real tracers[most_tracers];  // in the order of Setup::tracers, and then zeros
  Real b2;                     // the square of the magnetic field in the fluid frame
  Real T_colour;               // the radiation's colour temperature: T_rad, without photon number

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    M1RAD_UNROLL
    for (int i = 0; i < most_tracers; ++i) f(s.tracers[i]...);
    f(s.b2...), f(s.T_colour...);
  }
};

// What it returns, per unit length in the fluid frame. The four-force there is
//   Ghat = (absorption (Ehat - a_rad T^4), extinction Fhat).
template <class Real>
struct Opacities {
  Real absorption;  // the Planck mean: the paper's kappa
  Real extinction;  // the flux mean, with scattering: the paper's chi
  M1RAD_RECORD(absorption, extinction)
};

// Gas and radiation do not interact.
struct Transparent {
  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& /*at*/) const {
    return {Real(0), Real(0)};
  }
};

// The equation of state, the radiation constant and the opacity. In LTE, Ehat = a_rad T^4.
template <class Opacity>
struct Medium {
  IdealGas gas;
  double a_rad = 1;
  Opacity opacity;
};

namespace detail {

template <class Law>
inline constexpr bool reads_surroundings = std::conjunction_v<
    std::negation<std::is_invocable<const Law&, const Conditions<double>&>>,
    std::is_invocable<const Law&, const Conditions<double>&, const Surroundings<double>&>>;

// What a law of either kind gives.
template <class Law, class Real>
M1RAD_HD inline auto evaluated(const Law& law, const Conditions<Real>& at,
                               const Surroundings<Real>& around) {
  if constexpr (reads_surroundings<Law>) {
    return law(at, around);
  } else {
    return law(at);
  }
}

// What an opacity law sees of gas at (rho, T) in radiation of comoving energy J.
template <class Opacity, class Real>
M1RAD_HD inline Conditions<Real> conditions_of(const Medium<Opacity>& medium, const Real& rho,
                                               const Real& T, const Real& J) {
  return {rho, T, sqrt(sqrt(J)) * constant<Real>(1 / sqrt(sqrt(medium.a_rad)))};
}

template <class Opacity, class Real>
M1RAD_HD inline Opacities<Real> opacities(const Medium<Opacity>& medium, const Real& rho,
                                          const Real& T, const Real& J) {
  return medium.opacity(conditions_of(medium, rho, T, J));
}

}  // namespace detail
}  // namespace m1rad

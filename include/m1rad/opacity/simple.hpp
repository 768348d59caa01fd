// Opacity laws that are given in code units. Extinction is absorption plus scattering.
#pragma once

#include "m1rad/opacity/sum.hpp"

namespace m1rad {

// kappa = absorption, kappa_es = scattering
struct OpacityPerLength {
  double absorption = 0, scattering = 0;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& /*at*/) const {
    return {detail::constant<Real>(absorption), detail::constant<Real>(absorption + scattering)};
  }
};

// kappa = absorption rho, kappa_es = scattering rho
struct OpacityPerMass {
  double absorption = 0, scattering = 0;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return at.rho * OpacityPerLength{absorption, scattering}(at);
  }
};

// Absorption per length: kappa = kappa0 (rho/rho0)^n_rho (T/T0)^n_T
struct PowerLawOpacity {
  double kappa0 = 0, n_rho = 0, n_T = 0, rho0 = 1, T0 = 1;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::exp;
    const Real kappa = detail::constant<Real>(kappa0) *
                       exp(log_of_power(at.rho, rho0, n_rho) + log_of_power(at.T, T0, n_T));
    return {kappa, kappa};
  }

 private:
  // ln (x/x0)^n. Adding logarithms keeps each power from overflowing on its own.
  template <class Real>
  M1RAD_HD static Real log_of_power(const Real& x, double x0, double n) {
    using detail::log;
    if (n == 0) return Real(0);
    return detail::constant<Real>(n) * log(x * detail::constant<Real>(1 / x0));
  }
};

}  // namespace m1rad

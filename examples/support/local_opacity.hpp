// Power laws tangent to an opacity at one state, to reproduce a cell's solve outside its run.
#pragma once

#include "m1rad/opacity/law.hpp"

namespace m1rad::detail {

// value (rho/rho0)^n_rho (T/T0)^n_T (T_rad/T_rad0)^n_rad. In a pack, each lane has its own.
template <class Real>
struct LocalPower {
  Real value, n_rho, n_T, n_rad;
  M1RAD_RECORD(value, n_rho, n_T, n_rad)
};

// Scattering is extinction less absorption, and may be negative.
template <class Real>
struct LocalOpacity {
  LocalPower<Real> absorption, scattering;
  Real rho0, T0, T_rad0;

  template <class Number>
  M1RAD_HD Opacities<Number> operator()(const Conditions<Number>& at) const {
    const Number kappa = power(absorption, at);
    return {kappa, max(kappa + power(scattering, at), Number(0))};
  }

  M1RAD_RECORD(absorption, scattering, rho0, T0, T_rad0)

 private:
  template <class Number>
  M1RAD_HD Number power(const LocalPower<Real>& law, const Conditions<Number>& at) const {
    const Real zero(0);
    if (all(law.n_rho == zero && law.n_T == zero && law.n_rad == zero)) return Number(law.value);
    Number ln =
        Number(law.n_rho) * log(at.rho / Number(rho0)) + Number(law.n_T) * log(at.T / Number(T0));
    if (any(law.n_rad != zero)) ln = ln + Number(law.n_rad) * log(at.T_rad / Number(T_rad0));
    return Number(law.value) * exp(ln);
  }
};

}  // namespace m1rad::detail

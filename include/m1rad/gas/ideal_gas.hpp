// The ideal gas: its stress-energy tensor, conserved variables and sound speed.
#pragma once

#include "m1rad/core/boost.hpp"
#include "m1rad/core/state.hpp"

namespace m1rad {

// p = (gamma - 1) u, with 1 < gamma <= 2.
struct IdealGas {
  double gamma = 5.0 / 3;
};

namespace detail {

// u = p / (gamma - 1)
template <class Real>
M1RAD_HD inline Real internal_energy(const IdealGas& eos, const Real& p) {
  return constant<Real>(1 / (eos.gamma - 1)) * p;
}

// w = rho + u + p
template <class Real>
M1RAD_HD inline Real enthalpy_density(const IdealGas& eos, const GasState<Real>& gas) {
  return gas.rho + gas.p + internal_energy(eos, gas.p);
}

// D = rho W,  S = w W u,  tau = w W^2 - p - D = e + u.u (e + p + D/(W+1)),  e = p/(gamma-1).
// The last form of tau loses no digits in cold, slow gas.
template <class Real>
M1RAD_HD inline GasConserved<Real> conserved(const IdealGas& eos, const GasState<Real>& gas,
                                             const Real& W) {
  const Real mass = gas.rho * W;
  const Real heat = internal_energy(eos, gas.p);
  return {mass, heat + norm2(gas.u) * (heat + gas.p + mass / (W + 1)),
          (enthalpy_density(eos, gas) * W) * gas.u};
}

// T^{mu nu} = w u^mu u^nu + p g^{mu nu}    (Sadowski et al. 2013, eq. 3)
template <class Real>
M1RAD_HD inline Stress<Real> stress(const IdealGas& eos, const GasState<Real>& gas, const Real& W) {
  const Real w = enthalpy_density(eos, gas);
  return {{w * W * W - gas.p, (w * W) * gas.u}, w * gas.u, gas.u, gas.p};
}

// A squared signal speed, c^2 = stiffness / (stiffness + slack). A field or radiation adds to both.
template <class Real>
struct Stiffness {
  Real stiffness, slack;
};

// c_s^2 = gamma p / w    (eq. 43)
template <class Real>
M1RAD_HD inline Stiffness<Real> stiffness_of(const IdealGas& eos, const GasState<Real>& gas) {
  const Real stiffness = constant<Real>(eos.gamma) * gas.p;
  return {stiffness, enthalpy_density(eos, gas) - stiffness};
}

}  // namespace detail
}  // namespace m1rad

// The floors on density, pressure and radiation, and the ceiling on the Lorentz factor.
#pragma once

#include "m1rad/scheme/radiation_part.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

template <class Real>
struct Floors {
  using real_type = Real;
  Real rho, p, J;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.rho...), f(s.p...), f(s.J...);
  }
};

// Scales the gas's velocity in some lanes. The radiation stays as the normal observer sees it.
template <class Closure, class Real>
M1RAD_HD M1RAD_NOINLINE void slow_down(const Mask<Real>& fast, const Real& factor,
                                       Exchanged<Real>& state) {
  Vec3<Real>& u = state.gas.u;
  u = select(fast, factor * u, u);
  if constexpr (is_radiative<Closure>) {
    state.comoving =
        select(fast, comoving(Closure{}, state.radiation, u, lorentz_factor(u)), state.comoving);
  }
}

// Raises the gas to its floors and slows it to the ceiling. Returns the lanes that it changed.
template <class Closure, class Real>
M1RAD_HD inline Mask<Real> apply_gas_floors(const IdealGas& eos, const Floors<Real>& least,
                                            double lorentz_ceiling, Exchanged<Real>& state) {
  GasState<Real>& gas = state.gas;
  const Real most_u2 = constant<Real>(square(lorentz_ceiling) - 1);
  const Real u2 = norm2(gas.u);
  const Mask<Real> fast = u2 > most_u2;
  const Mask<Real> changed = gas.rho < least.rho || gas.p < least.p || fast;
  if (!any(changed)) return changed;
  if (any(fast)) slow_down<Closure, Real>(fast, sqrt(most_u2 / u2), state);
  gas.rho = max(gas.rho, least.rho);
  gas.p = max(gas.p, least.p);
  state.gas_conserved =
      select(changed, conserved(eos, gas, lorentz_factor(gas.u)), state.gas_conserved);
  return changed;
}

// The same for gas and radiation.
template <class Closure, class Real>
M1RAD_HD inline Mask<Real> apply_floors(const IdealGas& eos, const Floors<Real>& least,
                                        double lorentz_ceiling, Exchanged<Real>& state) {
  const Mask<Real> gas = apply_gas_floors<Closure>(eos, least, lorentz_ceiling, state);
  if constexpr (is_radiative<Closure>) {
    const Mask<Real> dark = state.comoving.J < least.J;
    if (!any(dark)) return gas;
    const Vec3<Real>& u = state.gas.u;
    state.comoving.J = max(state.comoving.J, least.J);
    state.radiation =
        select(dark, stress(Closure{}, state.comoving, u, lorentz_factor(u)).row, state.radiation);
    return gas || dark;
  } else {
    return gas;
  }
}

}  // namespace m1rad::detail

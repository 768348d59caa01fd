// The floors on density, pressure and radiation, and the ceilings on the Lorentz factor and the
// field.
#pragma once

#include "m1rad/scheme/field/ceilings.hpp"
#include "m1rad/scheme/radiation_part.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

template <class Real>
struct Floors {
  Real rho, p, J;
  M1RAD_RECORD(rho, p, J)
};

// The floors that a cell's field implies.
template <class Real>
M1RAD_HD inline Floors<Real> floors_under(const FieldCeilings& most, const Real& b2,
                                          const Floors<Real>& least) {
  const auto per = [](double ceiling) {
    return constant<Real>(ceiling < DBL_MAX ? 1 / ceiling : 0);
  };
  return {max(least.rho, per(most.b2_over_rho) * b2), max(least.p, per(most.b2_over_p) * b2),
          least.J};
}

// The radiation's fluid-frame moments, after the gas's velocity has changed in some lanes. It stays
// as the normal observer sees it.
template <class Closure, class Real>
M1RAD_HD M1RAD_NOINLINE void reframe_radiation(const Mask<Real>& lanes, Exchanged<Real>& state) {
  const Vec3<Real>& u = state.gas.u;
  state.comoving =
      select(lanes, comoving(Closure{}, state.radiation, u, lorentz_factor(u)), state.comoving);
}

template <class Closure, class Real>
M1RAD_HD inline void set_velocity(const Mask<Real>& lanes, const Vec3<Real>& u,
                                  Exchanged<Real>& state) {
  state.gas.u = select(lanes, u, state.gas.u);
  if constexpr (is_radiative<Closure>) reframe_radiation<Closure, Real>(lanes, state);
}

// Slows the gas to the ceiling and raises it to its floors. Returns the lanes that it changed.
template <class Closure, class Real, class Field>
M1RAD_HD inline Mask<Real> apply_gas_floors(const IdealGas& eos, Floors<Real> least,
                                            double lorentz_ceiling, Exchanged<Real>& state,
                                            const Field& B, const FieldCeilings& most) {
  constexpr bool magnetised = !std::is_same_v<Field, NoField>;
  GasState<Real>& gas = state.gas;
  const Real most_u2 = constant<Real>(square(lorentz_ceiling) - 1);
  const Mask<Real> fast = norm2(gas.u) > most_u2;
  if (any(fast)) set_velocity<Closure, Real>(fast, sqrt(most_u2 / norm2(gas.u)) * gas.u, state);
  if constexpr (magnetised) least = floors_under(most, comoving_field2(B, gas.u), least);
  const Mask<Real> changed = gas.rho < least.rho || gas.p < least.p || fast;
  if (!any(changed)) return changed;
  const Real w = enthalpy_density(eos, gas);
  gas.rho = max(gas.rho, least.rho);
  gas.p = max(gas.p, least.p);
  if constexpr (magnetised) {
    const Mask<Real> loaded = changed && inner(gas.u, B) != Real(0);
    if (any(loaded))
      set_velocity<Closure, Real>(loaded, loaded_velocity(gas.u, B, w / enthalpy_density(eos, gas)),
                                  state);
  }
  state.gas_conserved =
      select(changed, conserved(eos, gas, lorentz_factor(gas.u), B), state.gas_conserved);
  return changed;
}

// The same for gas and radiation.
template <class Closure, class Real, class Field = NoField>
M1RAD_HD inline Mask<Real> apply_floors(const IdealGas& eos, const Floors<Real>& least,
                                        double lorentz_ceiling, Exchanged<Real>& state,
                                        const Field& B = {}, const FieldCeilings& most = {}) {
  const Mask<Real> gas = apply_gas_floors<Closure>(eos, least, lorentz_ceiling, state, B, most);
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

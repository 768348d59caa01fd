// The new state of a cell, from a root of the equations.
#pragma once

#include "m1rad/opacity/range.hpp"
#include "m1rad/source/newton.hpp"

namespace m1rad::detail {

// a + b, which is a bit for bit if b is zero, even if a is -0.
template <class T>
M1RAD_HD inline T plus(const T& a, const T& b) {
  if constexpr (is_record<T>) {
    return map_members([](const auto& x, const auto& y) { return plus(x, y); }, a, b);
  } else {
    return a - (T(0) - b);
  }
}

// Total four-momentum is conserved by giving one partner what the other loses. The exchange is
//   dt G = mu (E + p, F) - beta (W, u),
// unless its round-off would swamp the gas, which then follows from u and T. Radiation that is
// mostly replaced follows from the same formula with alpha. H = alpha g (K - p u).
template <class Closure, class Opacity, class Real, class InputField, class Field>
M1RAD_HD inline Attempt<Real> new_state(Closure closure, const Medium<Opacity>& medium,
                                        const ExchangeInput<Real, InputField>& in,
                                        const Given<Real, Field>& given, const Root<Real>& root) {
  const Unknowns<Real>& x = root.x;
  const Motion<Real> m = motion_of(medium.gas, given, x);
  const Light<Real> light = light_of(closure, given.radiation, x, m);
  const Real D = given.mass;
  const FourMomentum<Real> old_gas{in.gas.energy, in.gas.momentum};
  const FourMomentum<Real> returned{D * (x.beta * m.W - x.mu * light.p), (D * x.beta) * m.u};
  const FourMomentum<Real> by_force = x.mu * in.radiation - returned;
  const FourMomentum<Real> own_gas = D * gas_row(medium.gas, given.field, x.T, m.u, m.W);
  const FourMomentum<Real> own_radiation = x.alpha * in.radiation + returned;

  const Mask<Real> gas_leads =
      own_gas.energy <
      min(own_radiation.energy, x.mu * abs(in.radiation.energy) + abs(returned.energy));
  const FourMomentum<Real> handed = select(gas_leads, own_gas - old_gas, by_force);
  const FourMomentum<Real> gas = select(gas_leads, own_gas, plus(old_gas, handed));
  const FourMomentum<Real> radiation =
      select(!gas_leads && x.alpha < x.mu, own_radiation, plus(in.radiation, -handed));

  const Vec3<Real> K = boosted(given.radiation, -m.u, m.W).momentum;
  const Real rho = D * m.per_W;
  const Exchanged<Real> state{{rho, rho * x.T, m.u},
                              {D * light.J, (x.alpha * light.g / light.J) * (K - light.p * m.u)},
                              {D, gas.energy, gas.momentum},
                              radiation,
                              handed};
  const Mask<Real> solved = root.found && is_physical(closure, radiation) &&
                            light.J > least_energy<Real>() && 4 * D * light.p > -radiation.energy &&
                            D > Real(0) && in.dt >= Real(0);
  return {state, solved,
          outside_table(medium.opacity, conditions_of(medium, rho, x.T, D * light.J))};
}

}  // namespace m1rad::detail

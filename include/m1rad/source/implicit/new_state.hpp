// The new state of a cell, from a root of the equations.
#pragma once

#include "m1rad/opacity/range.hpp"
#include "m1rad/source/implicit/newton.hpp"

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
//   dt G = taken (E + p, F) - returned (W, u),
// unless its round-off would swamp the gas, which then follows from u and T. Radiation that is
// mostly replaced follows from the same formula with `kept`. H = kept doppler (K - p u).
template <class Closure, class Opacity, class Real, class InputField, class Field>
M1RAD_HD inline Attempt<Real> new_state(Closure closure, const Medium<Opacity>& medium,
                                        const ExchangeInput<Real, InputField>& in,
                                        const OldCell<Real, Field>& given, const Root<Real>& root) {
  const Unknowns<Real>& x = root.x;
  const Real D = given.mass;
  FourMomentum<Real> old_gas{in.gas.energy, in.gas.momentum};
  FourMomentum<Real> back{D * (x.returned * root.W - x.taken * root.p), (D * x.returned) * root.u};
  FourMomentum<Real> handed = x.taken * in.radiation - back;
  FourMomentum<Real> gas = plus(old_gas, handed);
  FourMomentum<Real> radiation =
      select(x.kept < x.taken, x.kept * in.radiation + back, plus(in.radiation, -handed));
  const Mask<Real> swamped =
      gas.energy < min(radiation.energy, x.taken * abs(in.radiation.energy) + abs(back.energy));
  if (!is_pinned<Field> && any(swamped)) {
    FourMomentum<Real> own = D * gas_row(medium.gas, given.field, x.T, root.u, root.W);
    gas = select(swamped, own, gas);
    handed = select(swamped, own - old_gas, handed);
    radiation = select(swamped, in.radiation - handed, radiation);
  }

  Vec3<Real> K = boosted(given.radiation, -root.u, root.W).momentum;
  const Real rho = D / root.W;
  const Mask<Real> solved = root.found && is_physical(closure, radiation) &&
                            root.J > least_energy<Real>() && 4 * D * root.p > -radiation.energy &&
                            D > Real(0) && in.dt >= Real(0);
  return {{{rho, rho * x.T, root.u},
           {D * root.J, (x.kept * root.doppler / root.J) * (K - root.p * root.u)},
           {D, gas.energy, gas.momentum},
           radiation,
           handed},
          solved,
          outside_table(medium.opacity, conditions_of(medium, rho, x.T, D * root.J))};
}

}  // namespace m1rad::detail

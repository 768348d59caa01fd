// The conserved and primitive variables at a root of the implicit solve.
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

// The gas gains and the radiation loses (Sadowski et al. 2013, eq. 56)
//   G dt = zeta (E + p, F) - psi (W, u).
// Where its round-off would swamp the gas, (tau', S') follow from u and T instead. For zeta > 1/2,
// (E', F') uses 1 - zeta. H = (1 - zeta) omega (K - p u), with (K0, K) the boosted (E, F).
template <class Closure, class Opacity, class Real, class InputField, class Field>
M1RAD_HD inline Attempt<Real> new_state(Closure closure, const Medium<Opacity>& medium,
                                        const ExchangeInput<Real, InputField>& in,
                                        const OldCell<Real, Field>& given, const Root<Real>& root) {
  const Unknowns<Real>& x = root.x;
  const Real D = given.mass;
  FourMomentum<Real> old_gas{in.gas.energy, in.gas.momentum};
  FourMomentum<Real> back{D * (x.psi * root.W - x.zeta * root.p), (D * x.psi) * root.u};
  FourMomentum<Real> G_dt = x.zeta * in.radiation - back;
  FourMomentum<Real> gas = plus(old_gas, G_dt);
  FourMomentum<Real> radiation =
      select(x.kept < x.zeta, x.kept * in.radiation + back, plus(in.radiation, -G_dt));
  const Mask<Real> swamped =
      gas.energy < min(radiation.energy, x.zeta * abs(in.radiation.energy) + abs(back.energy));
  if (!has_fixed_velocity<Field> && any(swamped)) {
    FourMomentum<Real> own = D * gas_row(medium.gas, given.field, x.T, root.u, root.W);
    gas = select(swamped, own, gas);
    G_dt = select(swamped, own - old_gas, G_dt);
    radiation = select(swamped, in.radiation - G_dt, radiation);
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
           G_dt},
          solved,
          outside_table(medium.opacity, conditions_of(medium, rho, x.T, D * root.J))};
}

}  // namespace m1rad::detail

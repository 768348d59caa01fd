// Primitive recovery of gas and radiation without a four-force.
#pragma once

#include "m1rad/gas/inversion.hpp"
#include "m1rad/source/implicit/estimate.hpp"
#include "m1rad/source/implicit/new_state.hpp"

namespace m1rad::detail {

template <class Closure, class Real>
M1RAD_HD inline Attempt<Real> recovered(Closure closure, const IdealGas& eos,
                                        const ExchangeInput<Real, NoField>& in) {
  GasInversion<Real> inversion = inverted(eos, in.gas, in.guess);
  const Vec3<Real>& u = inversion.gas.u;
  Comoving<Real> rad = comoving(closure, in.radiation, u, lorentz_factor(u));
  return {
      {inversion.gas, rad, in.gas, in.radiation, filled<FourMomentum<Real>>(Real(0))},
      inversion.solved && is_physical(closure, in.radiation) && rad.J > Real(0) && in.dt >= Real(0),
      Mask<Real>(false)};
}

// With a field, it is the implicit solve at zero opacity, where zeta = psi = 0.
template <class Closure, class Real, class Field>
M1RAD_HD inline Attempt<Real> recovered(Closure closure, const IdealGas& eos,
                                        const ExchangeInput<Real, Field>& in) {
  const Medium<Transparent> medium{eos, 1, {}};
  auto given = old_cell_of(medium, in);
  const Real zero(0);
  const Real hottest = constant<Real>(eos.gamma - 1) * given.gas.energy;
  const Real T = in.guess.p / in.guess.rho;
  Unknowns<Real> start{Real(1), zero, zero, select(T > zero && T < hottest, T, hottest)};
  return new_state(closure, medium, in, given, newton_root(closure, medium, given, start));
}

}  // namespace m1rad::detail

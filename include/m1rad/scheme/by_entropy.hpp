// The gas's heat from its advected entropy (Sadowski et al. 2013, section 3.5).
#pragma once

#include "m1rad/gas/entropy.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The gas that has the input's mass and momentum, and this conserved entropy.
template <class Real>
M1RAD_HD inline GasInversion<Real> gas_by_entropy(const IdealGas& eos,
                                                  const ExchangeInput<Real>& input,
                                                  const Real& entropy) {
  return inverted_by_entropy(eos, input.gas, entropy, input.guess.p / input.guess.rho);
}

// The energy of that gas, or the input's own if the entropy gave none.
template <class Real>
M1RAD_HD inline Real energy_of(const IdealGas& eos, const GasInversion<Real>& found,
                               const GasConserved<Real>& U) {
  return select(found.solved, conserved(eos, found.gas, U.mass / found.gas.rho).energy, U.energy);
}

// Cold gas as its entropy has it, and the energy that transport has left it short of by that
// measure. It is negative where the energy equation has made heat that the entropy has not.
template <class Real>
struct Lack {
  Real energy;
  Vec3<Real> u;
};

template <class Conserveds, class Real>
M1RAD_HD inline Lack<Real> lack_of(const IdealGas& eos, const Mask<Real>& cold, const Conserveds& U,
                                   const GasState<Real>& guess) {
  GasInversion<Real> found =
      inverted_by_entropy(eos, U.gas, select(cold, U.entropy, Real(0)), guess.p / guess.rho);
  return {energy_of(eos, found, U.gas) - U.gas.energy, select(found.solved, found.gas.u, guess.u)};
}

// The shares of the trapped radiation, and of D v.v, that may go to the gas's heat in one stage.
// They keep the change small, so that it is linear; a truncation error is far smaller.
inline constexpr double most_of_light = 1.0 / 16;
inline constexpr double most_of_motion = 0.05;

template <class Real>
M1RAD_HD inline Real within(const Real& x, const Real& most) {
  return min(max(x, -most), most);
}

// Takes an energy from the radiation of the `lit` lanes. Returns the part that is still owed.
template <class Real>
M1RAD_HD inline Real pay_with_light(const Real& energy, const Mask<Real>& lit,
                                    FourMomentum<Real>& radiation) {
  const Real most = constant<Real>(most_of_light) * max(radiation.energy, Real(0));
  const Real paid = select(lit, within(energy, most), Real(0));
  radiation.energy = radiation.energy - paid;
  return energy - paid;
}

// Takes an energy from the motion of gas of velocity v, and leaves its heat as it is to second
// order. The energy at infinity changes by drift.dS, where the drift is v - shift/lapse; S changes
// along the `free` part of that, whose momentum is not conserved. Returns the lanes that still owe
// some.
template <class Real>
M1RAD_HD inline Mask<Real> pay_with_motion(const Real& energy, const Vec3<Real>& v,
                                           const Vec3<Real>& free, GasConserved<Real>& U) {
  const Real wanted = energy / max(norm2(free), tiny<Real>());
  const Real most = constant<Real>(most_of_motion) * U.mass;
  Vec3<Real> push = -within(wanted, most) * free;
  const Real work = inner(v, push);
  U.energy = U.energy + (work + (norm2(push) - work * work) / (2 * (U.mass + U.energy)));
  U.momentum = U.momentum + push;
  return abs(wanted) > most;
}

// The conserved entropy that the input's mass would have on the adiabat of its guess.
template <class Real>
M1RAD_HD inline Real entropy_on_old_adiabat(const IdealGas& eos, const ExchangeInput<Real>& input) {
  return entropy_density(eos, input.guess.p) * input.gas.mass / input.guess.rho;
}

}  // namespace m1rad::detail

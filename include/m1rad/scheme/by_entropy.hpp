// The gas's heat from its advected entropy (Sadowski et al. 2013, section 3.5).
#pragma once

#include "m1rad/gas/magnetised_inversion.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The gas that has the input's mass and momentum, and this conserved entropy.
template <class Real, class Field>
M1RAD_HD inline GasInversion<Real> gas_by_entropy(const IdealGas& eos,
                                                  const ExchangeInput<Real, Field>& input,
                                                  const Real& entropy) {
  return inverted_by_entropy(eos, input.gas, entropy, input.guess, input.B);
}

// The energy of that gas, or the input's own if the entropy gave none.
template <class Real, class Field>
M1RAD_HD inline Real energy_of(const IdealGas& eos, const GasInversion<Real>& found,
                               const GasConserved<Real>& U, const Field& B) {
  return select(found.solved, conserved(eos, found.gas, lorentz_factor(found.gas.u), B).energy,
                U.energy);
}

// Cold gas as its entropy has it, and the energy that transport has left it short of by that
// measure. It is negative where the energy equation has made heat that the entropy has not.
template <class Real>
struct Lack {
  Real energy;
  GasState<Real> gas;
};

template <class Conserveds, class Real, class Field = NoField>
M1RAD_HD inline Lack<Real> lack_of(const IdealGas& eos, const Mask<Real>& cold, const Conserveds& U,
                                   const GasState<Real>& guess, const Field& B = {}) {
  GasConserved<Real> gas = less_static_field(U.gas, B);
  GasInversion<Real> found =
      inverted_by_entropy(eos, gas, select(cold, U.entropy, Real(0)), guess, B);
  return {energy_of(eos, found, gas, B) - gas.energy, select(found.solved, found.gas, guess)};
}

// A lower bound on the conserved entropy near a shock, for a cell that was `old` at the start of
// the step. What the flux brings is none: it spreads the hot side's entropy into gas whose kinetic
// energy may be far larger.
template <class Primitives, class Conserveds>
M1RAD_HD inline auto least_entropy(const Primitives& old, const Conserveds& U) {
  return min(U.entropy, old.entropy * U.gas.mass / old.gas.rho);
}

// The share of a cell's energy that a truncation error may take near a shock.
inline constexpr double most_near_shock = 0.03;

// What is made good there. Heat beyond the entropy's is the shock's own, and a larger lack is left
// to first-order fluxes, which conserve.
template <class Real>
M1RAD_HD inline Real lack_near_shock(const Real& lack, const GasConserved<Real>& U) {
  return select(lack > Real(0) && lack < constant<Real>(most_near_shock) * U.energy, lack, Real(0));
}

// The part of such a lack that a cell can carry into the next step, and still have it made good.
template <class Real>
M1RAD_HD inline Real bearable_debt(const Real& lack, const GasConserved<Real>& U) {
  return min(max(lack, Real(0)), constant<Real>(most_near_shock / 2) * U.energy);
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

// Whether a motion has more energy than the field. If not, it is the field's to steer, and to take
// from it would raise noise.
template <class Real, class Field>
M1RAD_HD inline Mask<Real> outruns_field([[maybe_unused]] const GasConserved<Real>& U,
                                         [[maybe_unused]] const Vec3<Real>& motion,
                                         [[maybe_unused]] const Field& B) {
  if constexpr (std::is_same_v<Field, NoField>) {
    return Mask<Real>(true);
  } else {
    return U.mass * norm2(motion) > norm2(B);
  }
}

// push.dv, for the change dv that a small change of S makes in cold gas of velocity v.
template <class Real>
M1RAD_HD inline Real yield_to(const Vec3<Real>& push, const Vec3<Real>& v,
                              const GasConserved<Real>& U, NoField /*B*/) {
  return (norm2(push) - square(inner(v, push))) / (U.mass + U.energy);
}

// With a field, dS = z (dv + W^2 (v.dv) v) + B x (dv x B) for z = D W.
template <class Real>
M1RAD_HD inline Real yield_to(const Vec3<Real>& push, const Vec3<Real>& v,
                              const GasConserved<Real>& U, const Vec3<Real>& B) {
  const Real z = U.mass / sqrt(1 - norm2(v));
  const Real scale = 1 / (z + norm2(B));
  const auto form = [&](const Vec3<Real>& a, const Vec3<Real>& b) {
    return scale * (z * inner(a, b) + inner(a, B) * inner(b, B));
  };
  return (form(push, push) - square(form(v, push)) / (1 - norm2(v) + form(v, v))) / z;
}

// Takes an energy from the motion of gas of velocity v, and leaves its heat as it is to second
// order. The energy at infinity changes by drift.dS, where the drift is v - shift/lapse; S changes
// along the `free` part of that, whose momentum is not conserved. Returns the lanes that still owe
// some.
template <class Real, class Field = NoField>
M1RAD_HD inline Mask<Real> pay_with_motion(const Real& energy, const Vec3<Real>& v,
                                           const Vec3<Real>& free, GasConserved<Real>& U,
                                           const Field& B = {}) {
  const Real wanted = energy / max(norm2(free), tiny<Real>());
  const Real most = constant<Real>(most_of_motion) * U.mass;
  Vec3<Real> push = -within(wanted, most) * free;
  U.energy = U.energy + (inner(v, push) + yield_to(push, v, U, B) / 2);
  U.momentum = U.momentum + push;
  return abs(wanted) > most;
}

// The share of its entropy's heat that an earlier stage's exchange must leave to cold gas.
inline constexpr double least_heat_left = 1.0 / 16;

// What the light must give back for that. A stage carries on more than the one before has found, so
// after quick cooling it may take more heat than there is. Before that `carried` four-momentum, the
// gas has an `excess` of energy over the state that its entropy gives.
template <class Real, class Field>
M1RAD_HD inline Real overdrawn_heat(const IdealGas& eos, const GasState<Real>& gas,
                                    const Vec3<Real>& v, const Real& excess,
                                    const FourMomentum<Real>& carried, const GasConserved<Real>& U,
                                    const Field& B) {
  const Real taken =
      inner(v, carried.momentum) + yield_to(carried.momentum, v, U, B) / 2 - carried.energy;
  const Real spare = constant<Real>(1 - least_heat_left) * internal_energy(eos, gas.p);
  return max(taken - spare - max(excess, Real(0)), Real(0));
}

// The conserved entropy that the input's mass would have on the adiabat of its guess.
template <class Real, class Field>
M1RAD_HD inline Real entropy_on_old_adiabat(const IdealGas& eos,
                                            const ExchangeInput<Real, Field>& input) {
  return entropy_density(eos, input.guess.p) * input.gas.mass / input.guess.rho;
}

}  // namespace m1rad::detail

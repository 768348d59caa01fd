// The energy that the advected entropy implies (Sadowski et al. 2013, section 3.5), and where the
// difference to the conserved energy is taken from.
#pragma once

#include "m1rad/gas/entropy.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// The tau of the gas that the entropy gave, or U's own if it gave none.
template <class Real, class Field>
M1RAD_HD inline Real energy_of(const IdealGas& eos, const GasInversion<Real>& found,
                               const GasConserved<Real>& U, const Field& B) {
  return select(found.solved, conserved(eos, found.gas, lorentz_factor(found.gas.u), B).energy,
                U.energy);
}

// The gas of (D, S, s), and its deficit tau(D, S, s) - tau. That is negative where the energy
// equation has made spurious heat.
template <class Real>
struct Deficit {
  Real energy;
  GasState<Real> gas;
};

template <class Conserveds, class Real, class Field = NoField>
M1RAD_HD inline Deficit<Real> energy_deficit(const IdealGas& eos, const Mask<Real>& cold,
                                             const Conserveds& U, const GasState<Real>& guess,
                                             const Field& B = {}) {
  GasConserved<Real> gas = less_static_field(U.gas, B);
  GasInversion<Real> found =
      inverted_by_entropy(eos, gas, select(cold, U.entropy, Real(0)), guess, B);
  return {energy_of(eos, found, gas, B) - gas.energy, select(found.solved, found.gas, guess)};
}

// A lower bound on the conserved entropy near a shock: min(s, D s_old/rho_old). The flux of s is
// none, since it spreads the hot side's entropy into gas whose kinetic energy may be far larger.
template <class Primitives, class Conserveds>
M1RAD_HD inline auto least_entropy(const Primitives& old, const Conserveds& U) {
  return min(U.entropy, old.entropy * U.gas.mass / old.gas.rho);
}

// The share of tau that a truncation error may be near a shock.
inline constexpr double most_near_shock = 0.03;

// The deficit that is filled there. A surplus is the shock's own heat, and a larger deficit is left
// to FOFC, which conserves.
template <class Real>
M1RAD_HD inline Real deficit_near_shock(const Real& deficit, const GasConserved<Real>& U) {
  return select(deficit > Real(0) && deficit < constant<Real>(most_near_shock) * U.energy, deficit,
                Real(0));
}

// The part of such a deficit that the next step could still fill.
template <class Real>
M1RAD_HD inline Real deferrable_deficit(const Real& deficit, const GasConserved<Real>& U) {
  return min(max(deficit, Real(0)), constant<Real>(most_near_shock / 2) * U.energy);
}

// The shares of E, and of D v.v, that the switch may take in one stage. They keep the change
// linear; a truncation error is far smaller.
inline constexpr double radiation_share = 1.0 / 16;
inline constexpr double kinetic_share = 0.05;

template <class Real>
M1RAD_HD inline Real within(const Real& x, const Real& most) {
  return min(max(x, -most), most);
}

// E <- E - energy in the `opaque` lanes, up to its share. Returns the rest.
template <class Real>
M1RAD_HD inline Real take_from_radiation(const Real& energy, const Mask<Real>& opaque,
                                         FourMomentum<Real>& radiation) {
  const Real most = constant<Real>(radiation_share) * max(radiation.energy, Real(0));
  const Real taken = select(opaque, within(energy, most), Real(0));
  radiation.energy = radiation.energy - taken;
  return energy - taken;
}

// D v.v > B.B. If not, the field steers the motion, and to take from that would raise noise.
template <class Real, class Field>
M1RAD_HD inline Mask<Real> exceeds_field_energy(const GasConserved<Real>& U,
                                                const Vec3<Real>& motion, const Field& B) {
  if constexpr (is_record<Field>) return U.mass * norm2(motion) > norm2(B);
  return Mask<Real>(true);
}

// dS.dv, for the change dv that a small change of S makes in cold gas of velocity v:
//   dS = z (dv + W^2 (v.dv) v) + B x (dv x B),   z = D W.
template <class Real>
M1RAD_HD inline Real velocity_response(const Vec3<Real>& dS, const Vec3<Real>& v,
                                       const GasConserved<Real>& U, const Vec3<Real>& B) {
  const Real z = U.mass / sqrt(1 - norm2(v));
  const Real scale = 1 / (z + norm2(B));
  const auto form = [&](const Vec3<Real>& a, const Vec3<Real>& b) {
    return scale * (z * inner(a, b) + inner(a, B) * inner(b, B));
  };
  return (form(dS, dS) - square(form(v, dS)) / (1 - norm2(v) + form(v, v))) / z;
}

// Takes an energy at infinity from the motion of gas of velocity v, at constant entropy to second
// order: dS = -energy w/(w.w), dtau = v.dS + dS.dv/2. Here w is the part of v - shift/lapse along
// which the momentum has a geometric source. Returns the lanes in which that exceeds its share.
template <class Real, class Field = NoField>
M1RAD_HD inline Mask<Real> take_from_motion(const Real& energy, const Vec3<Real>& v,
                                            const Vec3<Real>& w, GasConserved<Real>& U,
                                            const Field& B = {}) {
  const Real wanted = energy / max(norm2(w), tiny<Real>());
  const Real most = constant<Real>(kinetic_share) * U.mass;
  Vec3<Real> dS = -within(wanted, most) * w;
  U.energy = U.energy + (inner(v, dS) + velocity_response(dS, v, U, vector_of<Real>(B)) / 2);
  U.momentum = U.momentum + dS;
  return abs(wanted) > most;
}

// The share of the entropy's internal energy that an earlier stage's four-force must leave.
inline constexpr double least_heat_left = 1.0 / 16;

// What the radiation must return for that. A stage carries on more than the one before has found,
// so after fast cooling the `carried` four-momentum may exceed the internal energy. Without it the
// gas has an `excess` of energy over the state that its entropy gives.
template <class Real>
M1RAD_HD inline Real excess_cooling(const IdealGas& eos, const GasState<Real>& gas,
                                    const Vec3<Real>& v, const Real& excess,
                                    const FourMomentum<Real>& carried, const GasConserved<Real>& U,
                                    const Vec3<Real>& B) {
  const Real taken = inner(v, carried.momentum) + velocity_response(carried.momentum, v, U, B) / 2 -
                     carried.energy;
  const Real spare = constant<Real>(1 - least_heat_left) * internal_energy(eos, gas.p);
  return max(taken - spare - max(excess, Real(0)), Real(0));
}

}  // namespace m1rad::detail

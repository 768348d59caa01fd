// The terms of the implicit solve's three equations, which source/implicit.hpp states and
// docs/exchange.md derives. All are per unit of D.
//
// Local records are not const here or in the rest of the fast path: GCC 12 keeps a const one in
// memory, and copies it by halves of a pack.
#pragma once

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/m1.hpp"
#include "m1rad/opacity/surrounded.hpp"
#include "m1rad/source/implicit/gas_side.hpp"

namespace m1rad::detail {

// The least E/D whose square keeps its digits: 1e-146 in a double, 3e-16 in a float.
template <class Real>
M1RAD_HD inline Real least_energy() {
  return constant<Real>(is_single<Real> ? 3.2e-16 : 1.1e-146);
}

// The state before the four-force acts, per unit of D.
template <class Real, class Field>
struct OldCell {
  Real mass;
  FourMomentum<Real> gas, radiation;
  Real a_rad, dt;
  Field field;
};

template <class Opacity, class Real, class Field>
M1RAD_HD inline auto old_cell_of(const Medium<Opacity>& medium,
                                 const ExchangeInput<Real, Field>& in) {
  const Real per_mass = 1 / in.gas.mass;
  const auto field = magnetisation(in.B, per_mass);
  return OldCell<Real, std::remove_const_t<decltype(field)>>{
      in.gas.mass,
      per_mass * FourMomentum<Real>{in.gas.energy, in.gas.momentum},
      per_mass * in.radiation,
      per_mass * constant<Real>(medium.a_rad),
      in.dt,
      field};
}

// zeta and psi, in G dt = zeta (E + p, F) - psi (W, u), and the new temperature.
// kept = 1 - zeta is stored too, since either may be tiny.
template <class Real>
struct Unknowns {
  Real kept, zeta, psi, T;
  M1RAD_RECORD(kept, zeta, psi, T)
};

// A trial four-velocity, and the old energies projected on it: K0 of the radiation, C of the gas.
template <class Real>
struct TrialVelocity {
  Vec3<Real> u;
  Real W, per_W, K0, C;
};

// K0 = W E - u.F,   C = W tau - u.S + u.u/(W+1) + e.e/(2W),   e = u x B.
template <class Real, class Field>
M1RAD_HD inline TrialVelocity<Real> trial_at(const OldCell<Real, Field>& given,
                                             const Vec3<Real>& u) {
  const Real W = lorentz_factor(u);
  const Real per_W = W * (1 / (1 + norm2(u)));  // the division need not wait for the root
  Real C = W * given.gas.energy - inner(u, given.gas.momentum) + norm2(u) / (W + 1);
  if constexpr (has_fixed_velocity<Field>) C = given.gas.energy;
  if constexpr (is_magnetised<Field>)
    C = C + given.field.sigma * norm2(cross(u, given.field.direction)) * per_W / 2;
  return {u, W, per_W, W * given.radiation.energy - inner(u, given.radiation.momentum), C};
}

// 1/(h + psi), with the specific enthalpy h = 1 + gamma T/(gamma-1).
template <class Real>
M1RAD_HD inline Real inverse_inertia_of(const IdealGas& eos, const Unknowns<Real>& x) {
  return 1 / (1 + x.psi + constant<Real>(eos.gamma / (eos.gamma - 1)) * x.T);
}

// The momentum equation, solved for u:   (h + psi) u + B x (u x B)/W = S + zeta F.
template <class Real, class Field>
M1RAD_HD inline TrialVelocity<Real> trial_velocity(const IdealGas& eos,
                                                   const OldCell<Real, Field>& given,
                                                   const Unknowns<Real>& x) {
  return trial_at(given, velocity_of(given.field, inverse_inertia_of(eos, x),
                                     given.gas.momentum + x.zeta * given.radiation.momentum));
}

// The new radiation: its pressure p, its comoving energy J, and the Doppler factor omega.
template <class Real>
struct TrialRadiation {
  Real p, J, doppler;
  Real compliance, per_enthalpy;  // for the Jacobian: 1 over the slope of p's equation; 1/(E' + p)
};

// M1: p is the larger root of the quadratic (E' + p)^2 - F'.F' = 4 p (E' + p), and
// doppler = W - u.v_R. Past |F'| = E' the formulas continue smoothly to p < 0.
template <class Real>
M1RAD_HD inline TrialRadiation<Real> trial_radiation(M1 /*closure*/, const FourMomentum<Real>& old,
                                                     const Unknowns<Real>& x,
                                                     const TrialVelocity<Real>& m) {
  const Real interval = square(old.energy) - norm2(old.momentum);
  const Real energy = x.kept * old.energy + x.psi * m.W;
  const Real K0_kept = x.kept * m.K0;
  const Real N = (square(x.kept) * interval + square(x.psi)) + (2 * x.psi) * K0_kept;
  const Real b = energy * (1 + x.zeta);
  const Real root = sqrt(square(b) + (x.kept * (3 + x.zeta)) * N);
  const Real p = N / (b + root);
  const Real per_enthalpy = (b + root) / (energy * (b + root) + x.kept * N);
  const Real projected = K0_kept + x.psi + (x.kept * m.W) * p;
  const Real doppler = projected * per_enthalpy;
  return {p, projected * doppler - p, doppler, 1 / root, per_enthalpy};
}

// Eddington: doppler = 1/W, and
//   p = J/3 = (W psi + kept (2 W K0 - E)) / (2 W^2 (1 + zeta) + kept).
template <class Real>
M1RAD_HD inline TrialRadiation<Real> trial_radiation(Eddington /*closure*/,
                                                     const FourMomentum<Real>& old,
                                                     const Unknowns<Real>& x,
                                                     const TrialVelocity<Real>& m) {
  const Real compliance = 1 / (2 * square(m.W) * (1 + x.zeta) + x.kept);
  const Real p = compliance * (m.W * x.psi + x.kept * (2 * m.W * m.K0 - old.energy));
  return {p, 3 * p, m.per_W, compliance, Real(0)};
}

// All that the new state is built from.
template <class Real>
struct Root {
  Unknowns<Real> x;
  Vec3<Real> u;
  Real W, p, J, doppler;
  Mask<Real> found;
};

// What the opacities of a trial state depend on, per unit of D.
template <class Number>
struct TrialState {
  Number per_W, T, J, b2, doppler;
};

// The Opacities (ka, kx) there, or the Coupling of a law that has one, times dt.
template <class Opacity, class Number, class Real, class Field>
M1RAD_HD inline auto depths(const Medium<Opacity>& medium, const OldCell<Real, Field>& given,
                            const TrialState<Number>& x) {
  const Number J = x.J * given.mass;
  Conditions<Number> at = conditions_of(medium, x.per_W * given.mass, x.T, J);
  const auto times_dt = [&given](const Number& k) { return k * given.dt; };
  if constexpr (has_coupling<Opacity>) {
    return map_members(
        times_dt, medium.opacity.coupling(OpacityTrial<Number>{at, J, x.b2 * given.mass, x.doppler},
                                          medium.a_rad, given.dt));
  } else {
    return map_members(times_dt, medium.opacity(at));
  }
}

// q = Ghat^t dt, the comoving heating of the gas, with planck = a_rad T^4.
template <class Number>
M1RAD_HD inline Number absorbed_heat(const Opacities<Number>& k, const Number& J,
                                     const Number& planck) {
  return k.absorption * (J - planck);
}

template <class Number>
M1RAD_HD inline Number absorbed_heat(const Coupling<Number>& k, const Number& J,
                                     const Number& planck) {
  return (k.absorption - k.recoil) * J - k.emission * planck;
}

template <class Number>
M1RAD_HD inline Coupling<Number> coupling_of(const Opacities<Number>& k) {
  return {k.absorption, k.extinction, k.absorption, Number(0)};
}

template <class Number>
M1RAD_HD inline Coupling<Number> coupling_of(const Coupling<Number>& k) {
  return k;
}

// a_rad T^4, in an order that stays within the range of a float.
template <class Real>
M1RAD_HD inline Real planck_energy(const Real& a_rad, const Real& T) {
  const Real T2 = square(T);
  return (T2 * a_rad) * T2;
}

// The energy equations are q = lost and q = gained.
template <class Real>
struct Heat {
  Real lost;    // by the radiation: zeta (K0 + W p) - psi
  Real gained;  // by the gas: T/(gamma-1) - C
};

template <class Real>
M1RAD_HD inline Heat<Real> heat_of(const IdealGas& eos, const Unknowns<Real>& x,
                                   const TrialVelocity<Real>& m, const Real& p) {
  return {x.zeta * (m.K0 + m.W * p) - x.psi, internal_energy(eos, x.T) - m.C};
}

}  // namespace m1rad::detail

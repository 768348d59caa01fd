// A host's variables in the normal observer's frame, where the kernels work, and back. This file
// alone knows the host's conventions and its factor sqrt(-g).
#pragma once

#include "m1rad/flux/radiation.hpp"
#include "m1rad/host/geometry.hpp"
#include "m1rad/host/variables.hpp"
#include "m1rad/scheme/faces/states.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

// w (T^t_t, T^t_i) from (E, F), or on a Slice sqrt(gamma) (E, F_i). With `mass`, both energies
// leave the rest mass out.
template <class Real>
M1RAD_HD inline FourMomentum<Real> host_row(const host::Geometry<Real>& at,
                                            const FourMomentum<Real>& row,
                                            const Real& mass = Real(0)) {
  const FourMomentum<Real> lowered = covariant(at.frame, row, mass);
  return {at.volume * (at.sliced ? row.energy : -lowered.energy), at.volume * lowered.momentum};
}

// The inverse of `host_row`.
template <class Real>
M1RAD_HD inline FourMomentum<Real> normal_row(const host::Geometry<Real>& at,
                                              const FourMomentum<Real>& row,
                                              const Real& mass = Real(0)) {
  const FourMomentum<Real> lowered =
      (1 / at.volume) * FourMomentum<Real>{-row.energy, row.momentum};
  const FourMomentum<Real> normal = from_covariant(at.frame, lowered, mass);
  return {at.sliced ? -lowered.energy : normal.energy, normal.momentum};
}

// What a conserved mass adds to the host's energy variable.
template <class Real>
M1RAD_HD inline Real rest_energy(host::Conventions conventions, const host::Geometry<Real>& at,
                                 const Real& mass) {
  if (conventions.energy == host::Energy::without_rest_mass) return Real(0);
  return at.sliced ? mass : -mass;
}

// (D, tau, S), with all of the field's energy, from the host's conserved mass and row.
template <class Real>
M1RAD_HD inline GasConserved<Real> normal_conserved(host::Conventions conventions,
                                                    const host::Geometry<Real>& at,
                                                    const Real& mass,
                                                    const FourMomentum<Real>& row) {
  const Real D = mass / at.volume;
  const FourMomentum<Real> gas =
      normal_row(at, {row.energy - rest_energy(conventions, at, mass), row.momentum}, D);
  return {D, gas.energy, gas.momentum};
}

// The normal observer's field is alpha *F^{it}.
template <class Real>
M1RAD_HD inline Vec3<Real> normal_field(const host::Geometry<Real>& at,
                                        const Vec3<Real>& conserved) {
  return (1 / at.volume) * orthonormal(at.frame, conserved);
}

// The host's thermal variable, over the pressure.
template <class Real>
M1RAD_HD inline Real thermal_per_pressure(host::Conventions conventions, const IdealGas& eos) {
  return conventions.thermal == host::Thermal::pressure ? Real(1) : internal_energy(eos, Real(1));
}

template <class Real>
M1RAD_HD inline GasState<Real> normal_gas(host::Conventions conventions, const IdealGas& eos,
                                          const Frame<Real>& frame, const host::Gas<Real>& gas) {
  return {gas.rho, gas.thermal / thermal_per_pressure<Real>(conventions, eos),
          orthonormal(frame, gas.u)};
}

template <class Real>
M1RAD_HD inline host::Gas<Real> host_gas(host::Conventions conventions, const IdealGas& eos,
                                         const Frame<Real>& frame, const GasState<Real>& gas) {
  return {gas.rho, gas.p * thermal_per_pressure<Real>(conventions, eos),
          contravariant(frame, gas.u)};
}

// x, floored at a tiny positive value, since reconstruction may undershoot.
template <class Real>
M1RAD_HD inline Real kept_positive(const Real& x) {
  return select(x > Real(0), x, tiny<Real>() / epsilon<Real>());
}

// A reconstructed state, between cells whose energies are `own` and `other`.
template <class Real>
M1RAD_HD inline host::Primitives<Real> bounded(host::Primitives<Real> face, const Real& own,
                                               const Real& other) {
  face.radiation.E = kept_between(face.radiation.E, own, other);
  return face;
}

// (E, F) from any values of the primitives: a flux beyond the closure's bound is cut to it.
template <class Closure, class Real>
M1RAD_HD inline FourMomentum<Real> normal_radiation(Closure closure, const Frame<Real>& frame,
                                                    const host::Moments<Real>& radiation) {
  const Real E = kept_positive(radiation.E);
  return {E, E * realizable(closure, orthonormal(frame, radiation.f))};
}

template <class Real>
M1RAD_HD inline host::Moments<Real> host_radiation(const Frame<Real>& frame,
                                                   const FourMomentum<Real>& row) {
  return {row.energy, contravariant(frame, (1 / row.energy) * row.momentum)};
}

// The input of the implicit solve, whose tau excludes B^2/2.
template <class Real>
M1RAD_HD inline ExchangeInput<Real, Vec3<Real>> exchange_input(
    host::Conventions conventions, const IdealGas& eos, const host::Geometry<Real>& at,
    const host::Conserved<Real>& U, const host::Gas<Real>& guess, const Real& dt) {
  const Vec3<Real> B = normal_field(at, U.B);
  return {less_static_field(normal_conserved(conventions, at, U.mass, U.gas), B),
          normal_row(at, U.radiation), normal_gas(conventions, eos, at.frame, guess),
          at.frame.lapse * dt, B};
}

// The host's variables after the implicit solve. They are updated by differences, so G = 0 changes
// no bit. Radiation with E' < |E|/2 is converted directly, to avoid cancellation.
template <class Real>
M1RAD_HD inline host::Exchange<Real> host_exchange(host::Conventions conventions,
                                                   const IdealGas& eos,
                                                   const host::Geometry<Real>& at,
                                                   const host::Conserved<Real>& U,
                                                   const ExchangeInput<Real, Vec3<Real>>& before,
                                                   const Exchanged<Real>& after, Status status) {
  const GasConserved<Real> gain = after.gas_conserved - before.gas;
  const FourMomentum<Real> radiation = select(
      2 * after.radiation.energy < abs(before.radiation.energy), host_row(at, after.radiation),
      U.radiation + host_row(at, after.radiation - before.radiation));
  return {
      {U.mass, U.gas + host_row(at, {gain.energy, gain.momentum}), U.B, radiation},
      {host_gas(conventions, eos, at.frame, after.gas), host_radiation(at.frame, after.radiation)},
      host_row(at, after.G_dt),
      status};
}

}  // namespace m1rad::detail

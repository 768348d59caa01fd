// The entropy equation, for gas whose heat is lost in the truncation error of its kinetic energy.
// In place of the paper's rho log(p/rho^gamma) we carry s = p^(1/gamma). Smooth flow conserves
// either, but s needs no unit of pressure and mixes across a contact at constant pressure.
#pragma once

#include "m1rad/gas/magnetised_inversion.hpp"

namespace m1rad::detail {

// s = p^(1/gamma), which obeys (s u^mu);mu = 0.
template <class Real>
M1RAD_HD inline Real entropy_density(const IdealGas& eos, const Real& p) {
  return exp(constant<Real>(1 / eos.gamma) * log(p));
}

// The Lorentz factor of gas with the specific enthalpy h and the momentum r per unit of D, and
// `give` = -d ln W / d ln h. Without a field u = r/h, and that is v.v.
template <class Real>
struct Coasting {
  Real W, give;
};

template <class Real>
M1RAD_HD inline Coasting<Real> coasting(NoField /*field*/, const Real& h, const Vec3<Real>& r) {
  const Real inertia2 = h * h + norm2(r);
  return {sqrt(inertia2) / h, norm2(r) / inertia2};
}

template <class Real>
M1RAD_HD inline Coasting<Real> coasting(const Magnetisation<Real>& field, const Real& h,
                                        const Vec3<Real>& r) {
  Vec3<Real> u = velocity_of(field, 1 / h, r);
  const Real W = lorentz_factor(u);
  const Real free = norm2(u) - norm2(cross(u, field.direction)) * field.sigma / (h * W + field.sigma);
  return {W, free / (1 + free)};
}

// The gas state from D, S and the conserved entropy s W, without the energy. A trial specific
// enthalpy h gives u, p = s^gamma, and so an enthalpy h' of its own. Newton's method on
// h' = h has dh'/dh = c_s^2 give < 1. Cold gas, with any fair `guess` of p/rho, takes one step.
template <class Real, class Field = NoField>
M1RAD_HD inline GasInversion<Real> inverted_by_entropy(const IdealGas& eos,
                                                       const GasConserved<Real>& U,
                                                       const Real& entropy, const Real& guess, const Field& B = {}) {
  constexpr int most_iterations = 60;
  const Mask<Real> valid = U.mass > Real(0) && entropy > Real(0);
  const Real gamma = constant<Real>(eos.gamma);
  const Real capacity = 1 + internal_energy(eos, Real(1));
  const Real per_mass = 1 / U.mass;
  const auto field = magnetisation(B, per_mass);
  Real h = 1 + capacity * guess;
  Real T = guess;
  Mask<Real> done = !valid;
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const auto [W, give] = coasting(field, h, per_mass * U.momentum);
    const Real trial = exp(gamma * log(entropy / W)) * W * per_mass;
    const Real own = 1 + capacity * trial;
    const Real change = own * (own - h) / (h * (own - gamma * trial * give));  // of ln h
    T = select(done, T, trial * (1 + (gamma - 1) * give * change));
    h = select(done, h, max(h * min(max(1 + change, constant<Real>(0.125)), Real(8)), Real(1)));
    done = done || square(change) * max(give, 1024 * sqrt(epsilon<Real>())) <= 4096 * epsilon<Real>();
  }
  Vec3<Real> u = velocity_of(field, 1 / (1 + capacity * T), per_mass * U.momentum);
  const Real rho = U.mass / lorentz_factor(u);
  return {{rho, rho * T, u}, valid && done && rho * T > Real(0)};
}

}  // namespace m1rad::detail

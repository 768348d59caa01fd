// The flux of gas, entropy and radiation through one face, in the normal observer's frame.
#pragma once

#include "m1rad/flux/radiation.hpp"
#include "m1rad/solver/variables.hpp"

namespace m1rad::detail {

// A reconstructed state, made physical: densities keep half of the lesser neighbour's, at least.
template <class Closure, class Real>
Primitive<Closure, Real> kept_physical(Primitive<Closure, Real> P,
                                       const Primitive<Closure, Real>& a,
                                       const Primitive<Closure, Real>& b) {
  const auto keep = [](Real& q, const Real& qa, const Real& qb) { q = max(q, min(qa, qb) / 2); };
  keep(P.gas.rho, a.gas.rho, b.gas.rho);
  keep(P.gas.p, a.gas.p, b.gas.p);
  keep(P.entropy, a.entropy, b.entropy);
  if constexpr (is_radiative<Closure>) {
    keep(P.radiation.J, a.radiation.J, b.radiation.J);
    P.radiation.f = realizable(Closure{}, P.radiation.f);
  }
  return P;
}

// The state at the face between cell(0) and cell(1), from the side of cell(0).
template <class Closure, class Real, class Recon, class CellAt>
Primitive<Closure, Real> reconstructed(const Recon& recon, const CellAt& cell) {
  const auto P = [&cell](int i) { return cell(i).state; };
  if constexpr (Recon::reach == 1) {
    return kept_physical<Closure, Real>(map_members(recon, P(-1), P(0), P(1)), P(0), P(1));
  } else {
    return kept_physical<Closure, Real>(map_members(recon, P(-2), P(-1), P(0), P(1), P(2)), P(0),
                                        P(1));
  }
}

// One side of a face.
template <class Closure, class Real>
struct Side {
  Side(const Primitive<Closure, Real>& state, const Vec3<Real>& n)
      : P(state), W(lorentz_factor(P.gas.u)), vn(inner(P.gas.u, n) / W) {
    if constexpr (is_radiative<Closure>) R = stress(Closure{}, P.radiation, P.gas.u, W);
  }

  // This side's share of the flux of gas and entropy, and then of radiation.
  Conserved<Closure, Real> flux(const IdealGas& eos, const Vec3<Real>& n, const Share<Real>& gas,
                                const Share<Real>& light) const {
    Conserved<Closure, Real> F{shared_flux(gas, conserved(eos, P.gas, W), P.gas.p, vn, n),
                               (gas.flux * vn + gas.state) * (P.entropy * W),
                               {}};
    if constexpr (is_radiative<Closure>) F.radiation = shared_flux(light, R, n);
    return F;
  }

  [[nodiscard]] RadiationSide<Real> radiation(const IdealGas& eos) const {
    return {R, P.radiation, P.gas.u, W, vn, enthalpy_density(eos, P.gas)};
  }

  Primitive<Closure, Real> P;
  Real W, vn;
  Stress<Real> R{};
};

template <class Closure, class Real>
struct FaceFlux {
  Conserved<Closure, Real> flux;
  Real speed;  // of the fastest signal relative to the face, whatever the opacity
};

// The flux between the states `left` and `right`, at the face between cell(0) and cell(1), whose
// centres are a proper distance `width` apart. Gas and radiation have their own signal speeds; at
// an opaque face the gas's include the stiffness of the trapped radiation.
template <class Flux, class Closure, class Real, class CellAt>
FaceFlux<Closure, Real> face_flux(const IdealGas& eos, const Primitive<Closure, Real>& left,
                                  const Primitive<Closure, Real>& right, const CellAt& cell,
                                  const Face<Real>& face, const Real& width) {
  const typename FluxTraits<Flux>::Riemann riemann;
  const Vec3<Real>& n = face.normal;
  const Side<Closure, Real> L(left, n);
  const Side<Closure, Real> R(right, n);
  const auto gas_speeds = [&](const Real& extra_left, const Real& extra_right) {
    return hull(sound_speeds(eos, left.gas, L.W, n, extra_left),
                sound_speeds(eos, right.gas, R.W, n, extra_right));
  };
  if constexpr (!is_radiative<Closure>) {
    const Speeds<Real> gas = gas_speeds(Real(0), Real(0));
    const Shares<Real> share = shares(riemann, gas, face.speed);
    return {L.flux(eos, n, share.left, {}) + R.flux(eos, n, share.right, {}),
            fastest(gas, face.speed)};
  } else {
    const Real tau = min(cell(0).extinction, cell(1).extinction) * width;
    const Real opaque = opaqueness(tau);
    const Speeds<Real> gas = gas_speeds(opaque * trapped_stiffness(left.radiation.J),
                                        opaque * trapped_stiffness(right.radiation.J));
    const Shares<Real> share = shares(riemann, gas, face.speed);
    const auto neighbour = [&](int i) {
      const Comoving<Real> at = cell(i).state.radiation;
      return Neighbour<Real>{at.J, at.J * inner(at.f, n), cell(i).extinction * width};
    };
    const RadiationFlux<Real> radiation =
        radiation_flux<Flux>(Closure{}, L.radiation(eos), R.radiation(eos), face, tau, neighbour);
    Conserved<Closure, Real> F = L.flux(eos, n, share.left, {}) + R.flux(eos, n, share.right, {});
    F.radiation = radiation.flux;
    return {F, fastest(hull(gas, radiation.free), face.speed)};
  }
}

}  // namespace m1rad::detail

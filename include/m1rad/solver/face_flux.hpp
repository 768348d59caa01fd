// The flux of gas, entropy and radiation through one face, in the normal observer's frame.
#pragma once

#include "m1rad/flux/opaque.hpp"
#include "m1rad/metric/frame.hpp"
#include "m1rad/solver/variables.hpp"

namespace m1rad::detail {

template <class Flux>
struct FluxTraits {
  using Riemann = Flux;
  static constexpr bool diffusive = false;
};

template <class Inner>
struct FluxTraits<DiffusionLimit<Inner>> {
  using Riemann = Inner;
  static constexpr bool diffusive = true;
};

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
                                const Share<Real>& radiation) const {
    Conserved<Closure, Real> F{shared_flux(gas, conserved(eos, P.gas, W), P.gas.p, vn, n),
                               (gas.flux * vn + gas.state) * (P.entropy * W),
                               {}};
    if constexpr (is_radiative<Closure>) F.radiation = shared_flux(radiation, R, n);
    return F;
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

// What an opaque face adds to the Riemann flux: the comoving flux becomes `diffusive_flux`. That
// expects the cells to have felt the centred pressure gradient, so the pressure becomes centred
// too, except where sound outruns diffusion and shocks need the limited pressure.
template <class Closure, class Real, class CellAt>
FourMomentum<Real> diffusion_correction(const Side<Closure, Real>& L, const Side<Closure, Real>& R,
                                        const Shares<Real>& share, const CellAt& cell,
                                        const Vec3<Real>& n, const Real& width, const Real& sound) {
  const auto H = [&n](const Comoving<Real>& radiation) {
    return radiation.J * inner(radiation.f, n);
  };
  const auto at = [&cell](int i) { return cell(i).state.radiation; };
  const auto depth = [&](int i) { return max(cell(i).extinction * width, Real(thin_depth)); };
  const Real flux = diffusive_flux<Real>(
      {at(-1).J, at(0).J, at(1).J, at(2).J, H(at(0)), H(at(1)), depth(0), depth(1)});
  const Real excess = (at(0).J + at(1).J) / 2 - share.left.flux * L.P.radiation.J -
                      share.right.flux * R.P.radiation.J;
  return comoving_transport(
      flux - share.left.flux * H(L.P.radiation) - share.right.flux * H(R.P.radiation),
      excess / (3 + 3 * square(3 * min(depth(0), depth(1)) * sound)),
      Real(0.5) * (L.P.gas.u + R.P.gas.u), (L.W + R.W) / 2, n);
}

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
    const Speeds<Real> free = hull(speeds(Closure{}, L.R, left.gas.u, L.W, n),
                                   speeds(Closure{}, R.R, right.gas.u, R.W, n));
    const Shares<Real> gas_share = shares(riemann, gas, face.speed);
    Speeds<Real> signals = free;
    Real sound(0);
    const bool any_opaque = any(opaque > Real(0));
    if (any_opaque) {
      const Speeds<Real> flow{min(L.vn, R.vn), max(L.vn, R.vn)};
      sound = sqrt(
          trapped_sound_speed2(left.radiation.J + right.radiation.J,
                               enthalpy_density(eos, left.gas) + enthalpy_density(eos, right.gas)));
      if constexpr (FluxTraits<Flux>::diffusive) {
        const Speeds<Real> trapped = carried_speeds(flow, sound);
        signals = {(1 - opaque) * free.lower + opaque * trapped.lower,
                   (1 - opaque) * free.upper + opaque * trapped.upper};
      } else {
        signals = capped_speeds(free, flow, drift_speeds(L.R, R.R, n), tau, sound);
      }
    }
    const Shares<Real> share = shares(riemann, signals, face.speed);
    Conserved<Closure, Real> F =
        L.flux(eos, n, gas_share.left, share.left) + R.flux(eos, n, gas_share.right, share.right);
    if (FluxTraits<Flux>::diffusive && any_opaque) {
      F.radiation = F.radiation + opaque * diffusion_correction(L, R, share, cell, n, width, sound);
    }
    return {F, fastest(hull(gas, free), face.speed)};
  }
}

}  // namespace m1rad::detail

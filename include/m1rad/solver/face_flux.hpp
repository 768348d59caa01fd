// The flux of gas, entropy and radiation through one face, in the normal observer's frame.
#pragma once

#include <array>

#include "m1rad/flux/radiation.hpp"
#include "m1rad/solver/variables.hpp"

namespace m1rad::detail {

// Keeps each density of a reconstructed state at or above half of the lesser of its two cells'.
template <class Closure, class Real>
void keep_positive(Primitive<Closure, Real>& P, const Primitive<Closure, Real>& a,
                   const Primitive<Closure, Real>& b) {
  const auto keep = [](Real& q, const Real& qa, const Real& qb) { q = max(q, min(qa, qb) / 2); };
  keep(P.gas.rho, a.gas.rho, b.gas.rho);
  keep(P.gas.p, a.gas.p, b.gas.p);
  keep(P.entropy, a.entropy, b.entropy);
  if constexpr (is_radiative<Closure>) keep(P.radiation.J, a.radiation.J, b.radiation.J);
}

// One side of a face: its state, and what follows from that.
template <class Closure, class Real>
struct Side {
  Primitive<Closure, Real> P;
  Real W, vn;
  GasConserved<Real> U;
  Speeds<Real> sound, light;
  Stress<Real> R;

  // At an opaque face the sound speed includes the stiffness of the trapped radiation.
  void complete(const IdealGas& eos, const Vec3<Real>& n, [[maybe_unused]] const Real& opaque) {
    W = lorentz_factor(P.gas.u);
    vn = inner(P.gas.u, n) / W;
    U = conserved(eos, P.gas, W);
    if constexpr (is_radiative<Closure>) {
      P.radiation.f = realizable(Closure{}, P.radiation.f);
      R = stress(Closure{}, P.radiation, P.gas.u, W);
      light = speeds(Closure{}, R, P.gas.u, W, n);
      sound = sound_speeds(eos, P.gas, W, n, opaque * trapped_stiffness(P.radiation.J));
    } else {
      sound = sound_speeds(eos, P.gas, W, n);
    }
  }

  // This side's share of the flux of gas and entropy.
  [[nodiscard]] Conserved<NoRadiation, Real> gas_flux(const Share<Real>& share,
                                                      const Vec3<Real>& n) const {
    return {shared_flux(share, U, P.gas.p, vn, n),
            (share.flux * vn + share.state) * (P.entropy * W),
            {}};
  }

  [[nodiscard]] RadiationSide<Real> radiation(const IdealGas& eos) const {
    return {R, P.radiation, P.gas.u, W, vn, enthalpy_density(eos, P.gas), light};
  }
};

// Both sides of a face. The centres of its cells are a proper distance `width` apart.
template <class Closure, class Real>
struct FaceSides {
  std::array<Side<Closure, Real>, 2> sides;
  Real width, tau;
};

template <class Closure, class Real>
void complete(FaceSides<Closure, Real>& face, const IdealGas& eos, const Vec3<Real>& n) {
  const Real opaque = is_radiative<Closure> ? opaqueness(face.tau) : Real(0);
  for (Side<Closure, Real>& side : face.sides) side.complete(eos, n, opaque);
}

// The flux F - w U of one state through a face.
template <class Closure, class Real>
Conserved<Closure, Real> physical_flux(const IdealGas& eos, const Primitive<Closure, Real>& P,
                                       const Face<Real>& face) {
  Side<Closure, Real> side;
  side.P = P;
  side.complete(eos, face.normal, Real(0));
  Share<Real> whole{Real(1), -face.speed};
  auto gas = side.gas_flux(whole, face.normal);
  Conserved<Closure, Real> F{gas.gas, gas.entropy, {}};
  if constexpr (is_radiative<Closure>) F.radiation = shared_flux(whole, side.R, face.normal);
  return F;
}

template <class Closure, class Real>
struct FaceFlux {
  Conserved<Closure, Real> flux;
  Real speed;  // that limits the time step, relative to the face
};

// The flux at the face between cell(0) and cell(1). Gas and radiation have their own signal speeds.
template <class Flux, class Closure, class Real, class CellAt>
FaceFlux<Closure, Real> face_flux([[maybe_unused]] const IdealGas& eos,
                                  const FaceSides<Closure, Real>& at, const Face<Real>& face,
                                  [[maybe_unused]] const CellAt& cell) {
  const Side<Closure, Real>& L = at.sides[0];
  const Side<Closure, Real>& R = at.sides[1];
  const Vec3<Real>& n = face.normal;
  Speeds<Real> signals = hull(L.sound, R.sound);
  Shares<Real> share = shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed);
  Real speed = fastest(signals, face.speed);
  Conserved<Closure, Real> F;
  if constexpr (is_radiative<Closure>) {
    const auto neighbour = [&](int i) {
      Comoving<Real> radiation = cell(i).state.radiation;
      return Neighbour<Real>{radiation.J, radiation.J * inner(radiation.f, n),
                             cell(i).extinction * at.width};
    };
    const auto found =
        radiation_flux<Flux>(L.radiation(eos), R.radiation(eos), face, at.tau, neighbour);
    F.radiation = found.flux;
    speed = max(speed, found.speed);
  }
  auto gas = L.gas_flux(share.left, n) + R.gas_flux(share.right, n);
  F.gas = gas.gas, F.entropy = gas.entropy;
  return {F, speed};
}

}  // namespace m1rad::detail

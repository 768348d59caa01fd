// The flux of all variables through one face, in the normal observer's frame. It takes four calls
// on a FaceSides: `face_states`, `complete`, `set_signals` and `face_flux`.
#pragma once

#include "m1rad/scheme/faces/caution.hpp"
#include "m1rad/scheme/faces/trapped.hpp"

namespace m1rad::detail {

// The face lies between cell(0) and cell(1).
template <class AnySystem, class Recon, class Real, class CellAt>
M1RAD_HD inline void face_states(const AnySystem& system, const Recon& recon, const CellAt& cell,
                                 Across<Real> across, FaceSides<AnySystem, Real>& face) {
  if constexpr (AnySystem::magnetised &&
                (AnySystem::has_contact || (Recon::reach > 1 && Recon::order <= 2))) {
    const auto of = [&](int i) M1RAD_FLATTEN {
      return field_dominance(cell(i), trapped_in<AnySystem>(cell(i), across.width));
    };
    across.force_free = max(of(0), of(1));
    if (Recon::reach > 1) across.force_free = max(across.force_free, max(of(-1), of(2)));
  }
  const auto call = [&](const auto& chosen) {
    using Chosen = std::decay_t<decltype(chosen)>;
    system.call(hook::FaceStates<AnySystem, Real, Chosen, CellAt>{chosen, cell, across, face});
  };
  if constexpr (Recon::reach > 1) {
    call(cautious<AnySystem::has_contact>(recon, narrowed<GasPart::Primitive<Real>>(cell), across));
  } else {
    call(recon);
  }
}

// The stresses of both sides.
template <class AnySystem, class Real>
M1RAD_HD inline void complete(const AnySystem& system, FaceSides<AnySystem, Real>& face,
                              const Vec3<Real>& n) {
  M1RAD_UNROLL
  for (auto& side : face.sides) side.W = lorentz_factor(side.P.gas.u), side.per_W = 1 / side.W;
  M1RAD_UNROLL_ON_GPU
  for (auto& side : face.sides) {
    side.vn = inner(side.P.gas.u, n) * side.per_W;
    system.call(hook::Complete<AnySystem, Real>{system, face.shared, n, side});
  }
}

template <class AnySystem, class Real>
M1RAD_HD inline void set_signals(const AnySystem& system, FaceSides<AnySystem, Real>& face,
                                 const Vec3<Real>& n) {
  system.call(hook::Signals<AnySystem, Real>{n, face.sides[0]});
  system.call(hook::Signals<AnySystem, Real>{n, face.sides[1]});
}

// The completed sides of a face between two cells that count as uniform and transparent.
template <class AnySystem, class Real>
M1RAD_HD inline FaceSides<AnySystem, Real> sides_between(const AnySystem& system,
                                                         const Cell<AnySystem, Real>& below,
                                                         const Cell<AnySystem, Real>& above,
                                                         const Vec3<Real>& n) {
  FaceSides<AnySystem, Real> face;
  const auto cell = [&](int i) -> const auto& { return i < 1 ? below : above; };
  face_states(system, FirstOrder{}, cell, {0, Real(0)}, face);
  complete(system, face, n), set_signals(system, face, n);
  return face;
}

// The fastest signal of the gas, relative to the face.
template <class AnySystem, class Real>
M1RAD_HD inline Real sound_speed(const FaceSides<AnySystem, Real>& at, const Face<Real>& face) {
  return fastest(hull(at.sides[0].sound, at.sides[1].sound), face.speed);
}

template <class AnySystem, class Real>
struct FaceFlux {
  Rates<AnySystem, Real> flux;
  Real speed;  // that limits the time step, relative to the face
};

template <class Policy, class AnySystem, class Real, class CellAt, class AnyFrame = FlatFrame>
M1RAD_HD inline FaceFlux<AnySystem, Real> face_flux(const AnySystem& system,
                                                    const FaceSides<AnySystem, Real>& sides,
                                                    const Face<Real>& face, const CellAt& cell,
                                                    const AnyFrame& frame = {},
                                                    bool first_order = false) {
  const auto& [left, right] = sides.sides;
  Speeds<Real> signals = hull(left.sound, right.sound);
  FaceFlux<AnySystem, Real> found;
  found.speed = fastest(signals, face.speed);
  Shares<Real> share = shares(typename FluxTraits<Policy>::Riemann{}, signals, face.speed);
  if constexpr (AnySystem::has_contact)
    share = carried_by(sides.shared.contact, share, left.vn, right.vn);
  system.call(hook::Flux<AnySystem, Real, Policy, CellAt, AnyFrame>{
      system, left, right, sides.shared, face, frame, cell, first_order, share, found.flux,
      found.speed});
  return found;
}

// The flux F - w U of one cell's own state through a face.
template <class AnySystem, class Real>
M1RAD_HD inline Conserved<AnySystem, Real> physical_flux(const AnySystem& system,
                                                         const Cell<AnySystem, Real>& own,
                                                         const Face<Real>& face) {
  const auto cell = [&own](int /*i*/) -> const auto& { return own; };
  return face_flux<PhysicalFlux>(system, sides_between(system, own, own, face.normal), face, cell)
      .flux;
}

}  // namespace m1rad::detail

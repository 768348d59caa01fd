// The flux of all variables through one face, in the normal observer's frame. It takes three calls
// on a FaceSides: `face_states`, `complete` and `face_flux`.
#pragma once

#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// One side of a face: its state, and what follows from that.
template <class AnySystem, class Real>
struct Side : AnySystem::template Side<Real> {
  Primitive<AnySystem, Real> P;
  Real W, per_W, vn;
  Speeds<Real> sound;
};

template <class AnySystem, class Real>
struct FaceSides {
  Side<AnySystem, Real> sides[2];
  typename AnySystem::template Shared<Real> shared;
};

// The face lies between cell(0) and cell(1).
template <class AnySystem, class Recon, class Real, class CellAt>
M1RAD_HD inline void face_states(const AnySystem& system, const Recon& recon, const CellAt& cell,
                                 const Across<Real>& across, FaceSides<AnySystem, Real>& face) {
  system.for_each_part([&](const auto& part) { part.face_states(recon, cell, across, face); });
}

template <class AnySystem, class Real>
M1RAD_HD inline void complete(const AnySystem& system, FaceSides<AnySystem, Real>& face,
                              const Vec3<Real>& n) {
  for (Side<AnySystem, Real>& side : face.sides) {
    side.W = lorentz_factor(side.P.gas.u);
    side.per_W = 1 / side.W;
    const Real un = inner(side.P.gas.u, n);
    side.vn = un * side.per_W;
    Stiffness<Real> sound;
    system.for_each_part(
        [&](const auto& part) { part.complete(system, face.shared, n, side, sound); });
    side.sound = boosted_speeds(sound.stiffness, sound.slack, side.W, un);
  }
}

// What a part sees when it finds its flux.
template <class FluxPolicy, class AnySystem, class Real, class CellAt, class AnyFrame>
struct FaceView {
  using Flux = FluxPolicy;
  const Side<AnySystem, Real>& left;
  const Side<AnySystem, Real>& right;
  const typename AnySystem::template Shared<Real>& shared;
  const Face<Real>& face;
  const AnyFrame& frame;
  const CellAt& cell;  // cell(i), for i from -1 to 2
  Shares<Real> share;  // of the two sides in the gas's Riemann flux

  // The Riemann flux of density(side), which moves with the gas.
  template <class Density>
  M1RAD_HD Real advected(const Density& density) const {
    return (share.left.flux * left.vn + share.left.state) * density(left) +
           (share.right.flux * right.vn + share.right.state) * density(right);
  }
};

template <class AnySystem, class Real>
struct FaceFlux {
  Rates<AnySystem, Real> flux;
  Real speed;  // that limits the time step, relative to the face
};

template <class Flux, class AnySystem, class Real, class CellAt, class AnyFrame = FlatFrame>
M1RAD_HD inline FaceFlux<AnySystem, Real> face_flux(const AnySystem& system,
                                                    const FaceSides<AnySystem, Real>& sides,
                                                    const Face<Real>& face, const CellAt& cell,
                                                    const AnyFrame& frame = {}) {
  const auto& [left, right] = sides.sides;
  Speeds<Real> signals = hull(left.sound, right.sound);
  FaceView<Flux, AnySystem, Real, CellAt, AnyFrame> at{
      left,
      right,
      sides.shared,
      face,
      frame,
      cell,
      shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed)};
  FaceFlux<AnySystem, Real> found;
  found.speed = fastest(signals, face.speed);
  system.for_each_part([&](const auto& part) { part.add_flux(system, at, found); });
  return found;
}

// The flux F - w U of one cell's own state through a face.
template <class AnySystem, class Real>
M1RAD_HD inline Conserved<AnySystem, Real> physical_flux(const AnySystem& system,
                                                         const Cell<AnySystem, Real>& own,
                                                         const Face<Real>& face) {
  const auto cell = [&own](int /*i*/) { return own; };
  FaceSides<AnySystem, Real> sides;
  face_states(system, FirstOrder{}, cell, {0, Real(0)}, sides);
  complete(system, sides, face.normal);
  return face_flux<LeftSide>(system, sides, face, cell).flux;
}

}  // namespace m1rad::detail

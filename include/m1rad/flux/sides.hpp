// The radiation on one side of a face, as a Riemann flux and as an opaque face see it.
#pragma once

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/m1.hpp"
#include "m1rad/flux/half_cells.hpp"
#include "m1rad/flux/opaque.hpp"

namespace m1rad::detail {

// The radiation on one side of a face, and the gas that it moves through.
template <class Real>
struct RadiationSide {
  Stress<Real> R;
  Comoving<Real> comoving;  // this and the gas are read only beside a cell that is not thin
  Vec3<Real> u;
  Real W, vn, enthalpy;
  Speeds<Real> free;  // its signal speeds, whatever the opacity
};

// One side of an opaque face, in the frame of the gas that holds its radiation.
template <class Real>
struct HeldSide {
  using real_type = Real;
  Vec3<Real> u;
  Real W, vn;
  Real J, H, P;  // at the face
  HalfCell<Real> half;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.u...), f(s.W...), f(s.vn...), f(s.J...), f(s.H...), f(s.P...);
    f(s.half.P...), f(s.half.H...), f(s.half.resistance...);
  }
};

template <class Real>
M1RAD_HD inline HeldSide<Real> held_side(const RadiationSide<Real>& side,
                                         const Neighbour<Real>& cell, const Vec3<Real>& n) {
  const Real& J = side.comoving.J;
  return {
      side.u,       side.W, side.vn, J, J * inner(side.comoving.f, n), constant<Real>(1.0 / 3) * J,
      half_of(cell)};
}

// Whether a cell lies in a gap, from 0 to 1: the one behind it is opaque too, and unlike it. Its
// slope then comes from the fall of J within its neighbours, and is none of its own.
template <class Real>
M1RAD_HD inline Real enclosure(const Real& depth, const Real& depth_behind) {
  const DepthRange<Real> range{depth, max(depth_behind, constant<Real>(thin_depth))};
  return opaqueness(depth_behind) * max(unlikeness(range), Real(0));
}

// What a face between unlike cells knows of one side.
template <class Real>
struct Contrast {
  Real depth, other_depth;  // that the side's cell and the other one show
  Real unlikeness, enclosure;
};

// The same as `held_side`, beside an unlike cell. Gas too thin to hold the radiation has no say:
// the frame is the other side's, and outside a gap the state at the face stands in for the cell's.
// The pressure counts with its anisotropy, which `other_drive` holds among like cells.
template <class Closure, class Real>
M1RAD_HD inline HeldSide<Real> unlike_side(const RadiationSide<Real>& side,
                                           const Vec3<Real>& other_u, const Neighbour<Real>& cell,
                                           const Contrast<Real>& by, const Vec3<Real>& n) {
  const Real rivalry = constant<Real>(like_depths) * by.depth / max(by.other_depth, tiny<Real>());
  const Real loose = by.unlikeness * (1 - min(max(rivalry, opaqueness(by.depth)), Real(1)));
  Vec3<Real> u = side.u + loose * (other_u - side.u);
  const Real W = lorentz_factor(u);
  Comoving<Real> seen = comoving(Closure{}, side.R.row, u, W);
  const Real H = seen.J * inner(seen.f, n);
  const Real anisotropy = by.unlikeness * seen.J * anisotropy_of(Closure{}, seen.f, n);
  const Real third = constant<Real>(1.0 / 3);
  const auto half = [&](const Real& centre, const Real& face, const Real& reframed) {
    return centre + loose * (reframed - centre - by.enclosure * (face - centre));
  };
  const Real& J = side.comoving.J;
  const Real depth = cell.depth + by.unlikeness * (by.depth - cell.depth);
  return {
      u,
      W,
      inner(u, n) / W,
      seen.J,
      H,
      third * seen.J + anisotropy,
      {third * half(cell.J, J, seen.J) + anisotropy, half(cell.H, J * inner(side.comoving.f, n), H),
       (1 - loose * (1 - by.enclosure)) * depth / 2}};
}

}  // namespace m1rad::detail

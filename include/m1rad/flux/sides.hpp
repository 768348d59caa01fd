// The radiation's face states, for the Riemann flux and for the asymptotic-preserving flux.
#pragma once

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/m1.hpp"
#include "m1rad/flux/half_cells.hpp"
#include "m1rad/flux/opaque.hpp"

namespace m1rad::detail {

template <class Real>
struct RadiationSide {
  Stress<Real> R;
  Comoving<Real> comoving;  // this and the gas are read only beside a cell that is not thin
  Vec3<Real> u;
  Real W, vn, enthalpy;
  Speeds<Real> free;  // the characteristic speeds, not capped by opacity
};

// One side of an opaque face: the comoving energy J, and the flux H and pressure P along n.
template <class Real>
struct ComovingSide {
  Vec3<Real> u;
  Real W, vn;
  Real J, H, P;  // at the face
  HalfCell<Real> half;
  M1RAD_RECORD(u, W, vn, J, H, P, half.P, half.H, half.resistance)
};

template <class Real>
M1RAD_HD inline ComovingSide<Real> comoving_side(const RadiationSide<Real>& side,
                                                 const Neighbour<Real>& cell, const Vec3<Real>& n) {
  const Real& J = side.comoving.J;
  return {
      side.u,       side.W, side.vn, J, J * inner(side.comoving.f, n), constant<Real>(1.0 / 3) * J,
      half_of(cell)};
}

// Whether a cell is a thin gap, from 0 to 1: the one behind it is opaque and far thicker. Its
// reconstructed slope then reflects its neighbours' gradient of J, and not its own.
template <class Real>
M1RAD_HD inline Real gap_weight(const Real& depth, const Real& depth_behind) {
  const DepthRange<Real> range{depth, max(depth_behind, constant<Real>(thin_depth))};
  return opaqueness(depth_behind) * max(jump_weight(range), Real(0));
}

// One side of an opacity jump.
template <class Real>
struct OpacityJump {
  Real depth, other_depth;  // the effective optical depths of this cell and the other
  Real jump_weight, gap_weight;
};

// `comoving_side` at an opacity jump. On a side that is thin, and far thinner than the other, the
// moments are taken in the other side's fluid frame, and outside a gap the face state replaces the
// cell's. P includes the closure's anisotropy, which `fick_residual` covers in smooth regions.
template <class Closure, class Real>
M1RAD_HD inline ComovingSide<Real> jump_side(const RadiationSide<Real>& side,
                                             const Vec3<Real>& other_u, const Neighbour<Real>& cell,
                                             const OpacityJump<Real>& by, const Vec3<Real>& n) {
  const Real rivalry =
      constant<Real>(smooth_depth_ratio) * by.depth / max(by.other_depth, tiny<Real>());
  const Real loose = by.jump_weight * (1 - min(max(rivalry, opaqueness(by.depth)), Real(1)));
  Vec3<Real> u = side.u + loose * (other_u - side.u);
  const Real W = lorentz_factor(u);
  Comoving<Real> seen = comoving(Closure{}, side.R.row, u, W);
  const Real H = seen.J * inner(seen.f, n);
  const Real anisotropy =
      by.jump_weight * (seen.J * anisotropy_of(Closure{}, seen.f, n) + cell.departure);
  const Real third = constant<Real>(1.0 / 3);
  const auto half = [&](const Real& centre, const Real& face, const Real& reframed) {
    return centre + loose * (reframed - centre - by.gap_weight * (face - centre));
  };
  const Real& J = side.comoving.J;
  const Real depth = cell.depth + by.jump_weight * (by.depth - cell.depth);
  return {
      u,
      W,
      inner(u, n) / W,
      seen.J,
      H,
      third * seen.J + anisotropy,
      {third * half(cell.J, J, seen.J) + anisotropy, half(cell.H, J * inner(side.comoving.f, n), H),
       (1 - loose * (1 - by.gap_weight)) * depth / 2}};
}

}  // namespace m1rad::detail

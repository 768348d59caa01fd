// The EMF along an edge, from those of the four faces and four cells that meet there.
#pragma once

#include "m1rad/core/tensor.hpp"
#include "m1rad/recon/minmod.hpp"

namespace m1rad::detail {

template <class Real>
struct FaceEmf {
  Vec3<Real> E;  // lapse E_i, with E = B x v on the grid; the component across the face is not used
  Real upwinding;  // the upwind weight (v_n / fastest signal) D / (D + b^2)
  Real unseen;     // `unseen_field`, times the signal speed over the spacing
  M1RAD_RECORD(E, upwinding, unseen)
};

// The weight, summed over the stages like a flux, at which a face reads its upwind cell alone. With
// a sharp switch, round-off grows where the flow reverses, as on the axis of a blast.
inline constexpr double full_upwinding = 0.25;

// The two faces of one axis that meet at an edge, in the order of the other axis: their EMF along
// the edge, and their upwinding.
template <class Real>
struct FacePair {
  Real E[2], upwinding[2];
};

// The upwind EMF of Gardiner & Stone (2005, eqs. 41 and 50): E_edge is the mean over the four faces
// of E_face + (dx/2) dE/dx, with the slope in the face's upwind cell. So flow along an axis has the
// flux of one dimension, with all its dissipation. cell[i][j] is the i-th along the axis of `a`.
template <class Real>
M1RAD_HD inline Real edge_emf(const FacePair<Real>& a, const FacePair<Real>& b,
                              const Real (&cell)[2][2]) {
  const auto carried = [](const Real& E, const Real& upwinding, const Real& below,
                          const Real& above) {
    const Real lean = min(max(constant<Real>(1 / full_upwinding) * upwinding, Real(-1)), Real(1));
    return E + ((below + above) + lean * (below - above)) / 2;
  };
  const auto from_a = [&](int j) {
    return carried(a.E[j], a.upwinding[j], b.E[0] - cell[0][j], b.E[1] - cell[1][j]);
  };
  const auto from_b = [&](int i) {
    return carried(b.E[i], b.upwinding[i], a.E[0] - cell[i][0], a.E[1] - cell[i][1]);
  };
  return ((from_a(0) + from_a(1)) + (from_b(0) + from_b(1))) / 4;
}

// A checkerboard in the faces' field has no part in the cells' means, so no Riemann flux damps it.
// Only upwinding does, which fades with v_A^2; then it drives the gas along the field, and grows.
// So an edge's E_k gains dx^a C_b - dx^b C_a, a resistivity on it alone. This is C, from the
// `unseen` field of two faces side by side, and 0 unless that alternates. The mode then decays in
// some ten crossings of a cell, far faster than it grows.
template <class Real>
M1RAD_HD inline Real checkerboard_current(const Real& below, const Real& above) {
  return constant<Real>(1.0 / 32) * minmod(above, -below, -below);
}

}  // namespace m1rad::detail

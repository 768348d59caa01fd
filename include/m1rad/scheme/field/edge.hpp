// The electric field along an edge, from those of the four faces and four cells that meet there.
#pragma once

#include "m1rad/core/tensor.hpp"

namespace m1rad::detail {

template <class Real>
struct FaceElectric {
  using real_type = Real;
  Vec3<Real> E;  // as `voltage_of` gives it; the component across the face is not used
  Real wind;     // how fast the gas carries the field through the face, from -1 to 1

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.E...), f(s.wind...);
  }
};

// The wind at which a face reads its upwind cell alone. With a sharp switch, round-off grows where
// the wind turns, as on the axis of a blast.
inline constexpr double full_wind = 0.25;

// The two faces of one axis that meet at an edge, in the order of the other axis: their field's
// component along the edge, and their wind.
template <class Real>
struct FacePair {
  Real E[2], wind[2];
};

// Each face's value is carried to the edge with the slope in its upwind cell, and the four are
// averaged (Gardiner & Stone 2005, eqs. 41 and 50). So flow along an axis has the flux of one
// dimension, with all its dissipation. cell[i][j] is the i-th along the axis of `a`.
template <class Real>
M1RAD_HD inline Real edge_electric(const FacePair<Real>& a, const FacePair<Real>& b,
                                   const Real (&cell)[2][2]) {
  const auto carried = [](const Real& E, const Real& wind, const Real& below, const Real& above) {
    const Real lean = min(max(constant<Real>(1 / full_wind) * wind, Real(-1)), Real(1));
    return E + ((below + above) + lean * (below - above)) / 2;
  };
  const auto from_a = [&](int j) {
    return carried(a.E[j], a.wind[j], b.E[0] - cell[0][j], b.E[1] - cell[1][j]);
  };
  const auto from_b = [&](int i) {
    return carried(b.E[i], b.wind[i], a.E[0] - cell[i][0], a.E[1] - cell[i][1]);
  };
  return ((from_a(0) + from_a(1)) + (from_b(0) + from_b(1))) / 4;
}

}  // namespace m1rad::detail

// Local hydrostatic reconstruction (Kappeli & Mishra 2014): no equilibrium has to be given. Within
// a cell, P^(1/4) is linear in the potential, as in a polytrope of index 3. That is the profile of
// gas that radiation holds up, and of any radiative envelope of constant opacity near its surface.
// Other profiles are in balance to second order.
#pragma once

#include "m1rad/scheme/faces/states.hpp"

namespace m1rad::detail {

// A cell along one axis.
template <class Real>
struct Column {
  Real pressure;        // of gas and field
  Real root, per_root;  // P^(1/4), with the cell's trapped radiation, and its inverse
  Real slope;           // in equilibrium, the root's relative change up to the upper face

  M1RAD_RECORD(pressure, root, per_root, slope)
};

// slope = f / (4 P), with f the force that P holds in balance, times half a width. It fades as the
// four-velocity un across the faces becomes supersonic, in gas of enthalpy density w.
template <class Real>
M1RAD_HD inline Column<Real> column_of(const Real& pressure, const Real& P, const Real& w,
                                       const Real& f, const Real& un) {
  const Real per_P = 1 / P, root = sqrt(sqrt(P)), inertia = w * (per_P / 4);
  const Real subsonic = max(1 - square(inertia * square(un)), Real(0));
  return {pressure, root, square(root) * (root * per_P), subsonic * (f * (per_P / 4))};
}

// A cell's slope s up to its face with a neighbour. It is at most the relative step between the
// two, so gas that nothing holds up, as in free fall, has none. Where the force reverses at the
// face, as at a wall or a disc's midplane, the neighbour's slope s' undoes a part of that step, and
// so 2 |s'| is added to it.
template <class Real>
M1RAD_HD inline Real slope_toward(const Column<Real>& own, const Column<Real>& other, bool upper) {
  const Real step = (other.root - own.root) * max(own.per_root, other.per_root);
  const Real reversed = minmod(own.slope, -2 * other.slope, -2 * other.slope);
  const Real most = upper ? step + reversed : step - reversed;
  return minmod(upper ? own.slope : -own.slope, most, most);
}

// The face's P^(1/4) over the cell's, 1 + s. Near a surface the two are compared nearer the centre
// of the higher cell, where the root is twice that cell's (compare Audusse et al. 2004). So they
// agree wherever the surface lies, and no gas is sent to a cell whose centre it cannot reach.
template <class Real>
M1RAD_HD inline Real root_ratio(const Real& s) {
  return max(min(min(1 + s, 2 + 4 * s), Real(2)), Real(0));
}

template <class Real>
M1RAD_HD inline Real pressure_ratio(const Real& s) {
  return square(square(root_ratio(s)));
}

// The mass between the centre and the face over half the cell's: (pressure_ratio - 1) / (4 s).
template <class Real>
M1RAD_HD inline Real mass_ratio(const Real& s) {
  const Real x = root_ratio(s), plain = (1 + x) * (1 + x * x) / 4;
  const Mask<Real> steep = abs(s) > constant<Real>(1.0 / 3);
  return any(steep) ? select(steep, plain * (x - 1) / s, plain) : plain;
}

// The pressure of a half cell's profile on a face of this area, less the part of first order in s,
// over the cell's P. That part is the geometric source's, which has the volume element sqrt(-g).
// From s = 2 it alone gives the weight that the profile has.
template <class Real>
M1RAD_HD inline Real profile_excess(const Real& s, const Real& area, const Real& sqrt_g) {
  return area * (pressure_ratio(s) - 1) - 4 * min(max(s, Real(-2)), Real(2)) * sqrt_g;
}

// From this slope, at which the pressure's scale height is about a cell, a face's state passes from
// the limiter's to the profile's. It has that from twice the slope.
inline constexpr double unresolved_slope = 0.1;

template <class Real>
struct Pressure {
  Real P;

  M1RAD_VARIABLES((P, scalar("P")))
};

// The pressures on the two sides of face 0, given the profiles' at face i, in_balance(i, left,
// right). The limiter sees the sums of the jumps between those, which vanish in equilibrium.
template <class Real, class Recon, class FaceAt>
M1RAD_HD inline void balanced_pressures(const Recon& recon, const FaceAt& in_balance,
                                        Real (&P)[2]) {
  constexpr int reach = Recon::reach;
  Real q[2 * reach + 2];
  in_balance(0, q[reach], q[reach + 1]);
  M1RAD_UNROLL
  for (int i = 1; i <= reach; ++i) {
    Real left, right;
    in_balance(-i, left, right), q[reach - i] = q[reach - i + 1] - (right - left);
    in_balance(i, left, right), q[reach + 1 + i] = q[reach + i] + (right - left);
  }
  Pressure<Real> sides[2];
  reconstruct<Pressure<Real>>(
      recon, [&q](int i) { return Pressure<Real>{q[i + reach]}; }, sides[0], sides[1]);
  P[0] = max(sides[0].P, Real(0)), P[1] = max(sides[1].P, Real(0));
}

}  // namespace m1rad::detail

// The comoving flux and pressure at an opaque face, from the two half cells that meet there.
//
// Each half cell resists the flux H with its optical depth r, and its radiation has the impedance
// a = 1/sqrt(3) of a wave. The face takes the steady state between the incoming waves P0 + a H0 and
// P1 - a H1 (Gosse & Toscani 2002), which holds for any two depths: it is Fick's law between thick
// cells, an upwind flux between thin ones, and a mirror where a thin cell meets a thick one.
#pragma once

#include "m1rad/recon/minmod.hpp"

namespace m1rad::detail {

inline constexpr double wave_impedance = 0.57735026918962576;

// A cell near a face: its comoving energy, its comoving flux along the normal, and chi dl.
template <class Real>
struct Neighbour {
  Real J, H, depth;
};

// Four cells whose depths differ by less than the first factor follow one smooth profile. By more
// than the second, they have nothing in common.
inline constexpr double like_depths = 4;
inline constexpr double unlike_depths = 16;

template <class Real>
struct DepthRange {
  Real least, most;
};

template <class Real, class NeighbourAt>
M1RAD_HD inline DepthRange<Real> depth_range(const NeighbourAt& cell) {
  return {min(min(cell(-1).depth, cell(0).depth), min(cell(1).depth, cell(2).depth)),
          max(max(cell(-1).depth, cell(0).depth), max(cell(1).depth, cell(2).depth))};
}

template <class Real>
M1RAD_HD inline Mask<Real> are_unlike(const DepthRange<Real>& range) {
  return range.most > constant<Real>(like_depths) * range.least;
}

// From 0 for the first kind of cells to 1 for the second.
template <class Real>
M1RAD_HD inline Real unlikeness(const DepthRange<Real>& range) {
  const Real fall = constant<Real>(1 / like_depths) - range.least / range.most;
  return min(constant<Real>(1 / (1 / like_depths - 1 / unlike_depths)) * fall, Real(1));
}

// What drives the flux besides the pressure: acceleration, gravity and time dependence. In each
// cell it is what the implicit step found, (chi H + grad J/3) dl. (Rhie & Chow 1983 treat pressure
// in this way.) Their mean is limited, since a cell at a shock or a boundary has no smooth
// gradient.
template <class Real, class NeighbourAt>
M1RAD_HD inline Real other_drive(const NeighbourAt& cell) {
  const auto drive = [&cell](int i) {
    return cell(i).depth * cell(i).H + constant<Real>(1.0 / 6) * (cell(i + 1).J - cell(i - 1).J);
  };
  return 2 * minmod(drive(0), drive(1), (drive(0) + drive(1)) / 4);
}

template <class Real>
struct HalfCell {
  Real P, H;        // the cell's comoving pressure and flux, along the normal
  Real resistance;  // the optical depth from its centre to the face
};

template <class Real>
M1RAD_HD inline HalfCell<Real> half_of(const Neighbour<Real>& cell) {
  return {constant<Real>(1.0 / 3) * cell.J, cell.H, cell.depth / 2};
}

template <class Real>
struct SteadyFace {
  Real P, H;
};

// With the waves w0 = P0 + a H0 and w1 = P1 - a H1, and Z = a + r:
//   H = (w0 - w1 + drive) / (Z0 + Z1),   P = (Z1 w0 + Z0 w1) / (Z0 + Z1).
// In P the fluxes count by `echo`, from 0 to 1. A thin cell needs them, to feel the mirror; among
// like cells they are a viscosity, which is unstable in fast gas.
template <class Real>
M1RAD_HD inline SteadyFace<Real> steady_face(const HalfCell<Real>& below,
                                             const HalfCell<Real>& above, const Real& drive,
                                             const Real& echo) {
  const Real a = constant<Real>(wave_impedance);
  const Real lower = a + below.resistance;
  const Real upper = a + above.resistance;
  const Real scale = 1 / (lower + upper);
  return {(scale * upper) * (below.P + (echo * a) * below.H) +
              (scale * lower) * (above.P - (echo * a) * above.H),
          scale * ((below.P - above.P) + a * (below.H + above.H) + drive)};
}

}  // namespace m1rad::detail

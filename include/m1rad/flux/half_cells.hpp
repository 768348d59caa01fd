// The comoving flux H and pressure P of the asymptotic-preserving flux (Gosse & Toscani 2002): the
// steady state dP/dx = -chi H across a face's two half cells, between the incoming characteristics
// P0 + a H0 and P1 - a H1, with a = 1/sqrt(3). It is Fick's law between thick cells, an upwind flux
// between thin ones, and a reflecting wall where a thin cell meets a thick one.
#pragma once

#include "m1rad/recon/minmod.hpp"

namespace m1rad::detail {

inline constexpr double wave_impedance = 0.57735026918962576;

// A cell near a face: its comoving energy, its comoving flux along the normal, and chi dl.
template <class Real>
struct Neighbour {
  Real J, H, depth;
  Real departure = Real(0);  // of its pressure along the normal from its closure's, under Ordinates
};

// Four cells are smooth ("like") if their optical depths differ by less than the first factor, and
// have an opacity jump ("unlike") if by more than the second.
inline constexpr double smooth_depth_ratio = 4;
inline constexpr double jump_depth_ratio = 16;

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
M1RAD_HD inline Mask<Real> has_opacity_jump(const DepthRange<Real>& range) {
  return range.most > constant<Real>(smooth_depth_ratio) * range.least;
}

// The jump indicator: 0 at a ratio of smooth_depth_ratio, rising to 1 at jump_depth_ratio.
template <class Real>
M1RAD_HD inline Real jump_weight(const DepthRange<Real>& range) {
  const Real fall = constant<Real>(1 / smooth_depth_ratio) - range.least / range.most;
  return min(constant<Real>(1 / (1 / smooth_depth_ratio - 1 / jump_depth_ratio)) * fall, Real(1));
}

// The residual of Fick's law, (chi H + grad J/3) dl, which is due to acceleration, gravity and time
// dependence. It is interpolated from the two cells as in Rhie & Chow (1983), with the MC limiter
// for shocks and boundaries.
template <class Real, class NeighbourAt>
M1RAD_HD inline Real fick_residual(const NeighbourAt& cell) {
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

// With the half cells' optical depths r, Z = a + r, w0 = P0 + a H0 and w1 = P1 - a H1:
//   H = (w0 - w1 + drive) / (Z0 + Z1),   P = (Z1 w0 + Z0 w1) / (Z0 + Z1).
// In P, the terms a H are weighted by `reflection`, from 0 to 1. They give the reflection at an
// opacity jump; in smooth regions they are a viscosity, which is unstable in fast gas.
template <class Real>
M1RAD_HD inline SteadyFace<Real> steady_face(const HalfCell<Real>& below,
                                             const HalfCell<Real>& above, const Real& drive,
                                             const Real& reflection) {
  const Real a = constant<Real>(wave_impedance);
  const Real lower = a + below.resistance;
  const Real upper = a + above.resistance;
  const Real scale = 1 / (lower + upper);
  return {(scale * upper) * (below.P + (reflection * a) * below.H) +
              (scale * lower) * (above.P - (reflection * a) * above.H),
          scale * ((below.P - above.P) + a * (below.H + above.H) + drive)};
}

}  // namespace m1rad::detail

// The 3+1 convention of numerical relativity, whose metric may change in time:
//   ds^2 = -alpha^2 dt^2 + gamma_ij (dx^i + beta^i dt) (dx^j + beta^j dt).
#pragma once

#include "m1rad/host/geometry.hpp"

namespace m1rad {
namespace host {

// alpha, beta^i and gamma_ij.
template <class Real>
struct Slice {
  Real lapse;
  Vec3<Real> shift;
  Sym3<Real> metric;
  M1RAD_RECORD(lapse, shift, metric)
};

template <class Real>
struct SliceDerivatives {
  Slice<Real> along[3];  // of each member, by x^1, x^2 and x^3
  Sym3<Real> curvature;  // K_ij, which is negative where space expands
};

// For a host whose conserved variables are sqrt(gamma) times the normal observer's densities.
template <class Real>
M1RAD_HD M1RAD_FLATTEN inline Geometry<Real> geometry(const Slice<Real>& slice) {
  Geometry<Real> at = geometry(Sym4<Real>{Real(-1), {Real(0), Real(0), Real(0)}, slice.metric});
  at.frame.lapse = slice.lapse;
  at.frame.shift = detail::orthonormal(at.frame, slice.shift);
  at.sliced = true;
  return at;
}

}  // namespace host

namespace detail {

// gamma = L^T L, for the cotriad L.
template <class Real>
M1RAD_HD inline host::Slice<Real> slice_of(const Frame<Real>& frame) {
  const auto line = [&frame](int d) { return orthonormal(frame, unit_vector<Real>(d)); };
  const auto metric = [&line](int i, int j) { return inner(line(i), line(j)); };
  return {frame.lapse,
          contravariant(frame, frame.shift),
          {metric(0, 0), metric(0, 1), metric(0, 2), metric(1, 1), metric(1, 2), metric(2, 2)}};
}

template <class Real>
M1RAD_HD inline Sym3<Real> spatial_components(const Frame<Real>& frame, const Sym3<Real>& m) {
  return frame_components(frame, {Real(0), filled<Vec3<Real>>(Real(0)), m}).ss;
}

// The m for which w m_ab T^ab is the source of the momentum along one coordinate,
//   sqrt(gamma) (-E d alpha + F_j d beta^j + alpha S^jk d gamma_jk / 2).
template <class Real>
M1RAD_HD inline Sym4<Real> force_gradient(const Frame<Real>& frame,
                                          const host::Slice<Real>& slope) {
  return {-slope.lapse / frame.lapse, (1 / (2 * frame.lapse)) * orthonormal(frame, slope.shift),
          constant<Real>(0.5) * spatial_components(frame, slope.metric)};
}

// The same for the energy: sqrt(gamma) (alpha S^jk K_jk - F^j d_j alpha).
template <class Real>
M1RAD_HD inline Sym4<Real> work_gradient(const Frame<Real>& frame,
                                         const host::SliceDerivatives<Real>& slopes) {
  const Vec3<Real> rise{slopes.along[0].lapse, slopes.along[1].lapse, slopes.along[2].lapse};
  return {Real(0), (-1 / (2 * frame.lapse)) * transposed_times(frame.triad, rise),
          spatial_components(frame, slopes.curvature)};
}

}  // namespace detail
}  // namespace m1rad

// The geometric source w R^k_l Gamma^l_{nu k}, from either description of the curvature.
#pragma once

#include "m1rad/host/normal_frame.hpp"

namespace m1rad::detail {

// w R^k_nu is the flux through the surface x^k = const, and for k = 0 the conserved row itself.
template <class Real>
M1RAD_HD inline FourMomentum<Real> mixed_row(const host::Geometry<Real>& at, const Stress<Real>& R,
                                             int k) {
  if (k == 0) return host_row(at, R.row);
  const Vec3<Real> gradient = transposed_times(at.frame.triad, unit_vector<Real>(k - 1));
  return host_row(
      at, shared_flux(Share<Real>{at.frame.lapse, -inner(gradient, at.frame.shift)}, R, gradient));
}

template <class Real, class Tensor>
M1RAD_HD inline FourMomentum<Real> geometric_source(const host::Geometry<Real>& at,
                                                    const Stress<Real>& R,
                                                    const host::Connection<Tensor>& connection) {
  auto source = filled<FourMomentum<Real>>(Real(0));
  M1RAD_UNROLL
  for (int k = 0; k < 4; ++k) {
    const FourMomentum<Real> row = mixed_row(at, R, k);
    const auto term = [&](int nu) {
      const auto symbol = [&](int l) { return Real(component(connection.components, l, nu, k)); };
      return row.energy * symbol(0) + inner(row.momentum, {symbol(1), symbol(2), symbol(3)});
    };
    source = source + FourMomentum<Real>{term(0), {term(1), term(2), term(3)}};
  }
  return source;
}

// The same source is w R^{mu nu} d_i g_{mu nu} / 2.
template <class Real, class Tensor>
M1RAD_HD inline FourMomentum<Real> geometric_source(const host::Geometry<Real>& at,
                                                    const Stress<Real>& R,
                                                    const host::MetricDerivatives<Tensor>& slopes) {
  const auto along = [&](int d) {
    return contract(frame_components(at.frame, symmetric_part(slopes.components, d)), R);
  };
  return {Real(0), (at.volume * at.frame.lapse / 2) * Vec3<Real>{along(0), along(1), along(2)}};
}

}  // namespace m1rad::detail

// The geometric source w R^k_l Gamma^l_{nu k}, from any description of the curvature. On a
// Slice, the energy has the source of sqrt(gamma) E instead.
#pragma once

#include "m1rad/host/normal_frame.hpp"
#include "m1rad/host/slice.hpp"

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

// The source of sqrt(gamma) E, from Gamma^t_{mu nu}. Its frame components give
//   K_ab = -alpha Gamma^t_ab,   d_a ln alpha = alpha Gamma^t_{n a}.
template <class Real>
M1RAD_HD inline Real normal_energy_source(const host::Geometry<Real>& at, const Stress<Real>& R,
                                          const Sym4<Real>& symbols) {
  const Sym4<Real> m = frame_components(at.frame, symbols);
  return -at.volume * square(at.frame.lapse) *
         contract(Sym4<Real>{Real(0), constant<Real>(0.5) * m.ts, m.ss}, R);
}

// Gamma^t_{mu nu} = g^{t l} (d_mu g_{l nu} + d_nu g_{l mu} - d_l g_{mu nu}) / 2 of a stationary
// metric, with g^{t l} = (-1, beta^i) / alpha^2.
template <class Real>
M1RAD_HD inline Sym4<Real> time_symbols(const Frame<Real>& frame, const Sym4<Real> (&dg)[3]) {
  const Vec3<Real> beta = contravariant(frame, frame.shift);
  const auto in_time = [&](int d) { return inner(beta, dg[d].ts) - dg[d].tt; };
  const auto in_space = [&](int d) { return contract(dg[d].ss, beta) - dg[d].ts; };
  const Vec3<Real> x = in_space(0), y = in_space(1), z = in_space(2);
  const Sym4<Real> crossed{Real(0),
                           {in_time(0), in_time(1), in_time(2)},
                           {2 * x.x, x.y + y.x, x.z + z.x, 2 * y.y, y.z + z.y, 2 * z.z}};
  return (1 / (2 * square(frame.lapse))) *
         (crossed - (beta.x * dg[0] + beta.y * dg[1] + beta.z * dg[2]));
}

template <class Real, class Tensor>
M1RAD_HD inline FourMomentum<Real> geometric_source(const host::Geometry<Real>& at,
                                                    const Stress<Real>& R,
                                                    const host::Connection<Tensor>& connection) {
  auto source = filled<FourMomentum<Real>>(Real(0));
  M1RAD_UNROLL
  for (int k = 0; k < 4; ++k) {
    const FourMomentum<Real> row = mixed_row({at.frame, at.volume}, R, k);
    const auto term = [&](int nu) {
      const auto symbol = [&](int l) { return Real(component(connection.components, l, nu, k)); };
      return row.energy * symbol(0) + inner(row.momentum, {symbol(1), symbol(2), symbol(3)});
    };
    source = source + FourMomentum<Real>{term(0), {term(1), term(2), term(3)}};
  }
  if (at.sliced) {
    const auto symbol = [&](int m, int n) {
      return Real(component(connection.components, 0, m, n));
    };
    source.energy = normal_energy_source(at, R, symmetric_part(symbol));
  }
  return source;
}

// The same source is w R^{mu nu} d_i g_{mu nu} / 2.
template <class Real, class Tensor>
M1RAD_HD inline FourMomentum<Real> geometric_source(const host::Geometry<Real>& at,
                                                    const Stress<Real>& R,
                                                    const host::MetricDerivatives<Tensor>& slopes) {
  const Sym4<Real> dg[]{symmetric_part(slopes.components, 0), symmetric_part(slopes.components, 1),
                        symmetric_part(slopes.components, 2)};
  const auto along = [&](int d) { return contract(frame_components(at.frame, dg[d]), R); };
  return {at.sliced ? normal_energy_source(at, R, time_symbols(at.frame, dg)) : Real(0),
          (at.volume * at.frame.lapse / 2) * Vec3<Real>{along(0), along(1), along(2)}};
}

// And from the derivatives of a Slice. The metric of any other Geometry is stationary.
template <class Real>
M1RAD_HD inline FourMomentum<Real> geometric_source(const host::Geometry<Real>& at,
                                                    const Stress<Real>& R,
                                                    const host::SliceDerivatives<Real>& slopes) {
  const auto along = [&](int d) { return contract(force_gradient(at.frame, slopes.along[d]), R); };
  return (at.volume * at.frame.lapse) *
         FourMomentum<Real>{at.sliced ? contract(work_gradient(at.frame, slopes), R) : Real(0),
                            {along(0), along(1), along(2)}};
}

// That of a purely spatial stress, which is the sum of three that each have one of its rows.
template <class Real, class Curvature>
M1RAD_HD inline FourMomentum<Real> geometric_source(const host::Geometry<Real>& at,
                                                    const Sym3<Real>& stress,
                                                    const Curvature& curvature) {
  const auto row = [&](int i) {
    const Stress<Real> part{filled<FourMomentum<Real>>(Real(0)),
                            contract(stress, unit_vector<Real>(i)), unit_vector<Real>(i), Real(0)};
    return geometric_source(at, part, curvature);
  };
  return row(0) + row(1) + row(2);
}

}  // namespace m1rad::detail

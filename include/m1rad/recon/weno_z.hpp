// The WENO-Z reconstruction of cell averages (Borges et al. 2008).
#pragma once

#include "m1rad/core/power.hpp"

namespace m1rad {

class WenoZ {
 public:
  static constexpr int reach = 2;  // cells read on each side
  static constexpr int order = 2;  // in a nonlinear flow, since its fluxes are not corrected

  // A step of two stages and Courant number C amplifies a wave by (C k dx)^4 / 8, which a scheme of
  // fifth order cannot cancel. That of third order damps it by C (k dx)^4 / 12. So here the ideal
  // weights are moved toward that one's by the share 1.5 C^3. A Solver does this by itself.
  static constexpr WenoZ for_two_stages(double courant) {
    const double third = courant < 0.87 ? 1.5 * courant * courant * courant : 1;
    WenoZ damped;
    damped.upwind_weight_ = (1 - third) / (6 + 4 * third);
    return damped;
  }

  // The value at the face between q0 and q1, from q0's side: the mean of three parabolas', with the
  // weights d_k (1 + |beta_0 - beta_2| / beta_k). No scale is singled out.
  template <class Real>
  M1RAD_HD Real operator()(const Real& qm2, const Real& qm1, const Real& q0, const Real& q1,
                           const Real& q2) const {
    using detail::abs, detail::constant, detail::square;
    const Real a = qm1 - qm2, b = q0 - qm1, c = q1 - q0, d = q2 - q1;
    const Real curvature[]{b - a, c - b, d - c};
    // It is never subnormal, which would be slow.
    const auto smoothness = [&](int k, const Real& slope) {
      return square(curvature[k]) +
             ((constant<Real>(3.0 / 13) * slope) * slope + detail::tiny<Real>());
    };
    const Real raw[]{smoothness(0, 3 * b - a), smoothness(1, b + c), smoothness(2, 3 * c - d)};
    const Real scale = detail::rough_inverse(raw[0] + raw[2]);
    const Real least = constant<Real>(detail::is_single<Real> ? 1e-10 : 1e-32);
    const Real beta[]{scale * raw[0] + least, scale * raw[1] + least, scale * raw[2] + least};
    const Real tau = abs(beta[0] - beta[2]);
    const Real outer = constant<Real>(upwind_weight_) * beta[1];
    const Real w0 = (outer * beta[2]) * (beta[0] + tau), w2 = (outer * beta[0]) * (beta[2] + tau);
    const Real sum = (beta[0] * beta[2]) * (beta[1] + tau) + (w0 + 3 * w2);
    const Real departure =
        2 * w0 * (curvature[0] - curvature[1]) + 3 * w2 * (curvature[1] - curvature[2]);
    return q0 + constant<Real>(1.0 / 6) * ((b + 2 * c) + departure / sum);
  }

 private:
  double upwind_weight_ = 1.0 / 6;  // d_0 / d_1; d_2 is three times d_0
};

}  // namespace m1rad

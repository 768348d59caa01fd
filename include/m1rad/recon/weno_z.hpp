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

  // The values on the two sides of the face between q0 and q1.
  template <class Real>
  M1RAD_HD void sides(const Real& qm2, const Real& qm1, const Real& q0, const Real& q1,
                      const Real& q2, const Real& q3, Real& left, Real& right) const {
    const Real d[]{qm1 - qm2, q0 - qm1, q1 - q0, q2 - q1, q3 - q2};
    const Real k[]{d[1] - d[0], d[2] - d[1], d[3] - d[2], d[4] - d[3]};
    const Real L[]{smoothness(3 * d[1] - d[0], k[0]), smoothness(d[1] + d[2], k[1]),
                   smoothness(3 * d[2] - d[3], k[2])};
    const Real R[]{smoothness(3 * d[3] - d[4], k[3]), smoothness(d[3] + d[2], k[2]),
                   smoothness(3 * d[2] - d[1], k[1])};
    const Real scale = detail::rough_inverse((L[0] + R[0]) + (L[2] + R[2]));
    const Real sixth = detail::constant<Real>(1.0 / 6);
    left = q0 + sixth * ((d[1] + 2 * d[2]) + departure(L, scale, k[0] - k[1], k[1] - k[2]));
    right = q1 - sixth * ((d[3] + 2 * d[2]) - departure(R, scale, k[3] - k[2], k[2] - k[1]));
  }

  // That on q0's side.
  template <class Real>
  M1RAD_HD Real operator()(const Real& qm2, const Real& qm1, const Real& q0, const Real& q1,
                           const Real& q2) const {
    Real left, right;
    return sides(qm2, qm1, q0, q1, q2, q2, left, right), left;
  }

 private:
  // A parabola's beta, over 13/12. It is never subnormal, which would be slow.
  template <class Real>
  M1RAD_HD static Real smoothness(const Real& slope, const Real& curvature) {
    return (detail::constant<Real>(3.0 / 13) * slope) * slope +
           (detail::square(curvature) + detail::tiny<Real>());
  }

  // Six times the mean of three parabolas' values, less the central one's. Their curvatures differ
  // by t0 and t2, and they have the weights d_k (1 + |beta_0 - beta_2| / beta_k). The `scale` only
  // keeps products in range, so no size of the data is singled out.
  template <class Real>
  M1RAD_HD Real departure(const Real (&raw)[3], const Real& scale, const Real& t0,
                          const Real& t2) const {
    using detail::abs, detail::constant;
    const Real least = constant<Real>(detail::is_single<Real> ? 1e-10 : 1e-64);
    const Real beta[]{scale * raw[0] + least, scale * raw[1] + least, scale * raw[2] + least};
    const Real tau = abs(beta[0] - beta[2]), both = beta[0] * beta[2];
    const Real w0 = both + tau * beta[2], w2 = 3 * (both + tau * beta[0]);
    const Real outer = constant<Real>(upwind_weight_) * beta[1];
    return (outer * (w0 * (2 * t0) + w2 * t2)) / (both * (beta[1] + tau) + outer * (w0 + w2));
  }

  double upwind_weight_ = 1.0 / 6;  // d_0 / d_1; d_2 is three times d_0
};

}  // namespace m1rad

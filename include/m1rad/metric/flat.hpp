// Flat spacetime in curvilinear coordinates. (Cartesian: Minkowski, in metric.hpp.)
#pragma once

#include "m1rad/metric/metric.hpp"

namespace m1rad {
namespace detail {

// diag(tt, xx, yy, zz)
template <class Real>
M1RAD_HD inline Sym4<Real> diagonal_metric(const Real& tt, const Real& xx, const Real& yy,
                                           const Real& zz) {
  const Real o(0);
  return {tt, {o, o, o}, {xx, o, o, yy, o, zz}};
}

}  // namespace detail

// ds^2 = -dt^2 + dR^2 + R^2 dphi^2 + dz^2
struct CylindricalMinkowski {
  static constexpr Symmetry symmetry{false, true, true};
  static constexpr Chart chart = Chart::cylindrical;

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    return detail::diagonal_metric<Real>(Real(-1), Real(1), x.x * x.x, Real(1));
  }
};

// ds^2 = -dt^2 + dr^2 + r^2 dtheta^2 + r^2 sin^2(theta) dphi^2
struct SphericalMinkowski {
  static constexpr Symmetry symmetry{false, false, true};
  static constexpr Chart chart = Chart::spherical;

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    using detail::sin, detail::square;
    return detail::diagonal_metric<Real>(Real(-1), Real(1), x.x * x.x, square(x.x * sin(x.y)));
  }
};

}  // namespace m1rad

// Black holes of mass M = 1 and spin a, with Sigma = r^2 + a^2 cos^2(theta).
#pragma once

#include "m1rad/metric/flat.hpp"

namespace m1rad {
namespace detail {

// g + f l_mu l_nu, for l = (1, ls)
template <class Real>
M1RAD_HD inline Sym4<Real> plus_outer(const Sym4<Real>& g, const Real& f, const Vec3<Real>& ls) {
  const Vec3<Real> fl = f * ls;
  const Sym3<Real> ss{fl.x * ls.x, fl.x * ls.y, fl.x * ls.z, fl.y * ls.y, fl.y * ls.z, fl.z * ls.z};
  return g + Sym4<Real>{f, fl, ss};
}

// What both spherical forms of the Kerr metric share, with l = (1, l_r, 0, -a sin^2(theta)):
//   -dt^2 + Sigma dtheta^2 + (r^2 + a^2) sin^2(theta) dphi^2 + (2r/Sigma) (l.dx)^2
template <class Real>
M1RAD_HD inline Sym4<Real> kerr_without_dr(const Real& a, const Vec3<Real>& x, const Real& l_r) {
  const Real& r = x.x;
  const Real sin2 = square(sin(x.y));
  const Real Sigma = r * r + square(a * cos(x.y));
  return plus_outer<Real>(diagonal_metric<Real>(Real(-1), Real(0), Sigma, (r * r + a * a) * sin2),
                          2 * r / Sigma, {l_r, Real(0), -a * sin2});
}

}  // namespace detail

// The event horizon r = 1 + sqrt(1 - a^2), for |a| <= 1.
M1RAD_HD inline double horizon_radius(double spin) { return 1 + std::sqrt(1 - spin * spin); }

// ds^2 = -(1 - 2/r) dt^2 + dr^2 / (1 - 2/r) + r^2 dOmega^2, for r > 2.
struct Schwarzschild {
  static constexpr Symmetry symmetry{false, false, true};
  static constexpr Chart chart = Chart::spherical;

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    Sym4<Real> g = SphericalMinkowski{}(x);
    g.tt = 2 / x.x - 1;
    g.ss.xx = -1 / g.tt;
    return g;
  }
};

// Kerr in Boyer-Lindquist coordinates, outside the horizon:
//   ds^2 = -dt^2 + Sigma dr^2 / (r^2 - 2r + a^2) + Sigma dtheta^2 + (r^2 + a^2) sin^2(theta) dphi^2
//          + (2r/Sigma) (dt - a sin^2(theta) dphi)^2
struct BoyerLindquist {
  double spin = 0;
  static constexpr Symmetry symmetry{false, false, true};
  static constexpr Chart chart = Chart::spherical;

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    const Real a = detail::constant<Real>(spin);
    Sym4<Real> g = detail::kerr_without_dr(a, x, Real(0));
    g.ss.xx = g.ss.yy / (x.x * (x.x - 2) + a * a);
    return g;
  }
};

// Kerr in ingoing spherical Kerr-Schild coordinates, which cross the horizon:
//   ds^2 = -dt^2 + dr^2 - 2a sin^2(theta) dr dphi + Sigma dtheta^2
//          + (r^2 + a^2) sin^2(theta) dphi^2 + (2r/Sigma) (dt + dr - a sin^2(theta) dphi)^2
struct KerrSchild {
  double spin = 0;
  static constexpr Symmetry symmetry{false, false, true};
  static constexpr Chart chart = Chart::spherical;

  // The least r in a box.
  M1RAD_HD static double least_radius(const Vec3<double>& lower, const Vec3<double>& /*upper*/) {
    return lower.x;
  }

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    using detail::sin, detail::square;
    const Real a = detail::constant<Real>(spin);
    Sym4<Real> g = detail::kerr_without_dr(a, x, Real(1));
    g.ss.xx = g.ss.xx + 1;
    g.ss.xz = g.ss.xz - a * square(sin(x.y));
    return g;
  }
};

// The same, with x + iy = (r + ia) sin(theta) exp(i phi) and z = r cos(theta):
//   g = eta + 2r^3 / (r^4 + a^2 z^2) l l,
//   l = (1, (rx + ay)/(r^2 + a^2), (ry - ax)/(r^2 + a^2), z/r)
struct CartesianKerrSchild {
  double spin = 0;
  static constexpr Symmetry symmetry{};
  static constexpr Chart chart = Chart::cartesian;

  // The least r in a box.
  M1RAD_HD double least_radius(const Vec3<double>& lower, const Vec3<double>& upper) const {
    using detail::max;
    const auto gap = [&](int d) { return max(max(lower[d], -upper[d]), 0.0); };
    return radius(Vec3<double>{gap(0), gap(1), gap(2)});
  }

  // Whether a box touches the disc r = 0, which the singular ring bounds.
  M1RAD_HD bool is_singular_in(const Vec3<double>& lower, const Vec3<double>& upper) const {
    return least_radius(lower, upper) == 0;
  }

  M1RAD_HD bool is_inside_horizon(const Vec3<double>& x) const {
    return radius(x) < horizon_radius(spin);
  }

  // The root of r^4 - (x.x - a^2) r^2 - a^2 z^2 = 0.
  template <class Real>
  M1RAD_HD Real radius(const Vec3<Real>& x) const {
    using detail::constant, detail::sqrt, detail::square;
    const Real half = (detail::norm2(x) - constant<Real>(spin * spin)) / 2;
    return sqrt(half + sqrt(half * half + square(constant<Real>(spin) * x.z)));
  }

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    const Real a = detail::constant<Real>(spin);
    const Real r = radius(x);
    const Real scale = 1 / (r * r + a * a);
    const Vec3<Real> l{(r * x.x + a * x.y) * scale, (r * x.y - a * x.x) * scale, x.z / r};
    return detail::plus_outer<Real>(Minkowski{}(x), 2 * r / (r * r + detail::square(a * l.z)), l);
  }
};

}  // namespace m1rad

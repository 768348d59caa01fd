// Coordinate maps: a grid that is uniform in x lies where a map sends it. Mapped{metric, map} is a
// metric again, so maps compose.
//
// A map is a value with one function, generic in the real type, from grid to metric coordinates:
//   template <class Real> Vec3<Real> operator()(const Vec3<Real>& x) const;
// It may also have:
//   static constexpr Symmetry symmetry;    the coordinates that it only passes on
//   double grid_radius(double r) const;    the inverse in the first coordinate
#pragma once

#include "m1rad/metric/metric.hpp"

namespace m1rad {

// r = shift + exp(x1). A shift toward the inner edge draws cells to it.
struct LogRadius {
  double shift = 0;
  static constexpr Symmetry symmetry{false, true, true};

  template <class Real>
  M1RAD_HD Vec3<Real> operator()(const Vec3<Real>& x) const {
    using detail::exp;
    return {detail::constant<Real>(shift) + exp(x.x), x.y, x.z};
  }

  M1RAD_HD double grid_radius(double r) const { return std::log(r - shift); }
};

// theta = pi x2 + (1 - h)/2 sin(2 pi x2), for x2 in [0, 1] and 0 < h <= 1.
// Cells at the equator are h times as wide as uniform ones.
struct EquatorialTheta {
  double h = 1;
  static constexpr Symmetry symmetry{true, false, true};

  template <class Real>
  M1RAD_HD Vec3<Real> operator()(const Vec3<Real>& x) const {
    using detail::constant, detail::sin;
    const Real uniform = constant<Real>(3.141592653589793) * x.y;
    return {x.x, uniform + constant<Real>((1 - h) / 2) * sin(2 * uniform), x.z};
  }

  M1RAD_HD static double grid_radius(double r) { return r; }
};

// The funky modified Kerr-Schild coordinates (FMKS; Wong et al. 2022): LogRadius and
// EquatorialTheta, with wider cells at the poles near the black hole, where they limit the step:
//   theta = theta_g + exp(smooth (x1_in - x1)) (theta_J - theta_g),   y = 2 x2 - 1,
//   theta_J = (pi/2) (1 + J(y)/J(1)),   J = y + y (y/xt)^alpha / (alpha + 1).
struct Fmks {
  double x1_in = 0;  // the grid's lower end
  double h = 0.3, smooth = 0.5, xt = 0.82;
  int alpha = 14;
  static constexpr Symmetry symmetry{false, false, true};

  template <class Real>
  M1RAD_HD Vec3<Real> operator()(const Vec3<Real>& x) const {
    using detail::constant, detail::exp;
    const Vec3<Real> X = EquatorialTheta{h}(LogRadius{}(x));
    const Real theta_J =
        constant<Real>(1.5707963267948966) * (1 + constant<Real>(1 / J(1.0)) * J(2 * x.y - 1));
    const Real share = exp(constant<Real>(smooth) * (constant<Real>(x1_in) - x.x));
    return {X.x, X.y + share * (theta_J - X.y), X.z};
  }

  M1RAD_HD static double grid_radius(double r) { return std::log(r); }

 private:
  template <class Real>
  M1RAD_HD Real J(const Real& y) const {
    using detail::abs;
    Real term = detail::constant<Real>(1.0 / (alpha + 1)) * y;
    for (int n = 0; n < alpha; ++n) term = term * (detail::constant<Real>(1 / xt) * abs(y));
    return y + term;
  }
};

template <class Metric, class Map>
struct Mapped {
  Metric metric;
  Map map;

  static constexpr Symmetry symmetry{detail::symmetry_of<Metric>.x && detail::symmetry_of<Map>.x,
                                     detail::symmetry_of<Metric>.y&& detail::symmetry_of<Map>.y,
                                     detail::symmetry_of<Metric>.z&& detail::symmetry_of<Map>.z};
  static constexpr Chart chart = detail::chart_of<Metric>;

  // g'_ij = g_kl (dX^k/dx^i) (dX^l/dx^j) and g'_ti = g_tk dX^k/dx^i, for X = map(x).
  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& x) const {
    using detail::contract, detail::inner;
    using Varied = detail::Dual<Real, 3>;
    const Vec3<Varied> X = map(
        Vec3<Varied>{Varied::variable(x.x, 0), Varied::variable(x.y, 1), Varied::variable(x.z, 2)});
    const Sym4<Real> g = metric(Vec3<Real>{X.x.value, X.y.value, X.z.value});
    const auto e = [&X](int i) { return Vec3<Real>{X.x.slope[i], X.y.slope[i], X.z.slope[i]}; };
    const auto ss = [&](int i, int j) { return inner(contract(g.ss, e(i)), e(j)); };
    return {g.tt,
            {inner(g.ts, e(0)), inner(g.ts, e(1)), inner(g.ts, e(2))},
            {ss(0, 0), ss(0, 1), ss(0, 2), ss(1, 1), ss(1, 2), ss(2, 2)}};
  }

  // The innermost metric's coordinates of the grid point x.
  template <class Real>
  M1RAD_HD Vec3<Real> physical(const Vec3<Real>& x) const {
    return detail::physical_coordinates(metric, map(x));
  }

  // The x1 whose physical radius is r.
  M1RAD_HD double grid_radius(double r) const {
    if constexpr (detail::is_mapped<Metric>) {
      return map.grid_radius(metric.grid_radius(r));
    } else {
      return map.grid_radius(r);
    }
  }
};

template <class Metric, class Map>
M1RAD_GUIDE Mapped(Metric, Map)->Mapped<Metric, Map>;

}  // namespace m1rad

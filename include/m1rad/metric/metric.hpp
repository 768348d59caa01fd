// What a metric policy is, and what follows from it.
//
// A metric is a value with one function, generic in the real type, that returns g_{mu nu} at x^i:
//   template <class Real> Sym4<Real> operator()(const Vec3<Real>& x) const;
// It may also have:
//   static constexpr Symmetry symmetry;    what it does not depend on
//   Vec3<Real> physical(const Vec3<Real>& x) const;    the coordinates to show, under a map
//   static constexpr Chart chart;          how to draw the physical coordinates
#pragma once

#include "m1rad/core/dual.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad {

struct Symmetry {
  bool x = false, y = false, z = false;  // g_{mu nu} does not depend on this coordinate
  bool flat = false;                     // g_{mu nu} = diag(-1, 1, 1, 1)
};

// The physical coordinates: (x, y, z), (R, phi, z) or (r, theta, phi).
enum class Chart { cartesian, cylindrical, spherical };

// ds^2 = -dt^2 + dx^2 + dy^2 + dz^2
struct Minkowski {
  static constexpr Symmetry symmetry{true, true, true, true};

  template <class Real>
  M1RAD_HD Sym4<Real> operator()(const Vec3<Real>& /*x*/) const {
    const Real o(0);
    return {Real(-1), {o, o, o}, {Real(1), o, o, Real(1), o, Real(1)}};
  }
};

namespace detail {

template <class Metric, class = void>
inline constexpr Symmetry symmetry_of{};

template <class Metric>
inline constexpr Symmetry symmetry_of<Metric, std::void_t<decltype(Metric::symmetry)>> =
    Metric::symmetry;

template <class Metric, class = void>
inline constexpr Chart chart_of = Chart::cartesian;

template <class Metric>
inline constexpr Chart chart_of<Metric, std::void_t<decltype(Metric::chart)>> = Metric::chart;

template <class Metric, class = void>
inline constexpr bool is_mapped = false;

template <class Metric>
inline constexpr bool
    is_mapped<Metric, std::void_t<decltype(std::declval<Metric>().physical(Vec3<double>{}))>> =
        true;

// The physical coordinates of the grid point x.
template <class Metric, class Real>
M1RAD_HD inline Vec3<Real> physical_coordinates(const Metric& metric, const Vec3<Real>& x) {
  if constexpr (is_mapped<Metric>) {
    return metric.physical(x);
  } else {
    return x;
  }
}

// The distance from the origin, of physical coordinates.
template <class Real>
M1RAD_HD inline Real radius_of(Chart chart, Vec3<Real> X) {
  if (chart != Chart::cartesian) X.y = Real(0.0);
  if (chart == Chart::spherical) X.z = Real(0.0);
  return sqrt(norm2(X));
}

// x, as a function of its component along `direction`.
template <class Real>
M1RAD_HD inline Vec3<Dual<Real, 1>> varied_along(const Vec3<Real>& x, int direction) {
  Vec3<Dual<Real, 1>> varied{x.x, x.y, x.z};
  varied[direction].slope[0] = Real(1);
  return varied;
}

// d g_{mu nu} / d x^direction, by automatic differentiation.
template <class Metric, class Real>
M1RAD_HD inline Sym4<Real> metric_derivative(const Metric& metric, const Vec3<Real>& x,
                                             int direction) {
  const Sym4<Dual<Real, 1>> g = metric(varied_along(x, direction));
  Sym4<Real> derivative;
  for_each_member([](Real& out, const Dual<Real, 1>& in) { out = in.slope[0]; }, derivative, g);
  return derivative;
}

}  // namespace detail
}  // namespace m1rad

// A metric without its type. The geometry is tabulated, so only set-up and output call it.
#pragma once

#include <fmt/format.h>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/solver/errors.hpp"
#include "m1rad/solver/point.hpp"

namespace m1rad::detail {

// Its arguments are the grid's coordinates.
class Spacetime {
 public:
  virtual ~Spacetime() = default;
  [[nodiscard]] virtual Sym4<double> operator()(const Vec3<double>& x) const = 0;
  [[nodiscard]] virtual Sym4<double> derivative(const Vec3<double>& x, int d) const = 0;
  [[nodiscard]] virtual Point point(const Vec3<double>& x) const = 0;
  [[nodiscard]] virtual Vec3<double> physical(const Vec3<double>& x) const = 0;
  [[nodiscard]] virtual Vec3<double> tangent(const Vec3<double>& x, int d) const = 0;  // its slope
  [[nodiscard]] virtual bool hides(const Vec3<double>& x) const = 0;  // inside a horizon
  virtual void check_between(const Vec3<double>& a, const Vec3<double>& b) const = 0;

  [[nodiscard]] bool varies(int d) const {
    return !(d == 0 ? symmetry.x : (d == 1 ? symmetry.y : symmetry.z));
  }

  Symmetry symmetry;
  Chart chart{};
};

// Whether a point lies inside an event horizon. In spherical coordinates that is where a surface of
// constant r outruns light; another metric may say so itself.
template <class Metric>
bool is_inside_horizon(const Metric& metric, const Vec3<double>& x) {
  if constexpr (requires { metric.is_inside_horizon(x); }) {
    return metric.is_inside_horizon(x);
  } else if constexpr (requires { metric.metric(metric.map(x)); }) {
    return is_inside_horizon(metric.metric, metric.map(x));
  } else {
    return chart_of<Metric> == Chart::spherical && face_of(frame_of(metric(x)), 0).speed > 1;
  }
}

// Refuses what the metric knows to lie between two corners, under any maps: a singularity that no
// cell or face need touch, or a black hole's inner horizon. Within that, radiation and gas can move
// outward again, and what a boundary lets in piles up on it with a blueshift that has no bound.
template <class Metric>
void check_between(const Metric& metric, const Vec3<double>& a, const Vec3<double>& b) {
  const Vec3<double> lower{min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)};
  const Vec3<double> upper{max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)};
  if constexpr (requires { metric.is_singular_in(a, b); }) {
    if (metric.is_singular_in(lower, upper))
      throw InputError("the grid reaches a coordinate singularity: it contains the metric's own");
  } else if constexpr (requires { metric.metric(metric.map(a)); }) {
    check_between(metric.metric, metric.map(a), metric.map(b));
  }
  if constexpr (requires { metric.least_radius(a, b); }) {
    const double r = metric.least_radius(lower, upper), outer = horizon_radius(metric.spin);
    if (r > 2 - outer || !is_finite(outer)) return;
    throw InputError(fmt::format(
        "the grid reaches r = {:.4g}, inside the black hole's inner horizon, where signals can "
        "leave its edge: end it between the horizons at r = {:.4g} and {:.4g}, or outside them",
        r, 2 - outer, outer));
  }
}

template <class Metric>
struct SpacetimeOf final : Spacetime {
  using X = Vec3<double>;

  explicit SpacetimeOf(const Metric& its_metric) : metric(its_metric) {
    symmetry = symmetry_of<Metric>, chart = chart_of<Metric>;
  }

  Sym4<double> operator()(const X& x) const override { return metric(x); }
  Sym4<double> derivative(const X& x, int d) const override {
    return metric_derivative(metric, x, d);
  }
  Point point(const X& x) const override { return {metric, x}; }
  X physical(const X& x) const override { return physical_coordinates(metric, x); }
  bool hides(const X& x) const override { return is_inside_horizon(metric, x); }
  void check_between(const X& a, const X& b) const override { detail::check_between(metric, a, b); }

  X tangent(const X& x, int d) const override {
    const auto moved = physical_coordinates(metric, varied_along(x, d));
    return {moved.x.slope[0], moved.y.slope[0], moved.z.slope[0]};
  }

  Metric metric;
};

}  // namespace m1rad::detail

// The code in docs/opacity.md and docs/metrics.md.
#include "m1rad/io/opacity_table.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "support/catch.hpp"

using namespace m1rad;

namespace {

// Reissner-Nordstrom: g_tt = -(1 - 2/r + Q^2/r^2) = -1/g_rr
struct ChargedHole {
  double charge = 0;
  static constexpr Symmetry symmetry{false, false, true};
  static constexpr Chart chart = Chart::spherical;

  template <class Real>
  Sym4<Real> operator()(const Vec3<Real>& x) const {
    Sym4<Real> g = SphericalMinkowski{}(x);
    g.tt = (2 - charge * charge / x.x) / x.x - 1;
    g.ss.xx = -1 / g.tt;
    return g;
  }
};

[[maybe_unused]] double tabulated_absorption(const Units& units) {
  const OpacityTable table("opacity.csv", units);
  const auto opacity = table.view() + ThermalCompton(units);
  return opacity(Conditions<double>{1, 1, 1}).absorption;
}

}  // namespace

TEST_CASE("docs/opacity.md") {
  const Units units{.solar_masses = 10, .density_scale = 1, .mu = 0.5};
  const auto plasma = Thomson(units, 0.34) + FreeFree(units) + ThermalCompton(units, 0.34);
  const Conditions<double> at{1e-6 * units.g_per_cm3(), 1e8 * units.kelvin(), 1e7 * units.kelvin()};
  const double chi_per_cm = plasma(at).extinction * units.cm();
  CHECK(chi_per_cm == Approx(3.4e-7));

  const auto lines = [T_peak = 2e5 * units.kelvin(), peak = 5 * units.cm2_per_g()](const auto& c) {
    using namespace m1rad::math;
    const auto kappa = peak * c.rho * exp(-10 * abs(log(c.T / T_peak)));
    return Opacities<decltype(c.rho)>{kappa, kappa};
  };
  const auto opacity = plasma + lines;
  const Conditions<double> warm{1, 2e5 * units.kelvin(), 0};
  CHECK(opacity(warm).extinction - plasma(warm).extinction == Approx(5 * units.cm2_per_g()));
}

TEST_CASE("docs/metrics.md") {
  const Mapped metric{Mapped{KerrSchild{0.9}, LogRadius{}}, EquatorialTheta{0.3}};
  const double inner_edge = metric.grid_radius(0.9 * horizon_radius(0.9));
  CHECK(metric.physical(Vec3<double>{inner_edge, 0.5, 0}).x == Approx(1.2923));

  CHECK(detail::metric_derivative(ChargedHole{0.5}, Vec3<double>{2, 1, 0}, 0).tt ==
        Approx(-0.4375));
  CHECK(ChargedHole::symmetry.z);
  CHECK(ChargedHole::chart == Chart::spherical);
}

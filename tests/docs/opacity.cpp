// The code in docs/opacity.md and docs/metrics.md.
#include <fstream>

#include "io/samples.hpp"
#include "io/scratch.hpp"
#include "m1rad/io/opacity_table.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/opacity/synchrotron.hpp"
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

struct Lines {
  double T_peak, peak;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& c) const {
    using namespace m1rad::math;
    const Real kappa = peak * c.rho * exp(-10 * abs(log(c.T / T_peak)));
    return {kappa, kappa};
  }
};

}  // namespace

TEST_CASE("docs/opacity.md") {
  const Units units{.solar_masses = 10, .density_scale = 1, .mu = 0.5};
  const auto plasma = KleinNishina(units, 0.34) + ThermalCompton(units, 0.34);
  const Conditions<double> at{1e-6 * units.g_per_cm3(), 1e8 * units.kelvin(), 1e7 * units.kelvin()};
  const double chi_per_cm = plasma(at).extinction * units.cm();
  // kappa_es rho (1 + 20 k T_rad / m_e c^2)^-0.6
  CHECK(chi_per_cm / 1e-6 == Approx(0.34 * std::pow(1 + 2e8 / 5.9299e9, -0.6)));

  const auto opacity = plasma + Lines{2e5 * units.kelvin(), 5 * units.cm2_per_g()};
  // At twice the peak's temperature the lines have 5/2^10 cm^2/g.
  const Conditions<double> warm{1e-6 * units.g_per_cm3(), 4e5 * units.kelvin(), 0};
  CHECK(opacity(warm).absorption * units.cm() / 1e-6 == Approx(5.0 / 1024));
  const auto lambda = [](const auto& c) { return Opacities<decltype(c.rho)>{c.rho, c.rho}; };
  CHECK((plasma + lambda)(warm).absorption == warm.rho);
}

TEST_CASE("docs/opacity.md: separate means") {
  const Units units{.solar_masses = 10, .density_scale = 1, .mu = 0.5};
  const auto hot = Thomson(units) + Bremsstrahlung(units) + Synchrotron(units) + Compton(units);
  const Conditions<double> at{1e-8 * units.g_per_cm3(), 1e9 * units.kelvin(), 1e6 * units.kelvin()};
  const Surroundings<double> around{.tracers = {}, .b2 = 0, .T_colour = 1e7 * units.kelvin()};
  const double emission_per_cm = hot(at, around).emission * units.cm();
  // 1.71e-27 n^2 sqrt(T) (1 + 0.44), over 4 sigma T^4.
  CHECK(emission_per_cm ==
        Approx(1.71e-27 * 3.574e31 * std::sqrt(1e9) * 1.44 / 2.268e32).epsilon(1e-3));

  const auto dust = [per_T = 0.1 * units.cm2_per_g() / units.kelvin()](const auto& c,
                                                                       const auto& s) {
    using Real = decltype(c.rho);
    const Real absorbs = per_T * c.rho * s.T_colour;
    const Real emits = per_T * c.rho * c.T;
    return Means<Real>{absorbs, absorbs, emits, Real(0), 0.705 * absorbs, 0.705 * emits};
  };
  const auto opacity = Thomson(units) + dust;
  const Means<double> k = opacity(at, around);
  CHECK(k.emission * units.cm() == Approx(1));
  CHECK(k.absorption * units.cm() == Approx(0.01));
  // For an opacity in proportion to nu: the mean photon energy by number, over that by energy.
  CHECK(k.photon_emission / k.emission == Approx(2.701 / 3.832).epsilon(1e-3));
}

TEST_CASE("docs/opacity.md: the table") {
  std::ofstream("opacity.csv") << "rho,T,planck,rosseland\n"
                                  "1e-8,1e4,210,35\n"
                                  "1e-8,1e6,0.02,0.35\n"
                                  "1e-4,1e4,8.1e4,2.2e3\n"
                                  "1e-4,1e6,160,4.9\n";
  const Units units{.solar_masses = 10, .density_scale = 1e-3, .mu = 0.5};
  const OpacityTable table("opacity.csv", units);
  const auto opacity = table.view() + ThermalCompton(units);

  // In the middle of the table, each mean is the geometric mean of the corners.
  const auto k = opacity(Conditions<double>{1e-6 * units.g_per_cm3(), 1e5 * units.kelvin(), 0});
  CHECK(k.absorption * units.cm() / 1e-6 == Approx(std::pow(210 * 0.02 * 8.1e4 * 160, 0.25)));
  CHECK(k.extinction * units.cm() / 1e-6 == Approx(std::pow(35 * 0.35 * 2.2e3 * 4.9, 0.25)));
}

TEST_CASE("docs/opacity.md: published tables") {
  const Scratch scratch;
  for (const auto& [from, to] : {std::pair{"tops.txt", "tops.dat"},
                                 {"opal.txt", "opal.dat"},
                                 {"mesa.txt", "lowT.data"},
                                 {"matrix.txt", "kappa.txt"},
                                 {"log_T.txt", "logT.txt"},
                                 {"log_R.txt", "logR.txt"}}) {
    std::filesystem::copy_file(samples::path(from), to);
  }
  const Units units{.solar_masses = 10, .density_scale = 1e-3, .mu = 0.5};
  const auto rosseland = [&units](const auto& law, double rho, double T) {
    const Conditions<double> at{rho * units.g_per_cm3(), T * units.kelvin(), 0};
    return detail::evaluated(law, at, Surroundings<double>{}).extinction * units.cm() / rho;
  };

  const PublishedTable tops("tops.dat", units);
  const PublishedTable opal("opal.dat", units, {.table = 7});
  const PublishedTable matrix("kappa.txt", units, {.log_T = "logT.txt", .log_R = "logR.txt"});
  const auto opacity = tops.view() + ThermalCompton(units);
  CHECK(rosseland(opacity, 1e-6, 1e5) == Approx(1));
  CHECK(rosseland(matrix.absorbing_as(tops), 1e-6, 1e5) == Approx(1));

  const PublishedTable low("lowT.data", units);
  const auto cold = low.absorbing_all_but(Transparent{});
  const auto hot = opal.absorbing_as(Bremsstrahlung(units, 0.7));
  const JoinedOpacity joined{cold, hot, 8e3 * units.kelvin(), 12.5e3 * units.kelvin()};
  // Halfway in log T, between 1 and 10 cm^2/g.
  CHECK(rosseland(joined, 1e-8, 1e4) == Approx(5.5));
  // Hot gas emits 1.71e-27 n_e n sqrt(T), with n_e = 0.85 n, which is 4 sigma T^4 times the mean.
  const Conditions<double> at{1e-6 * units.g_per_cm3(), 1e6 * units.kelvin(), 0};
  CHECK(joined(at, Surroundings<double>{}).emission * units.cm() ==
        Approx(1.71e-27 * 0.85 * 3.574e35 * 1e3 / 2.268e20).epsilon(2e-3));
}

TEST_CASE("docs/metrics.md") {
  const Mapped metric{Mapped{KerrSchild{0.9}, LogRadius{}}, EquatorialTheta{0.3}};
  const double inner_edge = metric.grid_radius(0.9 * horizon_radius(0.9));

  // The outer horizon is the larger root of r^2 - 2 r + a^2.
  const double r = metric.physical(Vec3<double>{inner_edge, 0.5, 0}).x / 0.9;
  CHECK((r > 1 && r * (2 - r) == Approx(0.81)));
}

// Its circular orbits have Omega^2 = 1/r^3 - Q^2/r^4, and then -Omega^2 g_pp' = g_tt'.
TEST_CASE("docs/metrics.md: your own metric") {
  const Mapped metric{ChargedHole{0.5}, LogRadius{}};
  const Vec3<double> x{metric.grid_radius(4), std::acos(0.0), 0};
  const Sym4<double> slope = detail::metric_derivative(metric, x, 0);
  CHECK(-slope.tt / slope.ss.zz == Approx(1.0 / 64 - 0.25 / 256));

  // A map keeps the chart and the symmetry that both have.
  CHECK((metric.symmetry.z && !metric.symmetry.y && metric.chart == Chart::spherical));
}

// Each law against its formula in cgs.
#include "m1rad/opacity/function.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/opacity/simple.hpp"
#include "opacity/real_types.hpp"

using namespace m1rad;

namespace {

Approx about(double value) { return Approx(value).epsilon(1e-6); }

Conditions<double> in_code(const Units& units, double rho, double T, double T_rad) {
  return {rho * units.g_per_cm3(), T * units.kelvin(), T_rad * units.kelvin()};
}

// The momentum-transfer cross-section of electrons at rest over Thomson's, from the Klein-Nishina
// formula, averaged over the energy of a Planck spectrum.
double klein_nishina_mean(double kelvin) {
  double sum = 0;
  double weights = 0;
  for (int i = 0; i < 200; ++i) {
    const double x = 0.1 * (i + 0.5);
    const double weight = x * x * x / std::expm1(x);
    for (int j = 0; j < 400; ++j) {
      const double mu = -1 + (j + 0.5) / 200;
      const double kept = 1 / (1 + x * kelvin / 5.93e9 * (1 - mu));
      const double differential = 0.375 * kept * kept * (kept + 1 / kept - 1 + mu * mu);
      sum += weight * differential * (1 - kept * mu) / 200;
    }
    weights += weight;
  }
  return sum / weights;
}

Opacities<double> host_routine(const Conditions<double>& at) {
  return {at.rho * std::sqrt(at.T), at.rho * std::log1p(at.T_rad)};
}

}  // namespace

TEST_CASE("Laws in code units") {
  const Conditions<double> at{3, 8, 5};
  CHECK(OpacityPerLength{2, 5}(at).absorption == 2);
  CHECK(OpacityPerLength{2, 5}(at).extinction == 7);
  CHECK(OpacityPerMass{2, 5}(at).absorption == 6);
  CHECK(OpacityPerMass{2, 5}(at).extinction == 21);
  const PowerLawOpacity kramers{7, 2, -3.5, 0.5, 2};
  CHECK(kramers(at).absorption == about(7 * 36 / 128.0));
  CHECK(kramers(at).extinction == kramers(at).absorption);
  CHECK(PowerLawOpacity{7, 1, 0}(Conditions<double>{3, 0, 0}).absorption == about(21));
  check_real_types(kramers + OpacityPerMass{0.2, 0.5} + OpacityPerLength{0.1, 0.3}, at);
}

TEST_CASE("Plasma laws give their cgs values in any units, in single precision too") {
  const Units units = GENERATE(Units{10, 1, 0.5}, Units{3, 1e-15, 1}, Units{4e6, 1e-8, 0.62});
  const Conditions<double> at = in_code(units, 1e-9, 1e4, 3e4);
  const double cm = units.cm();

  CHECK(Thomson(units, 0.34)(at).absorption == 0);
  CHECK(Thomson(units, 0.34)(at).extinction * cm == about(3.4e-10));
  CHECK(FreeFree(units)(at).absorption * cm == about(6.4e-10));
  CHECK(FreeFree(units, 1e22, 0.03)(at).extinction * cm == about(3e-12));
  CHECK(FreeFree::paper_coefficient == Approx(6.08e22).epsilon(1e-3));
  // kappa (T_rad^4 - T^4) = kappa_es rho T_rad^4 4 (T_rad - T) / 5.93e9 K
  CHECK(ThermalCompton(units)(at).absorption * cm * 80 == about(4e-10 * 81 * 8e4 / 5.929897e9));
  CHECK(ThermalCompton(units)(at).extinction == 0);

  check_real_types(FreeFree(units) + Thomson(units), at);
  check_real_types(ThermalCompton(units), at);
  check_real_types(KleinNishina(units), in_code(units, 1e-9, 1e4, 1e9));
}

TEST_CASE("The Klein-Nishina fit follows the cross-section") {
  const Units units;
  const double kelvin = GENERATE(1e5, 1e7, 1e8, 3e8, 1e9, 3e9, 5e9);
  const Conditions<double> at = in_code(units, 1, 1e4, kelvin);
  CHECK(KleinNishina(units)(at).extinction / Thomson(units)(at).extinction ==
        Approx(klein_nishina_mean(kelvin)).epsilon(0.04));
}

TEST_CASE("Without radiation, or with a zero coefficient, derivatives stay finite") {
  using Varied = detail::Dual<double, 1>;
  const Units units;
  // As in the exchange, where T_rad is the fourth root of Ehat = 0.
  const Varied T_rad = sqrt(sqrt(Varied::variable(0, 0)));
  const auto law = KleinNishina(units) + ThermalCompton(units) + FreeFree(units, 0);
  const auto kappa = law(Conditions<Varied>{1.0, Varied::variable(1e-6, 0), T_rad});
  CHECK(kappa.absorption.value == 0);
  CHECK(kappa.extinction.value == about(0.4 * units.cm2_per_g()));
  CHECK(std::isfinite(kappa.absorption.slope[0] + kappa.extinction.slope[0]));
}

TEST_CASE("A user's function sees only physical states") {
  const OpacityFunction law{[](const Conditions<double>& at) {
    CHECK((std::isfinite(at.rho + at.T + at.T_rad) && at.rho > 0 && at.T > 0 && at.T_rad >= 0));
    return host_routine(at);
  }};
  for (const double bad : {-1.0, 0.0, HUGE_VAL, std::nan("")}) {
    CHECK(law(Conditions<double>{bad, 1, 1}).absorption == 0);
    CHECK(law(Conditions<double>{1, bad, 1}).absorption == 0);
  }
  CHECK(law(Conditions<double>{3, 4, std::nan("")}).absorption == 6);

  using Varied = detail::Dual<double, 1>;
  const auto in_darkness = law(Conditions<Varied>{3.0, Varied::variable(4, 0), 0.0});
  CHECK(in_darkness.absorption.slope[0] == about(0.75));
}

TEST_CASE("Users' functions and generic lambdas are laws") {
  const auto lambda = [](const auto& at) {
    using namespace m1rad::math;
    return Opacities<decltype(at.rho)>{at.rho * sqrt(at.T), exp(-at.T_rad)};
  };
  const auto law = OpacityFunction{host_routine} + lambda;
  const Conditions<double> at{3, 4, 1};
  CHECK(law(at).absorption == 12);
  CHECK(law(at).extinction == about(3 * std::log(2) + std::exp(-1)));
  CHECK_FALSE(detail::outside_table(law, at));
  check_real_types(law, at);
}

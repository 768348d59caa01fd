// Units against values worked out in cgs.
#include "m1rad/core/units.hpp"

#include <cmath>

#include "support/catch.hpp"

TEST_CASE("Units of a black hole of ten solar masses") {
  const m1rad::Units units{10, GENERATE(1.0, 1e-12), 0.5};
  const auto about = [](double value) { return Approx(value).epsilon(2e-5); };
  CHECK(1 / units.cm() == about(1.476625e6));
  CHECK(1 / units.second() == about(4.925491e-5));
  CHECK(units.kelvin() == about(2 * 9.18433e-14));
  CHECK(units.keV() / units.kelvin() == about(1.160452e7));
  CHECK(units.electron_temperature() / units.kelvin() == about(5.92990e9));
  CHECK(units.a_rad() * std::pow(1e7 * units.kelvin(), 4) / units.erg_per_cm3() ==
        about(7.565733e13));
  CHECK(units.eddington_luminosity() * units.second() / units.erg() == about(1.249920e39));
  CHECK(units.eddington_rate(0.2, 0.1) * units.second() / units.gram() == about(2.781447e19));

  // 2 g/cm^3 at 0.4 cm^2/g has optical depth 4 over 5 cm.
  CHECK(2 * units.g_per_cm3() * 0.4 * units.cm2_per_g() * 5 * units.cm() == about(4));
  CHECK(units.erg_per_cm2_s() == about(units.erg() / (units.cm() * units.cm() * units.second())));
}

// Gas that the fluxes have left without heat, in light that warms it by Compton recoil alone.
#include "m1rad/opacity/compton.hpp"
#include "m1rad/scheme/recovery.hpp"
#include "m1rad/source/implicit.hpp"
#include "support/catch.hpp"

using namespace m1rad;
using namespace m1rad::detail;

// At T = 0 the gas gains kappa_es rho E dt 4 k T_rad / m_e c^2, whatever temperature it had.
TEST_CASE(
    "gas is beyond warming if it lacks far more than recoil gives, even if it was far hotter") {
  const Units units{10, 1e-6, 0.6};
  const Medium<Compton> medium{{}, units.a_rad(), Compton(units, 0.4)};
  SystemOf<M1, Compton, ImplicitExchange> system{};
  system.medium = &medium;
  const double T_rad = 1e7 * units.kelvin(), E = units.a_rad() * std::pow(T_rad, 4), dt = 1e-5;
  const double gain = 0.4 * units.cm2_per_g() * E * dt * 4 * T_rad / units.electron_temperature();

  for (const double old_T : {T_rad, 1e2 * T_rad, 1e3 * T_rad}) {
    CAPTURE(old_T / T_rad);
    Conserved<decltype(system), double> U{};
    U.radiation = {E, {}};
    const auto lacking = [&](double energy) {
      return ExchangeInput<double>{{1, -energy, {}}, U.radiation, {1, old_T, {}}, dt, {}};
    };
    CHECK(scalar_recovery(system, U, lacking(1e3 * gain), false).failure == outcome::unphysical);
    const ScalarRecovery<double> warmed = scalar_recovery(system, U, lacking(gain / 2), false);
    REQUIRE(warmed.failure == 0);
    CHECK(warmed.outcome.state.gas.p / (medium.gas.gamma - 1) == Approx(gain / 2).epsilon(0.01));
  }
}

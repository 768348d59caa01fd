// The exchange in physical units: rates against cgs, and one problem in two systems of units.
#include "m1rad/closure/m1.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/source/implicit.hpp"
#include "support/catch.hpp"

using namespace m1rad;

namespace {

// In cgs. The velocity is in units of c, and the flux in units of c E.
struct Cell {
  double rho, T, T_rad, velocity = 0, flux = 0;
};

struct Result {
  double T, E, velocity, heating, force;  // K, erg/cm^3, c, erg/cm^3/s and dyn/cm^3
};

// One implicit step of `seconds`. One law serves every case: a term is off if its coefficient is 0.
Result stepped(const Units& units, const Cell& cell, double seconds, double free_free,
               double compton) {
  const auto law = Thomson(units) + FreeFree(units, free_free) + ThermalCompton(units, compton);
  const Medium<std::decay_t<decltype(law)>> medium{IdealGas{5.0 / 3}, units.a_rad(), law};
  const double rho = cell.rho * units.g_per_cm3();
  const GasState<double> gas{rho, rho * cell.T * units.kelvin(), {cell.velocity, 0, 0}};
  const double E = units.a_rad() * std::pow(cell.T_rad * units.kelvin(), 4);
  const detail::ExchangeInput<double> in{
      detail::conserved(medium.gas, gas, detail::lorentz_factor(gas.u)),
      {E, {cell.flux * E, 0, 0}},
      gas,
      seconds * units.second(),
      {}};
  const auto out = detail::exchange(ImplicitExchange{}, M1{}, medium, in);
  REQUIRE(is_solved(out.status));
  const auto& state = out.state;
  return {state.gas.p / state.gas.rho / units.kelvin(),
          state.radiation.energy / units.erg_per_cm3(), state.gas.u.x,
          state.G_dt.energy / units.erg_per_cm3() / seconds,
          state.G_dt.momentum.x / units.erg_per_cm3() / (2.99792458e10 * seconds)};
}

const Units stellar{10, 1, 0.5};
const Units supermassive{6.5e9, 1e-14, 0.5};

}  // namespace

TEST_CASE("Rates of cooling, heating and pushing are those worked out in cgs") {
  const Units units = GENERATE(stellar, supermassive);

  // Free-free: 6.4e22 rho^2 T^-3.5 c a T^4 = 1.4516e19 rho^2 sqrt(T). It takes 170 s to cool.
  CHECK(stepped(units, {1e-8, 1e8, 1e4}, 1e-4, 6.4e22, 0).heating ==
        Approx(-1.45162e7).epsilon(1e-4));

  // Compton: 0.4 rho c a T_rad^4 4 (T_rad - T) / 5.9299e9 K, of either sign.
  CHECK(stepped(units, {1e-8, 1.01e8, 1e6}, 1e-8, 0, 0.4).heating ==
        Approx(-6.11990e10).epsilon(1e-4));
  CHECK(stepped(units, {1e-8, 1e5, 1e6}, 1e-8, 0, 0.4).heating == Approx(5.50791e8).epsilon(1e-4));

  // Thomson: 0.4 rho F / c with F = c a T_rad^4 / 2.
  CHECK(stepped(units, {1e-8, 1e6, 1e6, 0, 0.5}, 1e-8, 0, 0).force ==
        Approx(15.1315).epsilon(1e-4));
}

TEST_CASE("One physical problem has one answer in any units") {
  const Cell cell{1e-6, 3e8, 2e6, 0.2, -0.4};
  const double seconds = GENERATE(1e-6, 1e-4, 1e-2);
  const Result a = stepped(stellar, cell, seconds, 6.4e22, 0.4);
  const Result b = stepped(supermassive, cell, seconds, 6.4e22, 0.4);
  CHECK(std::abs(a.T / cell.T - 1) > 1e-3);
  CHECK(a.T == Approx(b.T).epsilon(1e-9));
  CHECK(a.E == Approx(b.E).epsilon(1e-9));
  CHECK(a.velocity == Approx(b.velocity).epsilon(1e-9));
}

// Units, the built-in laws, a law of one's own, and tables from text. It writes ./frozen.csv.
#include <fstream>
#include <m1rad/io/opacity_table.hpp>
#include <m1rad/opacity/function.hpp>
#include <m1rad/opacity/plasma.hpp>
#include <m1rad/opacity/simple.hpp>

#include "check.h"

using namespace m1rad;

namespace {

constexpr Units units{.solar_masses = 10, .density_scale = 1e-3, .mu = 0.5};

Conditions<double> in_cgs(double rho, double T) {
  return {rho * units.g_per_cm3(), T * units.kelvin(), T * units.kelvin()};
}

void unit_factors() {
  NEAR(1 / units.cm(), 1.4766e6, 1e-4);
  NEAR(1 / units.second(), 4.9255e-5, 1e-4);
  NEAR(units.gram() / units.erg(), 8.9876e20, 1e-4);
  NEAR(units.a_rad() * std::pow(units.kelvin(), 4) / units.erg_per_cm3(), 7.5657e-15, 1e-4);
  NEAR(units.erg_per_cm3() / units.erg_per_cm2_s(), 2.9979e10, 1e-4);
  NEAR(units.electron_temperature() / units.kelvin(), 5.930e9, 1e-3);
  NEAR(units.eddington_luminosity() * units.second() / units.erg(), 1.25e39, 1e-3);
  NEAR(units.eddington_rate(0.4, 0.1) * units.second() / units.gram(), 1.391e19, 1e-3);
}

// In 1/cm, at 1e-2 g/cm^3 and 1e6 K.
void laws() {
  const Conditions<double> at = in_cgs(1e-2, 1e6);
  NEAR(Thomson(units)(at).extinction * units.cm(), 4e-3, 1e-9);
  NEAR(KleinNishina(units, 0.2)(at).extinction * units.cm(), 2e-3, 0.01);
  NEAR(FreeFree(units)(at).absorption * units.cm(), 6.4e-3, 1e-9);
  NEAR(FreeFree(units, FreeFree::paper_coefficient, 0.5)(at).extinction * units.cm(), 3.04e-3,
       0.01);
  NEAR(ThermalCompton(units, 0.4)(at).absorption * units.cm(), 4e-3 * 1e6 / 5.93e9, 0.01);

  const auto lambda = [](const auto& c) {
    using namespace m1rad::math;
    return Opacities<decltype(c.rho)>{sqrt(c.T), max(c.T_rad, c.rho)};
  };
  const OpacityFunction routine{[](const Conditions<double>& c) {
    return Opacities<double>{.absorption = 100 * c.rho, .extinction = 200 * c.rho};
  }};
  const auto sum = Transparent{} + OpacityPerLength{1, 2} + OpacityPerMass{10, 20} +
                   PowerLawOpacity{1000, 2, -1, 1, 2} + lambda + routine;
  const Opacities<double> k = sum(Conditions<double>{.rho = 2, .T = 4, .T_rad = 7});
  NEAR(k.absorption, 1 + 20 + 2000 + 2 + 200, 1e-12);
  NEAR(k.extinction, 3 + 60 + 2000 + 7 + 400, 1e-12);
}

// planck = 1e10 rho/T and rosseland = 1e-4 T, which a table reproduces between its nodes.
void tables() {
  std::ofstream("frozen.csv") << "# X=0.7\nrho,T [K],planck,log_rosseland\n"
                                 "1e-8,1e4,1e-2,0\n1e-8,1e6,1e-4,2\n1e-4,1e4,1e2,0\n1e-4,1e6,1,2\n";
  const OpacityTable table("frozen.csv", units);
  const TabulatedOpacity law = table.view();
  const Conditions<double> at = in_cgs(1e-5, 2e5);
  NEAR(law(at).absorption / at.rho, 0.5 * units.cm2_per_g(), 1e-9);
  NEAR((law + Thomson(units))(at).extinction / at.rho, 20.4 * units.cm2_per_g(), 1e-9);
  NEAR(law(in_cgs(1e-5, 1e9)).extinction / at.rho, 100 * units.cm2_per_g(), 1e-9);
  CHECK(!law.outside_table(at) && law.outside_table(in_cgs(1e-5, 1e9)));

  // A view of one's own arrays, as for a copy in a device's memory.
  const double ln_nodes[] = {0, 2};
  const Opacities<double> ln_per_mass[] = {{0, 0}, {0, 2}, {4, 0}, {4, 2}};
  const TableAxis axis{ln_nodes, 2, 1, std::exp(2.0)};
  const TabulatedOpacity own{axis, axis, ln_per_mass};
  NEAR(own(Conditions<double>{2, 3, 3}).absorption, 8, 1e-9);
  NEAR(own(Conditions<double>{2, 3, 3}).extinction, 6, 1e-9);

  const TextTable text(std::filesystem::path("frozen.csv"));
  CHECK(text.rows() == 4 && text.names().size() == 4 && text.has("Planck") && text.line(0) == 3);
  CHECK(text.number(2, "planck") == 100 && text.any_number(3, "planck") == 1);
  CHECK(text.numbers("rho").at(3) == 1e-4 && text.text(0, "rho") == "1e-8");
  CHECK(text.has_parameter("X") && text.parameter("X") == 0.7);
  CHECK(throws<InputError>([&] { text.refuse(0, "no"); }));
  CHECK(throws<InputError>([] { OpacityTable(TextTable("rho,T,kappa\n1,1,1\n", "text"), units); }));
}

}  // namespace

int main() {
  unit_factors();
  laws();
  tables();
  return failures != 0;
}

// Opacity tables from text, against the power laws that they were written from.
#include "m1rad/io/opacity_table.hpp"

#include "support/catch.hpp"

using namespace m1rad;

TEST_CASE("An opacity table is read in any order, linear or logarithmic, into any units") {
  // planck = 1e12 rho / T^2 and rosseland = 1e-3 sqrt(T), in cm^2/g
  const std::string text = GENERATE(
      "rho,T,planck,rosseland\n1e-4,1e4,1,0.1\n1e-4,1e6,1e-4,1\n1,1e4,1e4,0.1\n1,1e6,1,1\n",
      "Kappa_R [cm^2/g]  T (K)  Density [g/cm3]  Kappa_P [cm^2/g]\n"
      "1 1.0D6 1 1\n0.1 1.0D4 1.0D-4 1\n0.1 10000 1 1e4\n1 1e6 0.0001 1e-4\n",
      "rho log_T planck flux\n[g/cm3] [K] log(cm2/g) cm^2/g\n"
      "1e-4 4 0 0.1\n1 4 4 0.1\n1e-4 6 -4 1\n1 6 0 1\n",
      "# log10(T) logRho log_planck log_flux\n4 -4 0 -1\n4 0 4 -1\n6 -4 -4 0\n6 0 0 0\n");
  const Units units = GENERATE(Units{}, Units{1e8, 1e-10, 0.6});
  const OpacityTable table(TextTable(text, "file"), units);
  const auto at = [&units](double rho, double T) {
    return Conditions<double>{rho * units.g_per_cm3(), T * units.kelvin(), 0};
  };
  CHECK(table.view()(at(1e-3, 9e4)).absorption * units.cm() == Approx(1e6 / 81e8).epsilon(1e-12));
  CHECK(table.view()(at(1e-3, 9e4)).extinction * units.cm() == Approx(3e-4).epsilon(1e-12));
  CHECK_FALSE(table.view().outside_table(at(1, 1e4)));
  CHECK(table.view().outside_table(at(1.001, 1e4)));
  CHECK(table.view().outside_table(at(1, 0.999e4)));
}

TEST_CASE("One kappa column is both means") {
  const Units units;
  const OpacityTable table(TextTable("rho,T,kappa\n1,1,5\n1,2,5\n3,1,5\n3,2,5\n", "file"), units);
  const Opacities<double> kappa = table.view()(Conditions<double>{2, 1, 1});
  CHECK(kappa.absorption * units.cm() == Approx(10));
  CHECK(kappa.extinction == kappa.absorption);
}

TEST_CASE("A table that is no full grid of positive opacities is refused") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"rho,T,kappa\n1,1,5\n1,2,5\n3,1,5\n",
       "line 4: no row has this line's density and the temperature of line 3"},
      {"rho,T,kappa\n1,1,5\n3,1,5\n3,2,5\n",
       "line 2: no row has this line's density and the temperature of line 4"},
      {"rho,T,kappa\n1,1,5\n1,2,5\n3,1,5\n3,2,5\n3,2,6\n",
       "line 6: this density and temperature are also on line 5"},
      {"rho,T,kappa\n1,1,5\n1,2,5\n", "line 3: a table needs at least two densities"},
      {"rho,T,kappa\n1,1,5\n1,2,0\n", "line 3: kappa = 0 is not positive"},
      {"rho,logT,kappa\n1,1e4,5\n", "line 2: logT = 1e4 is out of range"},
      {"rho,T [keV],kappa\n1,1,5\n", "line 1: no column is T (K) or log_T"},
      {"rho,T,kappa\ng/cc,K,m2/kg\n1,1,5\n", "line 1: give either"},
      {"rho,T,logT,kappa\n1,1,0,5\n", "line 1: two columns give t"},
      {"rho,T,planck\n1,1,5\n", "line 1: give either planck and rosseland, or kappa"},
      {"rho,T,planck,flux,kappa\n1,1,5,5,5\n", "line 1: give either"}};
  for (const auto& entry : cases) {
    try {
      const OpacityTable table(TextTable(entry.first, "file"), Units{});
      FAIL("accepted " << entry.first);
    } catch (const InputError& error) {
      CAPTURE(error.what());
      CHECK(std::string(error.what()).starts_with("file, " + entry.second));
    }
  }
}

// Interpolation in a table with uneven axes, and what happens beyond its edges.
#include "m1rad/opacity/table.hpp"

#include <limits>
#include <vector>

#include "m1rad/opacity/simple.hpp"
#include "opacity/real_types.hpp"

using namespace m1rad;

namespace {

// Per mass: a power law, and one that bends at the nodes rho = 1 and T = 4.
Opacities<double> per_mass(double rho, double T) {
  return {3 * rho * std::pow(T, -3.5), std::max(rho, 1.0) * std::min(T * T, 64 / T)};
}

struct Table {
  std::vector<double> ln_rho, ln_T;
  std::vector<Opacities<double>> ln_per_mass;

  Table() {
    for (const double rho : {0.01, 0.5, 1.0, 30.0}) ln_rho.push_back(std::log(rho));
    for (const double T : {1.0, 1.1, 3.0, 4.0, 9.0, 10.0, 50.0}) ln_T.push_back(std::log(T));
    for (const double x : ln_rho) {
      for (const double y : ln_T) {
        const Opacities<double> kappa = per_mass(std::exp(x), std::exp(y));
        ln_per_mass.push_back({std::log(kappa.absorption), std::log(kappa.extinction)});
      }
    }
  }

  TabulatedOpacity law() const {
    return {{ln_rho.data(), 4, 0.01, 30}, {ln_T.data(), 7, 1, 50}, ln_per_mass.data()};
  }
};

}  // namespace

TEST_CASE("A table is exact for broken power laws, and holds its edges beyond them") {
  const Table table;
  const double rho = GENERATE(1e-9, 0.01, 0.2, 0.7, 1.0, 12.0, 30.0, 31.0);
  const double T = GENERATE(-1.0, 0.0, 0.99, 1.0, 2.0, 3.9, 4.1, 9.5, 50.0, 1e300);
  const Conditions<double> at{rho, T, 1};
  const double held_rho = std::min(std::max(rho, 0.01), 30.0);
  const double held_T = std::min(std::max(T, 1.0), 50.0);
  const Opacities<double> expected = rho * per_mass(held_rho, held_T);
  CHECK(table.law()(at).absorption == Approx(expected.absorption).epsilon(1e-13));
  CHECK(table.law()(at).extinction == Approx(expected.extinction).epsilon(1e-13));

  const bool outside = held_rho != rho || held_T != T;
  CHECK(detail::outside_table(table.law(), at) == outside);
  CHECK(detail::outside_table(OpacityPerMass{} + table.law() + Transparent{}, at) == outside);
}

TEST_CASE("A table serves every real type, with lanes in different intervals and beyond") {
  const Table table;
  check_real_types(table.law(), {0.3, 2.5, 1});
  check_real_types(OpacityPerMass{1, 1} + table.law(), {0.004, 20, 1});
}

TEST_CASE("A NaN reads nothing outside the table, and does not become a number") {
  const Table table;
  const double nan = std::numeric_limits<double>::quiet_NaN();
  CHECK(std::isnan(table.law()(Conditions<double>{1, nan, 1}).absorption));
}

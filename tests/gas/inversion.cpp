#include "m1rad/core/pack.hpp"
#include "m1rad/gas/entropy.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

using namespace m1rad;
using namespace m1rad::detail;

namespace {

// D, T^tt - D and T^ti as the textbook has them, in extended precision.
GasConserved<double> textbook(double gamma, const GasState<double>& gas) {
  const auto wide = [](double x) { return static_cast<long double>(x); };
  const long double W =
      std::sqrt(1 + square(wide(gas.u.x)) + square(wide(gas.u.y)) + square(wide(gas.u.z)));
  const long double w = gas.rho + gamma / (wide(gamma) - 1) * gas.p;
  return {static_cast<double>(gas.rho * W), static_cast<double>(w * W * W - gas.p - gas.rho * W),
          static_cast<double>(w * W) * gas.u};
}

GasState<double> random_gas(Draws& draw) {
  const double rho = draw.decades(-40, 10);
  return {rho, rho * draw.decades(-8, 3), draw.vector(draw.decades(-4, 2))};
}

}  // namespace

TEST_CASE("the inversion finds any gas from any guess, to what the energy can resolve") {
  Draws draw;
  for (int i = 0; i < 20000; ++i) {
    const IdealGas eos{draw.between(1.1, 2)};
    const GasState<double> gas = random_gas(draw);
    const GasConserved<double> U = textbook(eos.gamma, gas);
    const GasInversion<double> found =
        inverted(eos, U, {gas.rho, gas.p * draw.decades(-10, 10), {}});
    const double W2 = 1 + norm2(gas.u);
    REQUIRE(found.solved);
    REQUIRE(std::abs(found.gas.p - gas.p) < 1e-10 * gas.p + 1e-13 * U.energy * W2);
    REQUIRE(found.gas.rho == Approx(gas.rho).epsilon(1e-12 * W2 * W2));
    REQUIRE(conserved(eos, gas, std::sqrt(W2)).energy == Approx(U.energy).epsilon(1e-10));
  }
}

TEST_CASE("the entropy gives the pressure however cold the gas") {
  Draws draw;
  for (int i = 0; i < 20000; ++i) {
    const IdealGas eos{draw.between(1.1, 2)};
    const GasState<double> gas = random_gas(draw);
    GasConserved<double> U = textbook(eos.gamma, gas);
    U.energy = -1;
    const auto found =
        inverted_by_entropy(eos, U, std::pow(gas.p, 1 / eos.gamma) * lorentz_factor(gas.u),
                            {1, draw.decades(-8, 3), {}});
    REQUIRE(found.solved);
    REQUIRE(found.gas.p == Approx(gas.p).epsilon(1e-8));
    REQUIRE(distance(found.gas.u, gas.u) < 1e-8 * lorentz_factor(gas.u));
  }
}

TEST_CASE("conserved variables of no gas are refused") {
  const IdealGas eos;
  CHECK_FALSE(inverted<double>(eos, {-1, 1, {}}, {1, 1, {}}).solved);
  CHECK_FALSE(inverted<double>(eos, {1, -1e-9, {}}, {1, 1, {}}).solved);
  CHECK_FALSE(inverted<double>(eos, {1, 0.41, {1, 0, 0}}, {1, 1, {}}).solved);  // needs sqrt(2) - 1
  CHECK(inverted<double>(eos, {1, 0.42, {1, 0, 0}}, {1, 1, {}}).solved);
  CHECK_FALSE(inverted_by_entropy<double>(eos, {1, 1, {}}, -1, {1, 1, {}}).solved);
}

TEST_CASE("a lane's inversion does not depend on its neighbours") {
  Draws draw;
  const IdealGas eos;
  for (int i = 0; i < 200; ++i) {
    const GasConserved<double> U = textbook(eos.gamma, random_gas(draw));
    GasConserved<Pack> alone{};
    GasConserved<Pack> mixed{};
    for (int lane = 0; lane < pack_width; ++lane) {
      set_lane(alone, lane, U);
      set_lane(mixed, lane, lane == 0 ? U : textbook(eos.gamma, random_gas(draw)));
    }
    const std::array<GasConserved<Pack>, 2> both{alone, mixed};
    std::array<double, 2> p{};
    for (int n = 0; n < 2; ++n) p[n] = lanes_of(inverted(eos, both[n], GasState<Pack>{}).gas.p)[0];
    REQUIRE(p[0] == p[1]);
  }
}

// The dynamo, in uniform gas at rest with a toroidal field, where its first effect is known.
#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"
#include "support/refusal.hpp"

namespace {

using namespace states;
using Stirred =
    Solver<Mapped<SphericalMinkowski, LogRadius>, NoRadiation, Minmod>::With<MagneticField, Dynamo>;

const Grid sphere{{64, std::log(2.0), std::log(64.0), Boundary::mirror, Boundary::mirror},
                  {48, 0, pi, Boundary::mirror, Boundary::mirror}};

// The gas is so heavy that it stays where it is.
Stirred stirred(double B, const DynamoRates& rates, bool local_steps, double t) {
  Stirred solver({.grid = sphere, .local_steps = local_steps, .dynamo = rates},
                 [B](const Point& at) {
                   return State{.rho = 1e6, .p = 1, .B = {0, 0, B * std::sin(at.x.y)}};
                 });
  const double energy = solver.totals().energy;
  for (int i = 1; i <= 10; ++i) solver.advance(t * i / 10);
  CHECK(std::abs((solver.totals().energy - solver.ledger().added.energy) / energy - 1) < 1e-13);
  CHECK(solver.field_divergence() < 1e-13);
  return solver;
}

// f/P. In a uniform sphere, the mean of z^2 is pi^2/4 - 2.
double orbits(double r, double theta) {
  const double z = theta - pi / 2;
  return std::max(0.0, 1 - z * z / (pi * pi / 4 - 2)) / (1 + std::exp((6 - r) / 0.6)) /
         (2 * pi * std::pow(r, 1.5));
}

TEST_CASE("The dynamo makes the poloidal field of its formula") {
  const double B = 0.01, t = 0.1;
  const Stirred solver = stirred(B, {.growth = 0.5, .damping = 0}, GENERATE(false, true), t);
  const auto A = [&](double r, double theta) {
    return t * 0.5 * (10 / pi) * (theta - pi / 2) * r * r * std::pow(std::sin(theta), 2) * B *
           orbits(r, theta);
  };
  for (const Index cell : {Index{18, 23, 0}, Index{32, 22, 0}, Index{50, 31, 0}}) {
    const auto [r, theta, phi] = solver.point(cell).x;
    const double radial =
        (A(r, theta + 1e-4) - A(r, theta - 1e-4)) / (2e-4 * r * r * std::sin(theta));
    CHECK(std::abs(solver.state(cell).B.x / radial - 1) < 0.04);
  }
}

TEST_CASE("The dynamo damps a toroidal field only above a tenth of the pressure") {
  const auto lost = [](double B, const Index& cell) {
    const auto field = [&](double damping) {
      return stirred(B, {0, damping}, true, 0.1).state(cell).B.z;
    };
    return 1 - field(6) / field(0);
  };
  const Index cell{32, 27, 0};
  const auto [r, theta, phi] =
      Point(Mapped<SphericalMinkowski, LogRadius>{}, sphere.centre(cell)).x;
  const double beta = std::pow(std::sin(theta), 2) / 2;
  CHECK(std::abs(lost(1, cell) / (0.1 * 6 * orbits(r, theta) * (beta / 0.1 - 1)) - 1) < 0.03);
  CHECK(lost(0.4, cell) == 0);
}

TEST_CASE("A dynamo refuses a grid that is not axisymmetric, and a spin above 1") {
  const auto gas = [](const Point&) { return State{1, 1}; };
  CHECK_THAT(refusal([&] {
               Stirred({.grid = {sphere.x, sphere.y, periodic(4)}}, gas);
             }),
             containing("axisymmetric"));
  CHECK_THAT(refusal([&] { Stirred({.grid = sphere, .dynamo = {.spin = 2}}, gas); }),
             containing("spin 2"));
}

}  // namespace

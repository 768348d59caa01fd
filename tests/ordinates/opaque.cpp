// Ordinates keep the diffusion limit.
#include "ordinates/solvers.hpp"
#include "problems/pulse.hpp"
#include "sharp/envelope.hpp"

using namespace ordinates;

namespace {

// The largest error of a diffusing pulse, over its peak.
template <class Closure>
double error_of_a_pulse(double depth, double v, double time) {
  namespace pulse = problems::pulse;
  const double W = 1 / std::sqrt(1 - v * v);
  const auto exact = [&](double x, double t) {
    const double behind = std::remainder(x - v * t, 100);
    return pulse::background +
           pulse::excess(std::pow(W * behind, 2), 4 * (t / W - W * v * behind) / (3 * depth));
  };
  Solver<Minkowski, Closure, Minmod, OpacityPerMass> solver(
      {.grid = {{101, -50, 50, Boundary::periodic, Boundary::periodic}},
       .a_rad = pulse::a_rad,
       .opacity = {0, depth},
       .recon = {2}},
      [&](const Point& at) {
        return State{1, pulse::T0, {W * v, 0, 0}, exact(at.x.x, 0)};
      });
  solver.advance(time);
  double error = 0;
  solver.block().for_each([&](const Index& cell) {
    error =
        std::max(error, std::abs(solver.state(cell).Ehat - exact(solver.point(cell).x.x, time)));
  });
  return error / exact(v * time, time);
}

}  // namespace

TEST_CASE("a thick pulse diffuses at cell depths up to 1e6, and in motion as under M1") {
  const double depth = GENERATE(2.0, 1e2, 1e6), time = std::min(20 * depth, 1e3);
  CHECK(error_of_a_pulse<Ordinates<80>>(depth, 0, time) < 0.015);
  CHECK(error_of_a_pulse<Ordinates<80>>(depth, 0.3, 40) <
        1.05 * error_of_a_pulse<M1>(depth, 0.3, 40));
}

TEST_CASE("a Marshak wave absorbs what its similarity solution does") {
  // The slab of examples/marshak_wave.cpp, whose integral gives this energy and front.
  Solver<Minkowski, Ordinates<80>, Minmod, PowerLawOpacity>::With<FixedGas> solver(
      {.grid = {{20, 0, 0.3, Boundary::outflow, Boundary::mirror,
                 RadiationBoundary::temperature(1)}},
       .a_rad = 0.01372,
       .opacity = {.kappa0 = 300, .n_T = -3},
       .cfl = 0.8},
      [](const Point&) {
        return State{0.2, 0.2 * 0.01, {}, 0.01372e-8};
      });
  solver.advance(299.8);
  double taken = 0, front = 0;
  solver.block().for_each([&](const Index& cell) {
    const State s = solver.state(cell);
    taken += 0.015 * (0.3 * (s.p / s.rho - 0.01) + s.Ehat), front += s.p / s.rho > 0.5 ? 0.015 : 0;
  });
  CHECK(taken == Approx(0.03893).epsilon(0.1));
  CHECK(front == Approx(0.146).margin(0.015));
}

TEST_CASE("an opaque envelope has its luminosity") {
  for (const double kappa : {1e3, 1e5, 1e7})
    states::Envelope{21, 0.3, kappa}.check<Ordinates<80>>(Schwarzschild{}, 20, 22, equator);
}

TEST_CASE("an opaque scatterer passes its share of a beam, which leaves in all directions") {
  // T = H(1) / (sqrt(3) (tau + 2 q)), with Chandrasekhar's H and Hopf's q; behind it E = sqrt(3) F.
  const double tau = GENERATE(30.0, 100.0);
  Lamp<Cartesian, 80> slab(
      {.grid = {{18, -0.4, 1.4, {}, {}, RadiationBoundary::flux(1), RadiationBoundary::vacuum()}},
       .opacity = {0, tau}},
      [](const Point& at) {
        return State{at.x.x > 0 && at.x.x < 1 ? 1 : 1e-20, 1e-25, {}, 1e-10};
      });
  slab.advance(250);
  const double F = slab.flow(0, 18).radiation_energy;
  CHECK(F == Approx(2.9078 / std::sqrt(3) / (tau + 2 * 0.71045)).epsilon(0.03));
  CHECK(slab.state({16, 0, 0}).Ehat == Approx(std::sqrt(3) * F).epsilon(0.2));
}

TEST_CASE("a black slab that slides along itself shines, resolved or not") {
  const auto [u, tolerance] = GENERATE(std::pair{2.0, 0.01}, std::pair{10.0, 0.8});
  Lamp<Cartesian, 80> slab(
      {.grid = {{14, 0, 1.4, Boundary::mirror, {}, {}, RadiationBoundary::vacuum()}},
       .opacity = {100, 0}},
      [u = u](const Point& at) {
        return at.x.x < 1 ? State{1, 1, {0, u, 0}, 1} : State{1e-20, 1e-25, {}, 1e-10};
      });
  slab.advance(200);
  CHECK(slab.flow(0, 10).radiation_energy == Approx(std::hypot(1, u) / 4).epsilon(tolerance));
}

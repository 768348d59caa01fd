// A checkpoint on other cells, against the same functions set there directly.
#if __has_include(<hdf5.h>)
#include "io/scratch.hpp"
#include "m1rad/io/checkpoint.hpp"
#include "m1rad/metric/flat.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

using Cube = Solver<Minkowski, M1, Minmod, OpacityPerLength>::With<MagneticField>;

// An oblique wave in all variables, with this pressure.
Cube wave(const Index& cells, double p = 1, double along_z = 1, double A = 0.1) {
  const auto phase = [=](const Point& at) { return 2 * pi * (at.x.x + at.x.y + along_z * at.x.z); };
  return {{.grid = {periodic(cells[0]), periodic(cells[1]), periodic(cells[2])}},
          [=](const Point& at) {
            const double s = std::sin(phase(at)), c = std::cos(phase(at));
            return State{2 + s, p * (2 + c), {0.3 * s, 0, c}, p * (2 - s), {0, p * c / 2, 0}};
          },
          [=](const Point& at) {
            return A * Vec3<double>{std::sin(phase(at)), 0, std::cos(phase(at))};
          }};
}

template <class AnySolver>
AnySolver regridded(const AnySolver& from, AnySolver to, const Perturbation& noise = {}) {
  write_checkpoint(from, "from.h5");
  return regrid(to, "from.h5", {}, false, noise), to;
}

template <class AnySolver, class F>
double mean_error(const AnySolver& a, const AnySolver& b, const F& f) {
  double sum = 0;
  a.block().for_each([&](const Index& i) { sum += f(a.state(i), b.state(i)); });
  return sum / static_cast<double>(a.block().size());
}

double gas_error(const State& a, const State& b) {
  return std::abs(a.rho - b.rho) + std::abs(a.p - b.p) + length(a.u - b.u) +
         std::abs(a.Ehat - b.Ehat) + length(a.Fhat - b.Fhat);
}

double field_error(const State& a, const State& b) { return length(a.B - b.B); }

}  // namespace

TEST_CASE("regridding is of second order, and keeps mass, energy and div B") {
  const Scratch scratch;
  const Index halves = GENERATE(Index{4, 4, 4}, Index{3, 1, 5}, Index{1, 1, 1});
  const auto errors = [&](int n) {
    const Cube from = wave({2 * n, 2 * n, 2 * n});
    const Cube exact = wave({halves[0] * n, halves[1] * n, halves[2] * n}),
               to = regridded(from, exact);
    CHECK(to.totals().mass == Approx(from.totals().mass).epsilon(1e-14));
    CHECK(to.totals().energy == Approx(from.totals().energy).epsilon(1e-14));
    CHECK(to.field_divergence() < 1e-14);
    return std::pair(mean_error(to, exact, gas_error), mean_error(to, exact, field_error));
  };
  CAPTURE(halves);
  const auto coarse = errors(5), fine = errors(10);
  CHECK(fine.first < coarse.first / 3);
  CHECK(fine.second < coarse.second / 3);
}

TEST_CASE("a new dimension gets seeded noise, and losing it gives the mean") {
  const Scratch scratch;
  const Cube plane = wave({12, 12, 1}, 1, 0), cube = wave({12, 12, 5}, 1, 0);
  const auto noise = [](const State& a, const State& b) { return std::abs(a.p / b.p - 1); };
  const Cube noisy = regridded(plane, cube, {0.1, 7}), quiet = regridded(plane, cube, {0});
  CHECK(mean_error(noisy, cube, noise) == Approx(0.05).epsilon(0.1));
  CHECK(mean_error(noisy, regridded(plane, cube, {0.1, 7}), noise) == 0);
  CHECK(mean_error(noisy, regridded(plane, cube, {0.1, 8}), noise) > 0.05);
  CHECK(noisy.totals().energy == Approx(plane.totals().energy).epsilon(1e-14));
  CHECK(mean_error(quiet, cube, gas_error) + mean_error(quiet, cube, field_error) < 1e-13);
  const Cube back = regridded(quiet, plane);
  CHECK(mean_error(back, plane, gas_error) + mean_error(back, plane, field_error) < 1e-13);
}

// The stress takes a time 4 l to build up, and then damps the wave at about 3 l k^2/4.
TEST_CASE("the viscous stress goes on") {
  const Scratch scratch;
  using Viscous = Solver<Minkowski, M1, Minmod, OpacityPerMass>::With<RadiativeViscosity>;
  const auto shear = [](int n) {
    return Viscous({.grid = {periodic(n)}, .viscosity = {.coefficient = 0.025}},
                   [](const Point& at) {
                     return State{1, 1, {}, 1, {0, 1e-4 * std::sin(2 * pi * at.x.x), 0}};
                   });
  };
  const auto decay_of = [](Viscous solver) {
    const auto power = [](const Point&, const State& s) { return s.Fhat.y * s.Fhat.y; };
    const double before = mean(solver, power);
    return solver.advance(1.1), std::log(before / mean(solver, power));
  };
  Viscous coarse = shear(64);
  coarse.advance(1);
  CHECK(decay_of(regridded(coarse, shear(128))) == Approx(decay_of(coarse)).epsilon(0.05));
}

TEST_CASE("at low beta the field's error does not take the heat") {
  const Scratch scratch;
  const Cube exact = wave({32, 32, 1}, 1e-2, 0, 1),
             to = regridded(wave({16, 16, 1}, 1e-2, 0, 1), exact);
  const auto pressure = [](const Point&, const State& s) { return s.p; };
  CHECK(mean(to, pressure) == Approx(mean(exact, pressure)).epsilon(0.05));
  CHECK(to.ledger().repairs.at("floor") == 0);
  CHECK(to.field_divergence() < 1e-14);
}

TEST_CASE("what the heat cannot make up is in the ledger") {
  const Scratch scratch;
  const Cube from = wave({6, 6, 6}, 1e-6, 1, 0), start = wave({12, 12, 12}, 1e-6);
  const Cube to = regridded(from, start);
  const Ledger ledger = to.ledger();
  CHECK(ledger.repairs.at("floor") > 0);
  CHECK(to.totals().energy == Approx(from.totals().energy + ledger.added.energy).epsilon(1e-14));
  CHECK(to.totals().energy ==
        Approx(ledger.initial.energy + ledger.gained().energy).epsilon(1e-14));
}

TEST_CASE("a monopole stays uniform beside the pole, and a wedge takes its share") {
  const Scratch scratch;
  const auto monopole = [](int n, const Axis& phi) {
    return Solver<SphericalMinkowski, NoRadiation, Minmod>::With<MagneticField>(
        {.grid = {{n, 2, 3}, {n, 0, pi, Boundary::mirror, Boundary::mirror}, phi}},
        [](const Point& at) {
          return State{.rho = 1, .p = 1, .B = {1 / (at.x.x * at.x.x), 0, 0}};
        });
  };
  auto from = monopole(16, periodic(1, 2 * pi));
  from.advance(0.01);
  const auto to = regridded(from, monopole(32, periodic(4, pi / 2)));
  CHECK(to.time() == 0.01);
  CHECK(to.totals().mass == Approx(from.totals().mass / 4).epsilon(1e-14));
  CHECK(to.flow(0, 16).magnetic_flux == Approx(pi / 2).epsilon(0.01));
  CHECK(largest(to, [](const Point& at, const State& s) {
          return std::abs(s.B.x * at.x.x * at.x.x - 1);
        }) < 0.02);
}
#endif

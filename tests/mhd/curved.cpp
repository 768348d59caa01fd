// The magnetised solver around a black hole, against stationary solutions.
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

using Metric = Mapped<KerrSchild, LogRadius>;
using Mhd = Solver<Metric, NoRadiation, Minmod>::With<MagneticField>;
using OtherMhd = PaperSolver<Metric, NoRadiation, Mp5, Transparent, ImplicitExchange,
                             PaperSources>::With<MagneticField>;

// Michel's (1972) flow with gamma = 4/3, rho = T^3 and its sonic point at r = 8:
//   T^3 r^2 |u^r| = 0.00675 and (1 + 4T)^2 (1 - 2/r + u^r u^r) = 1.373125.
State michel(const Point& at) {
  const double r = at.x.x;
  const auto speed = [r](double T) { return 0.00675 / (T * T * T * r * r); };
  const auto bernoulli = [&](double T) {
    return std::pow(1 + 4 * T, 2) * (1 - 2 / r + std::pow(speed(T), 2));
  };
  double low = 0.01, high = 1;
  for (int i = 0; i < 60; ++i) {
    const double T = (low + high) / 2;
    const bool subsonic = bernoulli(T * (1 + 1e-9)) > bernoulli(T);
    const bool too_hot =
        r > 8 ? subsonic && bernoulli(T) > 1.373125 : subsonic || bernoulli(T) < 1.373125;
    (too_hot ? high : low) = T;
  }
  const double u = speed(low), root = std::sqrt(1 - 2 / r + u * u);
  const double ut = root + 2 / r / (root + u);
  return {std::pow(low, 3), std::pow(low, 4), at.zamo_velocity(ut, {-u, 0, 0})};
}

template <class AnySolver>
double bondi_error(int cells, double sigma) {
  const double flux = 9 * std::sqrt(sigma * michel(Point(KerrSchild{}, {3, 1, 0})).rho);
  AnySolver solver({.grid = {{cells, std::log(3), std::log(20), Boundary::fixed, Boundary::fixed},
                             {cells / 8, 0, pi, Boundary::mirror, Boundary::mirror}},
                    .gas = {4.0 / 3}},
                   michel, [flux](const Point& at) {
                     return Vec3<double>{0, 0, -flux * std::cos(at.x.y)};
                   });
  CHECK(largest(solver, [](const Point&, const State& s) { return comoving_field2(s) / s.rho; }) >
        0.8 * sigma);
  solver.advance(50);
  CHECK(solver.field_divergence() < 1e-12);
  return mean(solver, [](const Point& at, const State& s) {
    return std::abs(s.rho / michel(at).rho - 1) + std::abs(s.p / michel(at).p - 1);
  });
}

}  // namespace

TEST_CASE("Bondi flow along a radial field converges at second order") {
  const double sigma = GENERATE(0.1, 1.0, 10.0);
  CAPTURE(sigma);
  const double coarse = bondi_error<Mhd>(64, sigma), fine = bondi_error<Mhd>(128, sigma);
  CAPTURE(coarse, fine);
  CHECK(std::log2(coarse / fine) > 1.8);
  CHECK(fine < 5e-3);
}

TEST_CASE("it does so under the paper's scheme and sources with MP5 too") {
  const double coarse = bondi_error<OtherMhd>(32, 1), fine = bondi_error<OtherMhd>(64, 1);
  CAPTURE(coarse, fine);
  CHECK(std::log2(coarse / fine) > 1.8);
}

// Far from the hole, where gravity does nothing in this time.
TEST_CASE(
    "a uniform field that is tilted to the polar axis stays as it is, and leaks nothing there") {
  const auto error = [](int n) {
    const double r = 1e6;
    const auto B = [](const Point& at) {  // x + z
      const auto [radius, theta, phi] = at.x;
      return Vec3<double>{std::sin(theta) * std::cos(phi) + std::cos(theta),
                          std::cos(theta) * std::cos(phi) - std::sin(theta), -std::sin(phi)};
    };
    Mhd solver(
        {.grid = {{n / 2, std::log(r), std::log(2 * r), Boundary::fixed, Boundary::fixed},
                  {n, 0, pi, Boundary::mirror, Boundary::mirror},
                  periodic(n, 2 * pi)}},
        [](const Point&) {
          return State{1, 1};
        },
        [&B](const Point& at) {  // B x r / 2
          const double half = at.x.x * at.x.x / 2;
          return Vec3<double>{0, half * B(at).z, -half * std::sin(at.x.y) * B(at).y};
        });
    const auto leak = [&] {
      return solver.flow(1, 0).magnetic_flux + solver.flow(1, n).magnetic_flux;
    };
    const double before = leak();
    solver.advance(0.2 * r);
    CHECK(solver.field_divergence() < 1e-12);
    CHECK(leak() == before);
    return mean(solver, [&B](const Point& at, const State& s) {
      return std::sin(at.x.y) * (length(s.B - B(at)) + length(s.u));
    });
  };
  const double coarse = error(12), fine = error(24);
  CAPTURE(coarse, fine);
  CHECK(std::log2(coarse / fine) > 1.5);
  CHECK(fine < 0.02);
}

// A monopole has no current, however steeply it falls from cell to cell. A field of round-off
// has, but cannot heat.
TEST_CASE("cold gas that falls along a radial field stays on its adiabat, on a coarse grid") {
  const bool noise = GENERATE(false, true);
  Mhd solver({.grid = {{24, std::log(1.3), std::log(100.0), Boundary::outflow, Boundary::fixed},
                       {1, 1.56, pi - 1.56}}},
             [noise](const Point& at) {
               const double r = at.x.x, v = std::sqrt(2 / r);
               return State{.rho = std::pow(r, -1.5),
                            .p = 1e-7 * std::pow(r, -2.5),
                            .u = at.zamo_velocity((1 + v + v * v) / (1 + v), {-v, 0, 0}),
                            .B = noise ? Vec3<double>{0, 0, 1e-20 * std::sin(1e3 * r)}
                                       : at.zamo_field({0.3 * at.lapse / (r * r), 0, 0})};
             });
  solver.advance(600);
  CHECK(largest(solver, [](const Point& at, const State& s) {
          return at.x.x > 4 ? std::abs(1e7 * s.p / std::pow(s.rho, 5.0 / 3) - 1) : 0;
        }) < 0.05);
}

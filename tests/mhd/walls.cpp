// Conducting walls and planes of symmetry.
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

using namespace states;
using Boundary::conductor, Boundary::fixed, Boundary::mirror, Boundary::outflow,
    Boundary::symmetry_plane;

namespace {

using Mhd = Solver<Minkowski, NoRadiation, Minmod>::With<MagneticField>;
using Star = Solver<Mapped<BoyerLindquist, LogRadius>, NoRadiation, Minmod>::With<MagneticField>;

// The largest difference between the cells of a part of a grid and those of the whole.
template <class AnySolver>
double difference(const AnySolver& part, const AnySolver& whole, int rows_left_out) {
  double worst = 0;
  part.block().for_each([&](const Index& i) {
    const State a = part.state(i), b = whole.state({i[0], i[1] + rows_left_out, 0});
    worst = std::max(worst, std::abs(a.p / b.p - 1) + length(a.u - b.u) + length(a.B - b.B));
  });
  return worst;
}

// A Harris sheet, which a ripple of this size makes reconnect.
Mhd current_sheet(const Axis& across, double seed) {
  const double B = 0.3, width = 0.5;
  Mhd sheet(
      {.grid = {{16, -6.4, 6.4, Boundary::periodic, Boundary::periodic}, across}},
      [=](const Point& at) {
        const double rho = 0.2 + std::pow(std::cosh(at.x.y / width), -2);
        return State{.rho = rho, .p = rho * B * B / 2};
      },
      [=](const Point& at) {
        const double ripple = seed * std::cos(pi * at.x.x / 6.4) * std::cos(pi * at.x.y / 6.4);
        return Vec3<double>{0, 0, B * (width * std::log(std::cosh(at.x.y / width)) + ripple)};
      });
  for (int step = 1; step <= 100; ++step) sheet.step(0.05 * step);
  return sheet;
}

// Cold gas falls along a dipole onto a star of radius 5.
Star falling(double spin, Boundary surface, const Axis& angle) {
  const auto shape = [](double r) {
    return -3 * r * r / 8 * (std::log(1 - 2 / r) + 2 / r + 2 / (r * r));
  };
  return {{.grid = {{32, std::log(5.0), std::log(12.0), surface, fixed}, angle, {1, 0, 2 * pi}},
           .metric = {{spin}, {}}},
          [](const Point& at) {
            const double rho = std::pow(at.x.x / 5, -2.5);
            return State{.rho = rho, .p = 1e-3 * rho, .u = {-std::sqrt(2 / (at.x.x - 2)), 0, 0}};
          },
          [&](const Point& at) {
            return Vec3<double>{0, 0, 100 * shape(at.x.x) * std::pow(std::sin(at.x.y), 2)};
          }};
}

void check_surface(Star star) {
  star.step();
  const double flux = star.flow(0, 0).magnetic_flux;
  star.advance(10);
  const auto [surface, fed] = star.ledger().inflow[0];
  CHECK(std::abs(surface.mass) + std::abs(surface.energy) < 1e-13 * fed.mass);
  CHECK(star.flow(0, 0).magnetic_flux == Approx(flux).epsilon(1e-13));
  CHECK(star.field_divergence() < 1e-13);
}

}  // namespace

TEST_CASE("half of a current sheet is the whole, however fine the grid or faint the ripple") {
  const int n = GENERATE(8, 16, 32);
  const double seed = GENERATE(0.1, 1e-6);
  CHECK(difference(current_sheet({n, 0, 3.2, mirror, mirror}, seed),
                   current_sheet({2 * n, -3.2, 3.2, mirror, mirror}, seed), n) < 1e-10);
}

TEST_CASE("half of a pinched field around a black hole is the whole") {
  const auto pinched = [](const Axis& angle) {
    Star solver(
        {.grid = {{16, std::log(5.0), std::log(12.0), fixed, fixed}, angle}, .metric = {{0.5}, {}}},
        [](const Point&) {
          return State{1, 0.1};
        },
        [](const Point& at) {
          const double z = std::cos(at.x.y), R2 = std::pow(at.x.x * std::sin(at.x.y), 2);
          return Vec3<double>{0, 0, 0.02 * R2 * (1 + std::log(std::cosh(10 * z)))};
        });
    for (int step = 1; step <= 40; ++step) solver.step(0.05 * step);
    return solver;
  };
  CHECK(difference(pinched({8, 0, pi / 2, mirror, mirror}), pinched({16, 0, pi, mirror, mirror}),
                   0) < 1e-10);
}

TEST_CASE("a mirror that the field crosses obliquely is a conductor") {
  check_surface(falling(0, mirror, {24, 0, 0.3, mirror, outflow}));
}

TEST_CASE("a plane of symmetry on which the field vanishes can be named") {
  CHECK(difference(current_sheet({16, 0, 3.2, symmetry_plane, conductor}, 0),
                   current_sheet({32, -3.2, 3.2, conductor, conductor}, 0), 16) < 1e-10);
}

TEST_CASE("nothing passes the surface of a conducting star, which keeps its magnetic flux") {
  check_surface(falling(0, conductor, {24, 0, 0.3, mirror, outflow}));
  check_surface(falling(0.9, conductor, {16, 0, pi / 2, mirror, symmetry_plane}));
}

// Between line-tying walls, a standing Alfven wave has u_y ~ sin(pi x) cos(pi v_A t), with
// v_A^2 = B^2/(rho h + B^2).
TEST_CASE("conductors reflect Alfven waves at second order, in a strong field or a weak one") {
  const double B = GENERATE(3.0, 0.2), p = 0.1;
  const auto error = [&](int n) {
    Mhd solver({.grid = {{n, 0, 1, conductor, conductor}}}, [&](const Point& at) {
      return State{.rho = 1, .p = p, .u = {0, 1e-6 * std::sin(pi * at.x.x), 0}, .B = {B, 0, 0}};
    });
    solver.advance(0.75 * std::sqrt(1 + 2.5 * p + B * B) / B);
    return mean(solver, [](const Point& at, const State& s) {
      return std::abs(1e6 * s.u.y - std::sin(pi * at.x.x) * std::cos(0.75 * pi));
    });
  };
  const double coarse = error(32), fine = error(64);
  CAPTURE(B, coarse, fine);
  CHECK(fine < 1e-3);
  CHECK(std::log2(coarse / fine) > 1.7);
}

TEST_CASE("gas slips along a conductor that only a trace of flux crosses") {
  Mhd solver({.grid = {{16, 0, 1, conductor, conductor}}}, [](const Point&) {
    return State{.rho = 1, .p = 0.1, .u = {0, 0.3, 0}, .B = {1e-8, 0, 1}};
  });
  solver.advance(1);
  CHECK(solver.state({}).u.y == Approx(0.3).epsilon(1e-4));
}

TEST_CASE("a user's boundary that reflects each ghost's image is a mirror") {
  const auto blast = [](Boundary kind) {
    Mhd solver({.grid = {{24, 0, 1, kind, kind}}}, [](const Point& at) {
      return State{.rho = 1 + at.x.x, .p = at.x.x < 0.3 ? 5 : 0.1, .B = {0, 1, at.x.x}};
    });
    solver.advance(2, [](const Ghost& ghost) {
      const auto& [point, nearest_point, nearest, direction, upper, time] = ghost;
      REQUIRE(point.x.x + ghost.image_point.x.x == Approx(upper ? 2 : 0).margin(1e-14));
      State state = ghost.image;
      state.u[direction] *= -1;
      return state;
    });
    return solver;
  };
  CHECK(difference(blast(Boundary::user), blast(mirror), 0) < 1e-11);
}

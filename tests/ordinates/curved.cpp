// Exact transfer in curved coordinates, and around black holes.
#include "ordinates/solvers.hpp"

using namespace ordinates;

namespace {

// A black star in Schwarzschild's metric fills the cone sin psi = b lapse / r, with the intensity
// of its surface times (its lapse / lapse)^4. Inside the photon sphere, b is that of the shadow.
template <int N>
double error_around_a_star(double R) {
  const auto lapse = [](double r) { return std::sqrt(1 - 2 / r); };
  const Axis radius{.cells = 48,
                    .lower = std::log(R),
                    .upper = std::log(4 * R),
                    .lower_radiation = RadiationBoundary::temperature(1),
                    .upper_radiation = RadiationBoundary::vacuum()};
  Lamp<Mapped<Schwarzschild, LogRadius>, N> solver(
      {.grid = {radius, equator, around}, .opacity = {0, 0}, .cfl = 0.8}, dark);
  solver.advance(80);
  double error = 0;
  for (int i = 24; i < 48; ++i) {
    const double r = solver.point({i, 0, 0}).x.x;
    const double sine = (R > 3 ? R / lapse(R) : std::sqrt(27)) * lapse(r) / r;
    const double exact = std::pow(lapse(R) / lapse(r), 4) * (1 - std::sqrt(1 - sine * sine)) / 2;
    error += std::abs(solver.state({i, 0, 0}).Ehat / exact - 1) / 24;
  }
  return error;
}

// Any function of the constants of motion is stationary. This is the sum of two black bodies that
// rotate rigidly, one faster and one slower than the frames.
double two_bodies(const Point& at, const Vec3<double>& n) {
  double sum = 0;
  for (const double omega : {0.12, 0.22}) {
    const Vec3<double> v = at.zamo_velocity(1, {0, 0, omega});
    sum += std::pow(at.lapse - inner(v, n), -4);
  }
  return sum;
}

// The mean error of the intensities, in and around the ergosphere.
template <int N>
double error_in_the_ergosphere() {
  Lamp<KerrSchild, N> solver({.grid = {{16, 1.85, 2.25, Boundary::fixed, Boundary::fixed},
                                       {12, 1.2, 1.5, Boundary::fixed, Boundary::fixed},
                                       around},
                              .metric = {0.95},
                              .opacity = {0, 0},
                              .cfl = 0.8},
                             [](const Point& at) {
                               return StateWithIntensity(dark(at), [at](const Vec3<double>& n) {
                                 return two_bodies(at, n);
                               });
                             });
  solver.advance(3);
  double error = 0, whole = 0;
  solver.block().for_each([&](const Index& cell) {
    const std::vector<double> I = solver.intensities(cell);
    for (std::size_t i = 0; i < I.size(); ++i) {
      const auto& [n, solid_angle] = solver.directions()[i];
      error += solid_angle * std::abs(I[i] - two_bodies(solver.point(cell), n));
      whole += solid_angle * I[i];
    }
  });
  return error / whole;
}

}  // namespace

TEST_CASE("a black star's radiation is bent and shifted, and partly falls back") {
  const double R = GENERATE(2.5, 4.0), coarse = error_around_a_star<80>(R);
  CAPTURE(R);
  CHECK(coarse < 0.02);
  CHECK(error_around_a_star<360>(R) < 0.8 * coarse);
}

TEST_CASE("two black bodies rotate through each other in the ergosphere") {
  const double coarse = error_in_the_ergosphere<80>();
  CHECK(coarse < 0.15);
  CHECK(error_in_the_ergosphere<360>() < 0.6 * coarse);
}

TEST_CASE("isotropic radiation stays so about a pole and a centre, at the step of light") {
  const Axis radius{8, 0, 1, Boundary::mirror, Boundary::mirror};
  Lamp<SphericalMinkowski, 160> solver(
      {.grid = {radius, {8, 0, pi, Boundary::mirror, Boundary::mirror}, around}, .opacity = {0, 0}},
      [](const Point&) {
        return State{1, 1e-9, {}, 4 * pi};
      });
  solver.step();
  CHECK(solver.time() == Approx(0.5 / (8 + 16 * 8 / pi)));
  solver.advance(1);
  solver.block().for_each([&](const Index& cell) {
    const auto [least, most] = std::ranges::minmax(solver.intensities(cell));
    CHECK(std::max(1 - least, most - 1) < 1e-12);
  });
}

TEST_CASE("gas and radiation around a spinning black hole keep their energy and angular momentum") {
  using Sharp =
      SharpSolver<Mapped<BoyerLindquist, LogRadius>, Ordinates<50>, WenoZ, OpacityPerMass>;
  const Axis radius{24, std::log(1.6), std::log(20), Boundary::mirror, Boundary::mirror};
  Sharp solver({.grid = {radius, {12, 0, pi, Boundary::mirror, Boundary::mirror}, around},
                .metric = {{0.95}, {}},
                .opacity = {0.3, 0.3},
                .local_steps = true},
               [](const Point& at) {
                 const double bump = std::exp(-2 * std::hypot(at.x.x - 3, 3 * (at.x.y - 1.2)));
                 const double rho = 0.1 + 30 * bump;
                 return State{rho, rho * (0.3 + bump), {0, 0, 0.5 * bump}, 0.01 + 3 * bump};
               });
  const Totals before = solver.totals();
  solver.advance(10);
  CHECK(solver.totals().energy - solver.ledger().added.energy ==
        Approx(before.energy).epsilon(1e-12));
  CHECK(solver.totals().momentum.z == Approx(before.momentum.z).epsilon(1e-12));
  solver.block().for_each(
      [&](const Index& cell) { CHECK(std::ranges::min(solver.intensities(cell)) > 0); });
}

// What an observer sees of sources whose radiation is known.
#include "m1rad/diagnostics/observer.hpp"
#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

using namespace states;
using Boundary::mirror, Boundary::outflow, detail::square;

namespace {

template <class Metric>
using Held =
    typename Solver<Metric, M1, Minmod, OpacityPerMass>::template With<FixedGasAndTemperature>;

const State vacuum{.rho = 1e-30, .p = 1e-30, .Ehat = 1e-20};

// The temperature of a black body with the same mean of ln(energy).
double temperature_of(const Observation& seen) {
  double sum = 0, logs = 0;
  for (std::size_t n = 0; n < seen.energies.size(); ++n)
    sum += seen.spectrum[n], logs += seen.spectrum[n] * std::log(seen.energies[n]);
  return std::exp(logs / sum - 1.19234);  // psi(4) + zeta'(4)/zeta(4)
}

// The impact parameter of the ray around a Schwarzschild black hole that meets the radius r after
// it has swept this angle from infinity, by shooting in u'' = 3 u^2 - u.
double impact_parameter(double r, double sweep) {
  double low = 0, high = 3 * r;
  for (int n = 0; n < 30; ++n) {
    const double b = (low + high) / 2, h = sweep / 300;
    double u = 0, slope = 1 / b;
    for (int i = 0; i < 300 && u < 1; ++i)
      u += h * slope / 2, slope += h * (3 * u * u - u), u += h * slope / 2;
    (u > 1 / r ? low : high) = b;
  }
  return low;
}

// The luminosity and temperature of a flat, black Keplerian ring at T = 1, in its direct image and
// in that of its underside (Luminet 1979).
std::pair<double, double> keplerian_ring(double inner, double outer, double inclination) {
  constexpr int spokes = 48, rings = 4;
  double sum = 0, logs = 0;
  for (int k = 0; k < 2 * spokes; ++k) {
    const double angle = 2 * pi * (k + 0.5) / spokes;
    const double sweep =
        std::atan2(std::cos(inclination), -std::sin(inclination) * std::sin(angle)) +
        (k < spokes ? 0 : pi);
    for (int n = 0; n < rings; ++n) {
      const auto r = [&](double by) { return std::lerp(inner, outer, (n + by) / rings); };
      const auto b = [&](double by) { return impact_parameter(r(by), sweep); };
      const double g =
          std::sqrt(1 - 3 / r(0.5)) /
          (1 + b(0.5) * std::cos(angle) * std::sin(inclination) * std::pow(r(0.5), -1.5));
      const double power = std::pow(g, 4) * (square(b(1)) - square(b(0))) * pi / spokes;
      sum += power, logs += power * std::log(g);
    }
  }
  return {sum, std::exp(logs / sum)};
}

}  // namespace

TEST_CASE("a black star at 3.5 M has its luminosity, redshift and lensed disc") {
  const double R = 3.5, g = std::sqrt(1 - 2 / R), T = 2;
  const Held<Schwarzschild> star(
      {.grid = {{20, 3, 8}, {1, 1, 2}}, .opacity = {.absorption = 1e6}},
      [&](const Point& at) { return at.x.x < R ? State{.rho = 1, .p = T, .Ehat = 16} : vacuum; });
  const Observation seen = observe(star, {.inclination = GENERATE(0.0, 1.0), .pixels = 64});
  CHECK(seen.luminosity == Approx(pi * square(R * g) * 16).epsilon(0.02));
  CHECK(temperature_of(seen) == Approx(g * T).epsilon(2e-3));
  CHECK(seen.image[64 * 32 + 20] == Approx(16 * std::pow(g, 4) / (4 * pi)).epsilon(0.02));
  CHECK(seen.lost_rays == 0);
}

TEST_CASE("a thin Keplerian ring has its luminosity and shift, and its near side is the brighter") {
  const double inclination = GENERATE(5.0, 45.0, 70.0) * pi / 180;
  const Held<Schwarzschild> ring(
      {.grid = {{24, 9, 15}, {4, pi / 2 - 2e-3, pi / 2, outflow, mirror}, {1, 0, 2 * pi}},
       .opacity = {.absorption = 1e6}},
      [](const Point& at) {
        if (at.x.x < 10 || at.x.y < pi / 2 - 5e-4) return vacuum;
        return State{1, 1, at.zamo_velocity({0, 0, std::pow(at.x.x, -1.5)}), 1};
      });
  const Observation seen = observe(ring, {.inclination = inclination, .width = 36, .pixels = 128});
  const auto [luminosity, T] = keplerian_ring(10, 15, inclination);
  CHECK(seen.luminosity == Approx(luminosity).epsilon(0.02));
  CHECK(temperature_of(seen) == Approx(T).epsilon(0.005));
  const double* row = &seen.image[std::size_t{128} * 64];  // the gas on the left comes toward us
  CHECK(*std::max_element(row, row + 64) > 1.1 * *std::max_element(row + 64, row + 128));
}

// Eddington's atmosphere, with J = F (2 + 3 tau), has a cell's mean 1e4 times that at its surface.
TEST_CASE("a scattering surface that no cell resolves shines with its flux, and is limb-darkened") {
  const double kappa = GENERATE(20.0, 1e6);
  const Held<SphericalMinkowski> star(
      {.grid = {{100, 50, 52}, {1, 1, 2}}, .opacity = {.scattering = kappa}}, [&](const Point& at) {
        const double F = square(51 / at.x.x), depth = kappa * (51 - at.x.x);
        return depth > 0 ? State{1, 1, {}, F * (2 + 3 * depth), {F, 0, 0}}
                         : State{1e-30, 1e-30, {}, 1.5 * F, {F, 0, 0}};
      });
  const Observation seen = observe(star, {.inclination = 1, .width = 128, .pixels = 64});
  CHECK(seen.luminosity == Approx(4 * pi * 51 * 51).epsilon(0.02));
  CHECK(seen.image[64 * 32 + 52] / seen.image[64 * 32 + 32] == Approx(0.757).epsilon(0.02));
}

// Its surface has J = sqrt(eps) B / (sqrt(eps) + sqrt(3)/2), and the flux is half of that.
TEST_CASE("an isothermal body that mostly scatters is a diluted black body at its temperature") {
  const Held<SphericalMinkowski> body(
      {.grid = {{8, 0, 1, mirror}, {1, 1, 2}}, .opacity = {.absorption = 100, .scattering = 9900}},
      [](const Point&) { return State{.rho = 1, .p = 1, .Ehat = 1}; });
  const Observation seen = observe(body, {.pixels = 32});
  CHECK(seen.luminosity == Approx(4 * pi * 0.05 / (0.1 + std::sqrt(0.75))).epsilon(0.08));
  CHECK(temperature_of(seen) == Approx(1).epsilon(0.02));
}

TEST_CASE("thin infall is as bright from the axis as from the side, and on a far larger grid") {
  const auto state = [](const Point& at) {
    const double r = at.x.x, v = std::sqrt(2 / r);
    return r > 12 ? vacuum
                  : State{std::pow(r, -2), 1, at.zamo_velocity(1 / (1 - v * v), {-v, 0, 0}), 1};
  };
  const auto luminosity = [&](int e_folds, double inclination) {
    const Held<Mapped<Schwarzschild, Fmks>> infall(
        {.grid = {{16 * e_folds, 1, 1.0 + e_folds}, {8, 0, 1, mirror, mirror}, {1, 0, 2 * pi}},
         .metric = {{}, {.x1_in = 1, .h = 1}},
         .opacity = {.absorption = 1e-6}},
        state);
    return observe(infall, {.inclination = inclination, .pixels = 32}).luminosity;
  };
  CHECK(luminosity(8, 0) == Approx(luminosity(2, 1)).epsilon(0.01));
}

TEST_CASE("mirrors and wedges stand for the whole, and a narrow image for the whole luminosity") {
  const auto clouds = [](const Axis& theta, const Axis& phi, double width) {
    const Held<SphericalMinkowski> solver(
        {.grid = {{8, 1, 3}, theta, phi}, .opacity = {.absorption = 0.5}}, [](const Point& at) {
          const double wave = std::cos(2 * at.x.z), z = std::cos(at.x.y);
          return State{1.5 + wave, 1 + z * z, {0.1, 0.3 * z, 0.4 * std::sin(2 * at.x.z)}, 1};
        });
    return observe(solver, {.inclination = 2, .azimuth = 4, .width = width, .pixels = 32});
  };
  const Observation whole = clouds({8, 0, pi, mirror, mirror}, periodic(16, 2 * pi), 8);
  const Axis phi = GENERATE(periodic(8, pi), Axis{4, 0, pi / 2, mirror, mirror});
  const Observation part = clouds({4, 0, pi / 2, mirror, mirror}, phi, 8);
  for (std::size_t n = 0; n < whole.image.size(); ++n)
    REQUIRE(part.image[n] == Approx(whole.image[n]).margin(1e-9));
  CHECK(clouds({4, 0, pi / 2, mirror, mirror}, phi, 0.5).luminosity ==
        Approx(whole.luminosity).epsilon(0.02));
}

TEST_CASE(
    "a transparent sector has the luminosity of its emission, and the spectrum sums to that") {
  const Held<CylindricalMinkowski> box(
      {.grid = {{4, 1, 2}, {4, -1, 1}, {1, 0, 2}}, .a_rad = 2, .opacity = {.absorption = 1e-6}},
      [](const Point&) { return State{.rho = 1, .p = 3, .Ehat = 1}; });
  const Observation seen = observe(box, {.inclination = 1, .azimuth = 2, .pixels = 63});
  CHECK(seen.luminosity == Approx(6 * 1e-6 * 2 * 81).epsilon(0.01));
  double sum = 0;
  for (const double power : seen.spectrum)
    sum += power * std::log(seen.energies[1] / seen.energies[0]);
  CHECK(sum == Approx(seen.luminosity).epsilon(1e-6));
  CHECK_THROWS_WITH(observe(box, {.inclination = 60}), containing("inclination is 60"));
  CHECK_THROWS_WITH(observe(box, {.pixels = 0}), containing("0 pixels"));
  CHECK_THROWS_WITH(observe(box, {.distance = 1}), containing("beyond the grid's radius"));
}

// The exact Riemann solution that hydro_shock_tube is judged by.
#include "support/riemann.hpp"

#include <array>
#include <random>

#include "support/catch.hpp"

namespace {

using example::RiemannSolution;

// rho u^mu, T^{mu x} and T^{mu t}, with mu = t for the densities and mu = x for the fluxes.
std::array<double, 3> currents(double gamma, const RiemannSolution::State& s, bool flux) {
  const double W = std::hypot(1, s.ux);
  const double w = s.rho + gamma / (gamma - 1) * s.p;
  const double u = flux ? s.ux : W;
  return {s.rho * u, w * u * s.ux + (flux ? s.p : 0), w * u * W - (flux ? 0 : s.p)};
}

}  // namespace

TEST_CASE("The paper's tube has the plateau that a separate solver gives") {
  const RiemannSolution solution(5.0 / 3, {10, 13.33, 0}, {1, 1e-8, 0});
  CHECK(solution(0.5).p == Approx(1.447682689862).epsilon(1e-10));
  CHECK(solution(0.5).rho == Approx(2.639404417693).epsilon(1e-10));
  CHECK(solution(0.8283).rho == Approx(5.070636545378).epsilon(1e-10));
  CHECK(solution(0.8284).rho == 1);
}

TEST_CASE("Any tube conserves mass, momentum and energy over the light cone") {
  std::mt19937 random(1);
  const auto uniform = [&](double a, double b) {
    return std::uniform_real_distribution(a, b)(random);
  };
  const auto state = [&]() -> RiemannSolution::State {
    return {std::exp(uniform(-2, 2)), std::exp(uniform(-6, 2)), uniform(-1.5, 1.5)};
  };
  for (int tube = 0; tube < 20; ++tube) {
    const double gamma = uniform(1.2, 2);
    const auto left = state();
    const auto right = state();
    const RiemannSolution solution(gamma, left, right);
    constexpr int points = 10000;
    std::array<double, 3> total{};
    for (int i = 0; i < points; ++i) {
      const auto here = currents(gamma, solution(-1 + (2 * i + 1.0) / points), false);
      for (int k = 0; k < 3; ++k) total[k] += 2 * here[k] / points;
    }
    for (int k = 0; k < 3; ++k) {
      const double expected = currents(gamma, left, false)[k] + currents(gamma, right, false)[k] +
                              currents(gamma, left, true)[k] - currents(gamma, right, true)[k];
      CHECK(total[k] == Approx(expected).margin(2e-3 * total[2]));
    }
  }
}

// The host's flux at faces that are opaque, singular or badly reconstructed.
#include "spacetime.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using State = host::Primitives<double>;

// A lapse of 2, and 3 proper lengths to a unit of x: sqrt(-g) = 6.
constexpr double stretched[4][4] = {{-4}, {0, 9}, {0, 0, 1}, {0, 0, 0, 1}};

mhd::Radiation scattering(double chi) { return {{{1.5}, 1, {0, chi}}, host::harm}; }
State still(double E, double f = 0) { return {{1e12, 1, {}}, {E, {f, 0, 0}}}; }

}  // namespace

TEST_CASE("An opaque face diffuses at 1/(3 chi), even the odd-even mode") {
  const auto at = host::geometry(stretched);
  const double chi = 1000;
  const double dx = 0.01;
  const auto radiation = scattering(chi);
  const auto cell = [&](int i) {
    return radiation.to_fluid_frame(at, still(i % 2 == 0 ? 1.01 : 0.99));
  };
  const auto flux = radiation.flux(at, 0, dx, still(0.99), still(1.01), cell);
  // -sqrt(-g) R^x_t = sqrt(-g) alpha F^x, with F^x = -(dE/dx) / (3 chi gamma_xx). The cells have
  // no flux of their own, so the impedance 1/sqrt(3) of each adds to the depth between them.
  const double resisting = chi + 2 / std::sqrt(3.0) / (3 * dx);
  CHECK(std::abs(-flux.radiation.energy / (6 * 2 * -(0.02 / dx) / (3 * resisting * 9)) - 1) < 1e-3);
  // The time step feels light at 1/sqrt(3), and diffusion at 2/(3 tau).
  CHECK(std::abs(flux.speed - 2.0 / 3 * (1 / std::sqrt(3.0) + 2 / (3 * chi * 3 * dx))) < 1e-12);
}

TEST_CASE("Beside a thin cell, a scattering wall resists with half of its own depth") {
  const auto at = host::geometry(Minkowski{}(Vec3<double>{}));
  const host::Radiation radiation{Medium<OpacityPerMass>{{1.5}, 1, {0, 1}}, host::harm};
  const State thin{{1e-6, 1e-12, {}}, {3e-20, {}}}, wall{{1e4, 1e-12, {}}, {1e-20, {}}};
  const auto cell = [&](int i) { return radiation.to_fluid_frame(at, i == 2 ? wall : thin); };
  const auto flux = radiation.flux(at, 0, 1.0, thin, wall, cell);
  CHECK(std::abs(-flux.radiation.energy / (2e-20 / (3 * 5e3)) - 1) < 0.01);
}

TEST_CASE("Without the cells, an opaque face has the paper's speed 4/(3 tau)") {
  const auto at = host::geometry(stretched);
  const auto thin = scattering(0).flux(at, 0, 0.01, still(2), still(1));
  const auto thick = scattering(1000).flux(at, 0, 0.01, still(2), still(1));
  CHECK(std::abs(thick.radiation.energy / thin.radiation.energy - std::sqrt(3.0) * 4 / 90) < 1e-9);
  CHECK(thin.trapped_speed == 0);
  CHECK(std::abs(thick.trapped_speed / (2.0 / 3 * std::sqrt(4.0 / 9 * 1.5 / 1e12)) - 1) < 1e-6);
}

TEST_CASE("A face on the axis or at the origin has no flux") {
  const State P{{1, 1, {0.1, 0, 0}}, {1, {0.3, 0, 0}}};
  for (const int direction : {0, 1}) {
    const auto g = SphericalMinkowski{}(Vec3<double>{direction == 0 ? 0.0 : 2.0, 0, 0});
    for (const auto& at : {host::geometry(g), host::geometry(g, 0), host::geometry(g, 1)}) {
      const auto flux = scattering(100).flux(at, direction, 0.1, P, P);
      CHECK(detail::all_finite(flux.radiation));
      CHECK(flux.speed <= 1);
    }
    const auto flux = scattering(100).flux(host::geometry(g), direction, 0.1, P, P).radiation;
    CHECK(std::abs(flux.energy) + std::abs(flux.momentum[direction]) < 1e-100);
  }
}

TEST_CASE("Whatever a reconstruction gives, the flux is finite and bounded by the cells") {
  const auto at = host::geometry(stretched);
  for (const double chi : {0.0, 1.0}) {
    const auto radiation = scattering(chi);
    const auto cell = [&](int /*i*/) { return radiation.to_fluid_frame(at, still(1)); };
    for (const double E : {-5.0, 0.0, 1e6}) {
      const State wild{{-1, -1, {}}, {E, {7, 7, 0}}};
      CHECK(detail::all_finite(radiation.flux(at, 0, 10, wild, wild).radiation));
      const auto flux = radiation.flux(at, 0, 10, wild, wild, cell);
      CHECK(detail::all_finite(flux.radiation));
      CHECK(std::abs(flux.radiation.energy) <= 4 * 2);  // light of E = 2 carries 4 E
      CHECK(flux.speed <= 2.0 / 3 * (1 + 1e-12));
    }
  }
}

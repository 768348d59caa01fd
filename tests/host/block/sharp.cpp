// A block With WenoZ and Hllc, which also gives the host the gas's fluxes.
#include "block/arrays.hpp"
#include "m1rad/metric/kerr.hpp"

namespace {

using namespace m1rad;
using SharpBlock = host::Block<OpacityPerLength, M1, WenoZ, Hllc>;

// One row of a host, after `fluxes` and `gas_fluxes`.
struct Row : Arrays {
  template <class Metric, class Fill>
  Row(const mhd::Radiation& radiation, const Metric& metric, double spacing, const Fill& fill)
      : Arrays({{12, 1, 1}, 4, {spacing, 1, 1}}),
        gas{{{field(1), field(1), field(3), field(3)}}, field(3)} {
    SharpBlock block(radiation, options, {}, {});
    block.set_metric([&](int where, int i, int j, int k) {
      return host::geometry(metric(x(0, {i, j, k}, where)));
    });
    for_all([&](const Place& p) { fill(*this, p); });
    block.fluxes(*this, 0), block.gas_fluxes(gas);
    REQUIRE(block.error() == nullptr);
  }

  host::GasFluxFields gas;
};

Sym4<double> minkowski(double /*x*/) { return Minkowski{}(Vec3<double>{}); }

TEST_CASE("An opaque contact with a current sheet in it passes only the total pressure") {
  const Row row(grey(1e14, 0, host::athena), minkowski, 1, [](const Row& a, const Place& p) {
    const bool left = a.x(0, p) < 6;
    const double T = left ? 0.3 : 0.1, E = 300 * std::pow(T, 4), B = left ? 0.2 : -1,
                 gas = 1 - E / 3 - B * B / 2;
    a.set(p, {{gas / T, gas, {}}, {E, {}}}), at(a.primitives.B, p, 1) = B;
  });
  const auto& F = row.gas.fluxes[0];
  row.for_own([&](const Place& p) {
    for (const double none :
         {at(F.mass, p), at(F.energy, p), at(F.B, p, 1), at(row.fluxes[0].radiation, p)})
      CHECK(std::abs(none) < 1e-13);
    CHECK(at(F.momentum, p) + at(row.fluxes[0].radiation, p, 1) == Approx(1).epsilon(1e-13));
  });
}

TEST_CASE("A uniform flow has its own fluxes, in the host's conventions") {
  // Flat space, in coordinates with a lapse of 2, a shift, and y stretched by 3.
  const auto metric = [](double /*x*/) {
    return Sym4<double>{0.25 - 4, {0.5, 0, 0}, {1, 0, 0, 9, 0, 1}};
  };
  const Vec3<double> u{0.6, 0.1, -0.4}, B{0.3, 0.2, 0.5};
  const Row row(grey(0, 0, host::athena), metric, 1, [&](const Row& a, const Place& p) {
    a.set(p, {{2, 0.5, u}, {1, {}}});
    for (int c = 0; c < 3; ++c) at(a.primitives.B, p, c) = B[c];
  });
  const double ut = std::sqrt(1 + 0.36 + 0.09 + 0.16) / 2, root_g = 6;
  const Vec3<double> up{u.x - 0.5 * ut, u.y, u.z}, down{u.x, 9 * u.y, u.z};
  const double u_t = -3.75 * ut + 0.5 * up.x, bt = detail::inner(B, down);
  const Vec3<double> b = (1 / ut) * (B + bt * up);
  const double b_t = -3.75 * bt + 0.5 * b.x,
               b2 = bt * b_t + b.x * (b.x + 0.5 * bt) + 9 * b.y * b.y + b.z * b.z;
  const double w = 2 + 3.5 * 0.5 + b2;
  const auto& F = row.gas.fluxes[0];
  const Place p{7, 0, 0};
  CHECK(at(F.mass, p) == Approx(root_g * 2 * up.x));
  CHECK(at(F.energy, p) == Approx(root_g * (w * up.x * u_t - b.x * b_t)));
  CHECK(at(F.momentum, p, 1) == Approx(root_g * (w * up.x * down.y - b.x * 9 * b.y)));
  for (int c = 0; c < 3; ++c)
    CHECK(at(F.B, p, c) == Approx(root_g * (b[c] * up.x - b.x * up[c])).margin(1e-14));
}

TEST_CASE("The fluxes and the source hold a polytrope at rest, up to its surface") {
  const auto radius = [](double x) { return 20 + x; };
  const auto T = [&](double x) {
    return std::max(std::sqrt((1 - 2 / 21.03) / (1 - 2 / radius(x))) - 1, 1e-7) / 4;
  };
  mhd::Radiation radiation = grey(0, 0, host::athena);
  radiation.medium.gas = {4.0 / 3};
  const Row row(
      radiation,
      [&](double x) {
        return Schwarzschild{}(Vec3<double>{radius(x), 1.5, 0});
      },
      0.1,
      [&](const Row& a, const Place& p) {
        const double own = T(a.x(0, p)), rho = std::pow(own / T(0), 3);
        a.set(p, {{rho, rho * own, {}}, {1e-20, {}}});
      });
  const auto& F = row.gas.fluxes[0];
  for (Place p{4, 0, 0}; p[0] < 14; ++p[0]) {
    const double force =
        at(row.gas.source, p) + (at(F.momentum, p) - at(F.momentum, above(p, 0))) / 0.1;
    CHECK(std::abs(force) < 2e-3 * at(row.primitives.rho, p));  // the weight is r^2 rho / r^2
  }
}

TEST_CASE("WenoZ needs a fourth layer of ghosts, and Hllc a stationary metric") {
  CHECK_THAT(SharpBlock(grey(), {{8, 1, 1}, 3}, {}, {}).error(), containing("4 layers"));
  SharpBlock block(grey(), {{8, 1, 1}, 4}, {}, {});
  block.set_slices(
      [](auto... /*at*/) {
        return host::Slice<double>{1, {}, {1, 0, 0, 1, 0, 1}};
      },
      [](auto... /*at*/) { return Sym3<double>{}; });
  CHECK_THAT(block.error(), containing("stationary"));
}

}  // namespace

// The 3+1 convention: one cell against the covariant equations, and metrics that change in time.
#include <numbers>

#include "arrays.hpp"

namespace {

using namespace m1rad;
using spacetime::mismatch;
constexpr double k = 2 * std::numbers::pi;

using Light = std::function<host::Moments<double>(double t, double x)>;
using Spacetime = std::function<host::Slice<double>(double t, double x)>;

// K_ij = -(d_t gamma_ij - L_beta gamma_ij) / (2 alpha), for a diagonal metric of t and x.
Sym3<double> curvature_of(const Spacetime& slice, double t, double x) {
  const double h = 1e-5;
  const auto here = slice(t, x), dt = (0.5 / h) * (slice(t + h, x) - slice(t - h, x));
  const auto dx = (0.5 / h) * (slice(t, x + h) - slice(t, x - h));
  Sym3<double> change = dt.metric - here.shift.x * dx.metric;
  change.xx -= 2 * here.metric.xx * dx.shift.x;
  return (-0.5 / here.lapse) * change;
}

// The mean relative error of E at t = 0.6, on the periodic 0 < x < 1.
double error_of(int cells, const Spacetime& slice, const Light& exact) {
  Arrays a({.cells = {cells, 1, 1}, .spacing = {1.0 / cells, 1, 1}});
  GreyBlock block(grey(0, 0, host::valencia), a.options);
  const auto move_to = [&](double t) {
    block.set_slices(
        [&](int where, int i, int, int) {
          return slice(t, a.x(0, {i, 0, 0}, where));
        },
        [&](int i, int, int) {
          return curvature_of(slice, t, a.x(0, {i, 0, 0}));
        });
  };
  move_to(0);
  a.for_all([&](const Place& p) { a.set(p, {{1, 1, {}}, exact(0, a.x(0, p))}); });
  block.to_conserved(a);
  const int steps = 2 * cells;
  host::Tally tally;
  for (int n = 0; n < steps; ++n)
    tally += a.step(
        block, 0.6 * n / steps, 0.6 / steps, [&] { a.wrap(); }, move_to);
  CHECK(repairs_in(tally) == 0);
  double sum = 0;
  a.for_own([&](const Place& p) { sum += std::abs(a.E(p) / exact(0.6, a.x(0, p)).E - 1); });
  return sum / cells;
}

void check_second_order(const Spacetime& slice, const Light& exact, double tolerance) {
  const double coarse = error_of(32, slice, exact), fine = error_of(64, slice, exact);
  CAPTURE(coarse, fine);
  CHECK(fine < tolerance);
  CHECK(fine < coarse / 3.5);
}

// A sound wave of the M1 fluid, exact at any amplitude until it breaks: with the rapidity y of its
// rest frame, the pressure is exp(4 y / sqrt 3), and y moves at tanh(y + atanh(1 / sqrt 3)). This
// is the light that an observer of rapidity `boost` sees.
host::Moments<double> simple_wave(double T, double X, double boost) {
  double y = 0;
  for (int i = 0; i < 30; ++i)
    y = 0.1 * std::sin(k * (X - T * std::tanh(y + std::atanh(1 / std::sqrt(3)))));
  const double p = std::exp(4 * y / std::sqrt(3)),
               E = p * (4 * std::pow(std::cosh(y - boost), 2) - 1);
  return {E, {2 * p * std::sinh(2 * (y - boost)) / E, 0, 0}};
}

}  // namespace

TEST_CASE("On a slice, one cell has the normal observer's energy, with its flux and source") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    spacetime::Cell cell(seed);
    const auto radiation = grey(2, 3, seed % 2 == 0 ? host::valencia : host::athena);
    const auto at = host::geometry(spacetime::slice_of(cell.at));
    auto P = cell.primitives();
    P.gas.thermal *= 0.4;
    CHECK(mismatch(radiation.to_conserved(at, P.radiation), cell.sliced_density(0)) < 1e-12);
    for (int d = 0; d < 3; ++d)
      CHECK(mismatch(radiation.flux(at, d, 1e-3, P, P).radiation, cell.sliced_density(d + 1)) <
            1e-11);
    const auto connection = [&cell](int l, int m, int n) { return cell.christoffel(l, m, n); };
    CHECK(mismatch(radiation.source(at, P, cell.slice_derivatives()), cell.source(true)) < 1e-7);
    CHECK(mismatch(radiation.source(at, P, host::Connection{connection}), cell.source(true)) <
          1e-7);
    CHECK(mismatch(radiation.source(at, P, host::MetricDerivatives{cell.dg}), cell.source(true)) <
          1e-7);
    CHECK(mismatch(radiation.source(mhd::frame(cell.at), P, cell.slice_derivatives()),
                   cell.source(false)) < 1e-7);

    const auto conserved = [seed](const spacetime::Cell& of) {
      host::Conserved<double> U = of.conserved(1.4);
      U.gas.energy -= U.mass;
      U.gas.energy = of.normal_energy(spacetime::vector_of(U.gas)) - (seed % 2 == 0 ? U.mass : 0);
      U.radiation.energy = of.sliced_density(0)[0];
      return U;
    };
    const auto before = conserved(cell);
    auto after = radiation.exchange(at, before, P, 0.3);
    after.primitives.gas.thermal /= 0.4;
    cell.set(after.primitives);
    mhd::Vector G = cell.four_force(1.4, 300, {2, 3});
    G[0] = cell.normal_energy(G);
    CHECK(mismatch((1 / 0.3) * (conserved(cell).gas - before.gas), G) < 1e-7);
    CHECK(mismatch((1 / 0.3) * (after.conserved.gas - before.gas), G) < 1e-7);
    CHECK(mismatch((1 / 0.3) * (before.radiation - conserved(cell).radiation), G) < 1e-7);
  }
}

TEST_CASE("Light in an expanding universe cools as the fourth power of its size") {
  const auto size = [](double t) { return std::pow(1 + 3 * t, 2.0 / 3); };
  const Spacetime universe = [&](double t, double /*x*/) {
    const double a2 = size(t) * size(t);
    return host::Slice<double>{1, {}, {a2, 0, 0, a2, 0, a2}};
  };
  check_second_order(
      universe,
      [&](double t, double) {
        return host::Moments<double>{std::pow(size(t), -4), {}};
      },
      1e-4);
  check_second_order(
      universe,
      [&](double t, double x) {  // flat space's wave, in conformal time
        const auto wave = simple_wave(std::cbrt(1 + 3 * t) - 1, x, 0);
        return host::Moments<double>{wave.E / std::pow(size(t), 4), (1 / size(t)) * wave.f};
      },
      3e-3);
}

// T = t + 0.04 sin(k x) sin(5 t) and X = x + 0.05 cos(k x) sin(4 t) are Minkowski's coordinates.
TEST_CASE("Flat space in moving coordinates gives the flat answer") {
  struct Map {
    Map(double t, double x)
        : T(t + 0.04 * std::sin(k * x) * std::sin(5 * t)),
          X(x + 0.05 * std::cos(k * x) * std::sin(4 * t)),
          T_t(1 + 0.2 * std::sin(k * x) * std::cos(5 * t)),
          T_x(0.04 * k * std::cos(k * x) * std::sin(5 * t)),
          X_t(0.2 * std::cos(k * x) * std::cos(4 * t)),
          X_x(1 - 0.05 * k * std::sin(k * x) * std::sin(4 * t)),
          g_xx(X_x * X_x - T_x * T_x) {}
    double T, X, T_t, T_x, X_t, X_x, g_xx;
  };
  const Spacetime moving = [](double t, double x) {
    const Map m(t, x);
    return host::Slice<double>{(m.T_t * m.X_x - m.T_x * m.X_t) / std::sqrt(m.g_xx),
                               {(m.X_t * m.X_x - m.T_t * m.T_x) / m.g_xx, 0, 0},
                               {m.g_xx, 0, 0, 1, 0, 1}};
  };
  check_second_order(
      moving,
      [](double t, double x) {
        const Map m(t, x);
        const auto wave = simple_wave(m.T, m.X, std::atanh(m.T_x / m.X_x));
        return host::Moments<double>{wave.E, (1 / std::sqrt(m.g_xx)) * wave.f};
      },
      5e-3);
}

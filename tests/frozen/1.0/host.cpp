// The host calls, per cell and in batches, as C++17.
//
// The metric is diag(-4, 9, 1, 1), so sqrt(-g) = 6, with dg_tt/dx = -1. Gas at rest with rho = 1
// and u = 1e-3 lies in light with E = 2e-3. u + E = 2 T + 1e9 T^4 has the root T = 1e-3.
#include <m1rad/host.hpp>

#include "check.h"

using namespace m1rad;

namespace {

const Medium<OpacityPerMass> medium{{1.5}, 1e9, {1e-3, 2e-3}};

template <class Real>
void per_cell(double close) {
  const host::Radiation radiation{medium, host::harm};
  const Real g[4][4] = {{-4}, {0, 9}, {0, 0, 1}, {0, 0, 0, 1}};
  const host::Geometry<Real> at = host::geometry(g);
  const Real E = Real(2e-3);
  const host::Primitives<Real> P{host::Gas<Real>{1, Real(1e-3), {}}, host::Moments<Real>{E, {}}};

  const FourMomentum<Real> row = radiation.to_conserved(at, {E, {Real(0.1), 0, 0}});
  NEAR(row.energy, -6 * E, close);
  NEAR(row.momentum.x, 2.7 * E, close);
  const host::Recovered<Real> back = radiation.to_primitives(at, row);
  CHECK(back.status == Status::ok);
  NEAR(back.radiation.E, E, close);
  NEAR(back.radiation.f.x, 0.1, close);
  CHECK(has(radiation.to_primitives(at, {-1, {9, 0, 0}}).status, Status::flux_limited));
  CHECK(radiation.to_primitives(at, {1, {}}).status == Status::failed);

  const host::FluidFrame<Real> seen = radiation.to_fluid_frame(at, P);
  NEAR(seen.Ehat, E, close);
  NEAR(seen.E, E, close);
  NEAR(seen.extinction, 3e-3, close);
  CHECK(seen.Fhat.x == 0);
  NEAR(radiation.from_fluid_frame(at, {Real(0.25), 0, 0}, 1).E, 1.75, close);  // (4 W^2 - 1)/3
  NEAR(radiation.from_fluid_frame(at, {}, 1, {Real(0.3), 0, 0}).f.x, 0.1, close);

  const host::FluidFrame<Real> cells[] = {seen, seen, seen, seen};
  for (const host::Flux<Real>& flux :
       {radiation.flux(at, 0, 1, P, P), radiation.flux(at, 0, 1, P, P, cells),
        radiation.flux(at, 0, 1, P, P, [&](int) { return seen; })}) {
    NEAR(flux.radiation.momentum.x, 2 * E, close);
    CHECK(flux.speed > 0.38 && flux.speed < 0.7 && flux.trapped_speed < 0.01);
  }

  Real connection[4][4][4] = {};
  connection[0][0][1] = connection[0][1][0] = Real(1) / 8;
  connection[1][0][0] = Real(1) / 18;
  const auto slopes = [](int d, int m, int n) { return Real(d + m + n == 0 ? -1 : 0); };
  NEAR(radiation.source(at, P, host::Connection{connection}).momentum.x, -0.75 * E, close);
  NEAR(radiation.source(at, P, host::MetricDerivatives{slopes}).momentum.x, -0.75 * E, close);

  // With a field whose energy density is 0.005.
  const host::Conserved<Real> U{3, {Real(3 - 6 * 1.006), {}}, {Real(0.1), 0, 0}, {-6 * E, {}}};
  const host::Exchange<Real> after = radiation.exchange(at, U, P, Real(1e12));
  CHECK(is_solved(after.status) && is_usable(after.status));
  NEAR(after.primitives.gas.rho, 1, close);
  NEAR(after.primitives.gas.thermal, 2e-3, 100 * close);
  NEAR(after.primitives.radiation.E, 1e-3, 100 * close);
  NEAR(after.handed.energy, -6e-3, 100 * close);
  NEAR(after.conserved.radiation.energy, -6e-3, 100 * close);
  NEAR(after.conserved.gas.energy, 3 - 6 * 1.007, close);
  CHECK(after.conserved.mass == 3 && after.conserved.B.x == U.B.x);
  CHECK(radiation.exchange(at, U, P, -1).status == Status::invalid_input);
}

// Athena's conventions with w = 1, Eddington's closure, and the other ways to give a metric.
void other_conventions() {
  const host::Radiation<OpacityPerMass, Eddington> radiation{
      medium, host::Conventions{host::Thermal::pressure, host::Energy::with_rest_mass}, {}};
  CHECK(radiation.conventions.thermal == host::athena.thermal &&
        radiation.conventions.energy == host::athena.energy);
  const Sym4<double> g{-4, {}, Sym3<double>{9, 0, 0, 1, 0, 1}};
  const auto after = radiation.exchange(host::geometry(g, 1), {0.5, {-1.001, {}}, {}, {-2e-3, {}}},
                                        {{1, 5e-4, {}}, {2e-3, {}}}, 1e12);
  NEAR(after.primitives.gas.thermal, 1e-3, 1e-6);
  const auto flat = host::geometry([](int m, int n) { return m != n ? 0.0 : (m == 0 ? -1 : 1); });
  NEAR(radiation.to_conserved(flat, {2, {}}).energy, -2, 1e-12);
}

// Arrays are [variable][cell].
void batches() {
  namespace batch = host::batch;
  const host::Radiation radiation{medium, host::harm, M1{}};
  constexpr int n = 11;
  double P[9][n] = {}, U[9][n] = {}, seen[6][n] = {}, out[6][n] = {};
  const auto row = [](double* first) { return m1rad_array{first, 1, n}; };
  const double g[10] = {-4, 0, 0, 0, 9, 0, 0, 1, 0, 1}, slopes[30] = {-1}, dx = 1;
  const m1rad_geometry geometry{m1rad_tensor{g, 0, 1, 1}, {}};
  const m1rad_primitives primitives{row(P[0]), row(P[1]), row(P[2]), row(P[5])};
  for (int i = 0; i < n; ++i) {
    P[0][i] = 1, P[1][i] = 1e-3, P[5][i] = 2e-3, U[0][i] = 3, U[1][i] = 3 - 6 * 1.001;
  }

  batch::to_conserved(radiation, n, geometry, row(P[5]), row(U[5]));
  NEAR(U[5][n - 1], -12e-3, 1e-12);
  batch::to_fluid_frame(radiation, n, geometry, primitives, row(seen[0]));
  NEAR(seen[4][n - 1], 3e-3, 1e-12);
  const m1rad_faces faces{0, {&dx, 0, 0, 0}, primitives, primitives, row(seen[0] + 2), 1};
  batch::flux(radiation, n - 3, geometry, faces, m1rad_fluxes{row(out[0]), row(out[4]), {}});
  NEAR(out[1][n - 4], 4e-3, 1e-9);
  CHECK(out[4][0] > 0.38);
  batch::source(radiation, n, geometry, primitives, m1rad_curvature{{}, {slopes, 0, 1, 1}},
                row(out[0]));
  NEAR(out[1][n - 1], -1.5e-3, 1e-12);

  int statuses[n] = {};
  const m1rad_conserved conserved{row(U[0]), row(U[1]), row(U[2]), {}, row(U[5])};
  CHECK(is_solved(batch::exchange(radiation, n, geometry, conserved, primitives, 0)));
  U[0][1] = -1;
  CHECK(!is_usable(
      batch::exchange(radiation, n, geometry, conserved, primitives, 1e12, row(out[0]), statuses)));
  CHECK(statuses[1] == 64 && is_solved(static_cast<Status>(statuses[2])));
  NEAR(P[1][n - 1], 2e-3, 1e-6);
  NEAR(out[0][n - 1], -6e-3, 1e-6);
  CHECK(batch::to_primitives(radiation, n, geometry, row(U[5]), row(out[0])) == Status::ok);
  NEAR(out[0][n - 1], 1e-3, 1e-6);
  batch::from_fluid_frame(radiation, n, geometry, row(seen[0]), primitives);
  NEAR(P[5][n - 1], 2e-3, 1e-12);
}

}  // namespace

int main() {
  per_cell<double>(1e-8);
  per_cell<float>(1e-4);
  other_conventions();
  batches();
  return failures != 0;
}

// Every call of a block, as C++17, and the calls that 1.1 added for one cell. The lapse is 2, and
// gas with rho = 1 and T = 1 holds light with E = 3.
#include <m1rad/host.hpp>
#include <string>

#include "../1.0/check.h"

using namespace m1rad;

namespace {

enum { n = 4, all = n + 6, rho = 0, thermal, u1, b1 = 5, light = 8, entropy = 18, variables };
double P[variables][all], U[variables][all], F[variables][all], out[15][all];

m1rad_field field(double (*array)[all], int v) { return m1rad_field_of(array[0], all, 1, 1, v); }

const host::Radiation radiation{Medium<OpacityPerMass>{{1.5}, 3, {100, 300}}, host::valencia};
const Sym3<double> unit{1, 0, 0, 1, 0, 1};
const host::Slice<double> slice{2, {0, 0, 0}, unit};

void block_calls() {
  const host::BlockOptions options{{n, 1, 1}, 3,          {0.25, 1, 1}, {},
                                   50,        {100, 1e4}, {1.5},        {0.25, 1}};
  host::Block block(host::Radiation{radiation.medium, host::harm}, options, PhotonNumber{},
                    RadiativeViscosity{});
  const double g[]{-4, 0, 0, 0, 1, 0, 0, 1, 0, 1};
  block.set_metric([&](int, int, int, int) { return host::geometry(host::PackedMetric{g}, 1); },
                   [](int where, int, int, int) { return where == M1RAD_CENTRE ? 0.5 : 2.0; });
  block.set_metric([&](int, int, int, int) { return host::geometry(host::PackedMetric{g, 1}); });
  block.set_radii([](int, int, int) { return 10.0; });
  const m1rad_fields fields{
      {field(P, rho), field(P, thermal), field(P, u1), field(P, b1), field(P, light)},
      {field(U, rho), field(U, thermal), field(U, u1), field(U, b1), field(U, light),
       field(U, entropy)},
      {{field(F, light), field(F, thermal), field(F, rho), field(F, entropy)}, {}, {}},
      field(out, 0),
      field(out, 10),
      m1rad_field{out[14], {1, 0, 0}, 0}};
  for (int i = 0; i < all; ++i)
    P[rho][i] = 1, P[thermal][i] = 4, P[b1][i] = 0.05, U[b1][i] = 0.1, F[rho][i] = 0.5;
  block.share_pressure(fields);
  block.to_conserved(fields);
  NEAR(P[thermal][4], 2, 1e-12);
  NEAR(U[light][4], -6, 1e-12);
  NEAR(U[light + 4][4], 3, 1e-12);
  NEAR(U[entropy][4], 1, 1e-12);

  P[light][0] = P[light][all - 1] = 9;
  block.fill_ghosts(fields, 0, false, M1RAD_MIRROR);
  block.fill_ghosts(fields, 0, true, M1RAD_OUTFLOW);
  NEAR(P[light][0] + P[light][all - 1], 6, 1e-12);
  host::Tally tally = block.fluxes(fields, 0.01);
  block.entropy_fluxes(fields);
  NEAR(F[light + 1][4], 2, 1e-9);
  NEAR(F[entropy][4], 0.5, 1e-9);
  CHECK(F[thermal][4] > 0.5 && F[thermal][4] <= 2 && tally.courant > 0.04 && tally.courant < 0.13);
  WITHIN(block.luminosity(0, 4), 0, 1e-9);
  block.optical_depth(fields, 0, true, field(out, 10));
  NEAR(out[10][3], 350, 1e-9);

  // Heat and light that add up to 52 settle at T = 2.
  for (int i = 0; i < all; ++i) U[thermal][i] -= 2 * 47;
  tally += block.exchange(fields, 1e7, 0);
  NEAR(P[light][4], 48, 1e-5);
  NEAR(P[light + 4][4], 1, 1e-5);
  NEAR(out[10][4], 2 * 45, 1e-5);
  P[thermal][4] = 1;
  tally += block.invert(fields, {3, 0, 0}, {3 + n, 1, 1});
  NEAR(P[thermal][4], 4, 1e-5);

  block.set_floors([](int, int, int) { return host::CellFloor{1.5, 0, 0}; });
  tally += block.exchange(fields, 0);
  CHECK((static_cast<int>(out[14][4]) & M1RAD_FLOOR) != 0 && tally.floor == n && tally.failed == 0);
  NEAR(tally.added_mass, 0.5, 1e-9);
  long long exchanges = 0;
  tally.for_each([&](const std::string& name, long long count) {
    exchanges += name == "exchanges" ? count : 0;
  });
  CHECK(exchanges == 2 * n && block.error() == nullptr);
  CHECK(block.fluxes(fields, -1).invalid_input == 1 && block.error() != nullptr);

  // Where space expands at the rate 1, light loses energy at the rate lapse E.
  host::BlockOptions named;
  const double edges[]{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
  named.cells = {n, 1, 1}, named.ghosts = 3, named.edges = {edges, nullptr, nullptr};
  named.lorentz_ceiling = 10, named.field_ceilings = {}, named.recon = {}, named.viscosity = {};
  host::Block expanding(radiation, named, PhotonNumber{}, RadiativeViscosity{});
  expanding.set_slices([](int, int, int, int) { return slice; },
                       [](int, int, int) { return -1.0 * unit; });
  m1rad_fields without_source = fields;
  without_source.source = {};
  for (int i = 0; i < all; ++i) P[rho][i] = 1, P[thermal][i] = 2;
  expanding.share_pressure(without_source);
  expanding.fluxes(without_source, 0.01);
  expanding.add_source(without_source, 0.01);
  NEAR(U[light][4], 3 - 0.06, 1e-9);
}

void cell_calls() {
  const auto at = host::geometry(slice);
  const host::Primitives<double> cell = radiation.share_pressure(at, {1, 2, {}});
  NEAR(cell.radiation.E, 3, 1e-12);
  const host::SliceDerivatives<double> slopes{{}, -1.0 * unit};
  NEAR(radiation.source(at, cell, slopes).energy, -6, 1e-12);
  NEAR(radiation.to_fluid_frame(at, cell, Surroundings<double>{{}, 0, 1}).extinction, 400, 1e-12);

  const host::Photons photons{radiation};
  const double number = photons.to_conserved(at, cell, 2.0);
  NEAR(number, 1.5, 1e-12);
  NEAR(photons.colour(at, cell, number), 2, 1e-12);
  const double ratio = photons.to_primitive(at, cell.radiation, number);
  const host::PhotonState<double> side{cell, ratio, ratio, 400};
  WITHIN(photons.flux(at, 0, 1.0, radiation.flux(at, 0, 1.0, cell, cell), side, side), 0, 1e-12);
  const host::Conserved<double> state{1, {2, {}}, {}, radiation.to_conserved(at, cell.radiation)};
  const host::CountedExchange<double> after = photons.exchange(at, state, cell, 1e7, number);
  NEAR(after.photons, 3, 1e-5);
  NEAR(after.exchange.primitives.gas.thermal, 1, 1e-5);

  // The stress grows against a shear, and so carries momentum down its gradient.
  const host::Viscous viscous{{0.25, 1}};
  const host::Moments<double> still = cell.radiation;
  const host::Beside<double> lower{at, at, {3, {0, -0.01, 0}}}, upper{at, at, {3, {0, 0.01, 0}}};
  const auto strain = viscous.strain(at, 0, 1.0, still, lower, upper);
  const Sym3<double> rate =
      viscous.rate(at, still, host::ViscousCell<double>{{}, 0}, strain, 5.0, 1.0);
  const host::ViscousCell<double> stressed{0.1 * rate, 0};
  CHECK(viscous.flux(at, 0, 1.0, still, still, stressed, stressed).momentum.y < 0);
  WITHIN(viscous.source(at, still, stressed, 1.0, slopes).energy, 0, 1e-12);
}

}  // namespace

int main() {
  block_calls();
  cell_calls();
  return failures != 0;
}

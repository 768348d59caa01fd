// Light in a fixed sphere of gas: radiation boundaries, local steps, diagnostics, and a Run's
// averages and snapshots. It writes into ./frozen_transfer.
#include <m1rad/eigen.hpp>
#include <m1rad/io/run.hpp>
#include <m1rad/m1rad.hpp>

#include "../1.0/check.h"
#include "../1.0/read_file.hpp"

using namespace m1rad;

namespace {

using Plain = Solver<Mapped<SphericalMinkowski, LogRadius>, M1, Minmod, OpacityPerMass>;
using Sphere = Plain::With<FixedGas>;
static_assert(!std::is_same_v<Sphere, Plain::With<FixedGasAndTemperature>>);

constexpr int cells = 32;
constexpr double outer = 8;

Sphere sphere_of(const Axis& radius, const OpacityPerMass& opacity, double Ehat) {
  return {{.grid = {radius, {1, 1.0707963267948966, 2.0707963267948966}},
           .gas = {1.5},
           .opacity = opacity,
           .local_steps = true},
          [Ehat](const Point&) { return State{.rho = 1, .p = 0.5, .Ehat = Ehat}; }};
}

// A star of unit radius shines into a vacuum, with the luminosity 3 in each steradian.
void star() {
  Sphere solver = sphere_of({cells, 0, std::log(outer), Boundary::outflow, Boundary::diode,
                             RadiationBoundary::flux(3), RadiationBoundary::vacuum()},
                            {0, 0}, 1e-3);
  const auto luminosity = [](const Point& at, const State& s) {
    return at.x.x * at.x.x * s.Fhat.x;
  };
  RunPlan plan{
      .output = "frozen_transfer",
      .t_end = 12,
      .show_progress = false,
      .snapshot_every = 6,
      .average_from = 10,
      .average_every = 1,
      .quantities = {{.name = "L", .values = [&] { return cell_values(solver, luminosity); }}}};
  Run run(solver, plan);
  while (run.step()) continue;

  const TimeAverages& mean = run.averages();
  WITHIN(mean.from, 10, 0.5);
  CHECK(mean.until == 12 && run.snapshots() == 3);
  const int layer = nearest_layer(solver, 0, std::sqrt(outer));
  CHECK(layer == cells / 2);
  NEAR(mean.flows[0].at(layer).radiation_energy, 3, 0.05);
  NEAR(mean.fields.at("L")[(Index{layer, 0, 0})], 3, 0.05);
  CHECK(solver.ledger().radiated > 3 * 3 && solver.ledger().radiated < 3 * 7);
  CHECK(solver.zone_cycles() < 0.8 * cells * 12 / (0.5 * std::log(outer) / cells));
  CHECK(eigen_array(solver, &State::rho).isApproxToConstant(1, 1e-12));

  const File file("frozen_transfer/snapshot_00002.h5");
  CHECK(file.attribute("time").at(0) == 12);
  NEAR(file.dataset("fields/L").at(layer), 3, 0.05);
  NEAR(file.dataset("mean/L").at(layer), 3, 0.05);
  NEAR(file.dataset("flow/radiation_energy_0").at(layer), 3, 0.05);
  NEAR(file.dataset("mean_flow/radiation_energy_0").at(layer), 3, 0.05);
  CHECK(file.dataset("run/mean_span").at(1) == 12 && file.dataset("mesh/volume").size() == cells);
}

// Gas between two black bodies of its own temperature stays as it is.
void oven() {
  Sphere solver = sphere_of({.cells = cells,
                             .lower = 0,
                             .upper = std::log(outer),
                             .lower_radiation = RadiationBoundary::temperature(0.5),
                             .upper_radiation = RadiationBoundary::temperature(0.5)},
                            {0.2, 0.3}, 0.0625);
  solver.advance(1);
  const CellValues outward = optical_depth(solver, 0, Toward::upper);
  const CellValues inward = optical_depth(solver, 0, Toward::lower);
  CellValues sum(solver.block());
  sum.block().for_each([&](const Index& cell) {
    NEAR(solver.state(cell).Ehat, 0.0625, 0.01);
    WITHIN(outward[cell], 0.5 * (outer - solver.point(cell).x.x), 0.01);
    sum[cell] += outward[cell] + inward[cell];
    NEAR(sum[cell], 3.5, 0.01);
  });
  NEAR(photosphere(solver, 0, Toward::upper).at(0).x, 6, 0.01);
  NEAR(photosphere(solver, 0, Toward::lower, 2).at(0).x, 5, 0.01);
}

void aggregates_in_order() {
  const RunPlan plan{"a",   1,     2,  3, 4, {}, false,
                     false, false, {}, 5, 6, 7,  {CellQuantity{"b", {}}}};
  CHECK(plan.snapshot_every == 5 && plan.average_from == 6 && plan.average_every == 7);
  CHECK(plan.quantities.at(0).name == "b");
  const TimeAverages mean{1, 2, {{"c", CellValues{}}}, {}};
  CHECK(mean.from == 1 && mean.until == 2 && mean.fields.count("c") == 1);
  CHECK(RadiationBoundary::flux(1, 2).T_colour == 2);
}

}  // namespace

int main() {
  std::filesystem::remove_all("frozen_transfer");
  star();
  oven();
  aggregates_in_order();
  return failures != 0;
}

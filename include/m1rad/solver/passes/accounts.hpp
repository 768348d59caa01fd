// Enters a finished stage in the ledger, and sums the ledger, the flows and the conserved totals.
#pragma once

#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/passes/transport.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// One strip's part of the ledger. Strips are summed in order, so threads do not change the sum.
struct StripLedger {
  std::array<std::int64_t, event_count> repairs{};
  Budget added;
  std::array<std::array<Budget, 2>, 3> inflow{};
};

// Counts a strip's repairs. Only those of a step's last stage change the conserved variables.
inline void enter_repairs(const Domain& domain, const StageLog& log, bool last, const Box& strip,
                          StripLedger& ledger) {
  Added<double> sum{};
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    const PackEvents& events = log.events[first];
    if (!events.any_event()) return;
    for (int kind = 0; kind < event_count; ++kind)
      ledger.repairs[kind] += std::popcount(events[static_cast<Event>(kind)]);
    for_each_lane(last ? events.unbalanced() : 0U,
                  [&](int lane) { sum = sum + log.added.get(shifted(first, 0, lane)); });
  });
  ledger.added.mass += domain.cell_volume() * sum.mass;
  ledger.added.energy += domain.cell_volume() * sum.energy;
}

// The latest step's mean flow through the lower faces along d of some cells. Under PaperSources
// the fluxes lack sqrt(-g), which is put back.
template <class AnySystem, class AnyMesh>
Flow flow_through(const AnyMesh& mesh, const StageSums<AnySystem>& sums, int d, const Box& cells) {
  Flow flow;
  cells.for_each([&](const Index& cell) {
    const auto Phi = sums.flux[d].get(cell);
    double area = mesh.domain.cell_volume() * mesh.domain.inverse_spacing[d];
    if constexpr (!AnyMesh::flat && !AnyMesh::Space::balanced) {
      const FaceGeometry<double> at = mesh.geometry.faces[d].get(cell);
      area *= at.lapse * at.cotriad.xx * at.cotriad.yy * at.cotriad.zz;
    }
    flow.mass += area * Phi.gas.mass;
    flow.gas_energy += area * Phi.gas.energy;
    flow.radiation_energy += area * AnySystem::radiation_in(Phi).energy;
  });
  return flow;
}

// This block's part of the flow through the surface that has `layer` cells below it along d.
template <class AnySystem, class AnyMesh>
Flow flow_through(const AnyMesh& mesh, const StageSums<AnySystem>& sums, int d, int layer) {
  const Box mine = mesh.domain.at_edge(d, true) ? mesh.domain.faces(d) : mesh.domain.block;
  return flow_through(mesh, sums, d, intersection(mine, layers(mine, d, layer)));
}

// Adds what a step brought in through those faces of a strip that lie on the grid's boundary.
template <class AnySystem, class AnyMesh>
void enter_inflow(const AnyMesh& mesh, const StageSums<AnySystem>& sums, double dt,
                  const Box& strip, StripLedger& ledger) {
  for (const int d : mesh.domain.directions) {
    for (const int end : {0, 1}) {
      const Box faces =
          intersection(grown(strip, d, 0, end), layers(strip, d, end * mesh.domain.grid[d].cells));
      const Flow flow = flow_through(mesh, sums, d, faces);
      const double inward = end == 0 ? dt : -dt;
      ledger.inflow[d][end].mass += inward * flow.mass;
      ledger.inflow[d][end].energy += inward * (flow.gas_energy + flow.radiation_energy);
    }
  }
}

// `earlier`, and the strips of all ranks.
inline Ledger summed(Ledger earlier, const std::vector<StripLedger>& strips, const Ranks& ranks) {
  earlier.repairs.try_emplace(halved_step, 0);
  StripLedger local;
  for (const StripLedger& strip : strips) {
    for (int kind = 0; kind < event_count; ++kind) local.repairs[kind] += strip.repairs[kind];
    for_each_amount(local, strip, [](double& sum, double part) { sum += part; });
  }
  for (int kind = 0; kind < event_count; ++kind) {
    earlier.repairs[event_names[kind]] +=
        static_cast<std::int64_t>(ranks.sum(static_cast<double>(local.repairs[kind])));
  }
  for_each_amount(earlier, local, [&ranks](double& sum, double part) { sum += ranks.sum(part); });
  return earlier;
}

template <class AnySystem, class Metric>
Totals totals_of(const AnySystem& system, const Metric& metric, const Domain& domain,
                 const ConservedArray<AnySystem>& conserved) {
  std::array<long double, 5> sums{};
  domain.block.for_each([&](const Index& cell) {
    const auto U = conserved.get(cell);
    const Frame<double> frame = frame_of(metric(domain.grid.centre(cell)));
    const FourMomentum<double> row = covariant(frame, total_four_momentum(system, U), U.gas.mass);
    const std::array<double, 5> parts{U.gas.mass, row.energy, row.momentum.x, row.momentum.y,
                                      row.momentum.z};
    for (int i = 0; i < 5; ++i) sums[i] += volume_element(frame) * parts[i];
  });
  const auto sum = [&](int i) {
    return domain.cell_volume() * domain.ranks.sum(static_cast<double>(sums[i]));
  };
  return {sum(0), sum(1), {sum(2), sum(3), sum(4)}};
}

}  // namespace m1rad::detail

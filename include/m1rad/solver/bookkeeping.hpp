// Enters a finished stage in the ledger, and sums the ledger and the conserved totals.
#pragma once

#include "m1rad/solver/update.hpp"

namespace m1rad::detail {

inline double cell_volume(const Domain& domain) {
  return domain.spacing[0] * domain.spacing[1] * domain.spacing[2];
}

// Counts a strip's repairs. Only the last stage's change the conserved variables.
template <class Work>
void tally_repairs(const Work& work, const StageStep& step, const Box& strip, Tally& tally) {
  Added<double> sum{};
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    const Marks& marks = work.marks[first];
    if (!marks.any_event()) return;
    for (unsigned kind = 0; kind < event_names.size(); ++kind)
      tally.repairs[kind] += std::popcount(marks.events[kind]);
    for_each_lane(step.last ? marks.unbalanced() : 0U,
                  [&](int lane) { sum = sum + work.added.get(shifted(first, 0, lane)); });
  });
  tally.added.mass += cell_volume(work.domain) * sum.mass;
  tally.added.energy += cell_volume(work.domain) * sum.energy;
}

// The latest step's mean flow through the lower faces along d of some cells. Under PaperSources
// the fluxes lack sqrt(-g), which is put back.
template <class Work>
Flow flow_through(const Work& work, int d, const Box& cells) {
  Flow flow;
  cells.for_each([&](const Index& cell) {
    const auto Phi = work.flux[d].get(cell);
    double area = cell_volume(work.domain) * work.domain.inverse_spacing[d];
    if constexpr (!Work::Space::flat && !Work::Space::balanced) {
      const FaceGeometry<double> at = work.geometry.faces[d].get(cell);
      area *= at.lapse * at.cotriad.xx * at.cotriad.yy * at.cotriad.zz;
    }
    flow.mass += area * Phi.gas.mass;
    flow.gas_energy += area * Phi.gas.energy;
    if constexpr (is_radiative<typename Work::Closure>)
      flow.radiation_energy += area * Phi.radiation.energy;
  });
  return flow;
}

// The same through the whole surface x^d = const that has `layer` cells below it, on all ranks.
template <class Work>
Flow flow_through(const Work& work, int d, int layer) {
  const Domain& domain = work.domain;
  require(d >= 0 && d < 3 && domain.grid.evolves(d) && layer >= 0 && layer <= domain.grid[d].cells,
          "the grid has no faces number {} along axis {}", layer, d);
  const Box mine = domain.at_edge(d, true) ? domain.faces(d) : domain.block;
  const Flow part = flow_through(work, d, intersection(mine, layers(mine, d, layer)));
  return {domain.ranks.sum(part.mass), domain.ranks.sum(part.gas_energy),
          domain.ranks.sum(part.radiation_energy)};
}

// Adds what a step brought in through those faces of a strip that lie on the grid's boundary.
template <class Work>
void tally_inflow(const Work& work, double dt, const Box& strip, Tally& tally) {
  for (const int d : work.domain.directions) {
    for (const int end : {0, 1}) {
      const Box faces =
          intersection(grown(strip, d, 0, end), layers(strip, d, end * work.domain.grid[d].cells));
      const Flow flow = flow_through(work, d, faces);
      const double inward = end == 0 ? dt : -dt;
      tally.inflow[d][end].mass += inward * flow.mass;
      tally.inflow[d][end].energy += inward * (flow.gas_energy + flow.radiation_energy);
    }
  }
}

template <class Work>
void tally_stage(Work& work, const StageStep& step) {
  max_over_strips(work.domain.block, [&](const Box& strip, std::int64_t n) {
    tally_repairs(work, step, strip, work.tallies[n]);
    if (step.last) tally_inflow(work, step.dt, strip, work.tallies[n]);
    return 0.0;
  });
}

// `earlier`, and all ranks' tallies.
inline Ledger summed(Ledger earlier, const std::vector<Tally>& tallies, const Ranks& ranks) {
  earlier.repairs.try_emplace(halved_step, 0);
  Tally local;
  for (const Tally& tally : tallies) {
    for (unsigned kind = 0; kind < event_names.size(); ++kind)
      local.repairs[kind] += tally.repairs[kind];
    for_each_amount(local, tally, [](double& sum, double part) { sum += part; });
  }
  for (unsigned kind = 0; kind < event_names.size(); ++kind) {
    earlier.repairs[event_names[kind]] +=
        static_cast<std::int64_t>(ranks.sum(static_cast<double>(local.repairs[kind])));
  }
  for_each_amount(earlier, local, [&ranks](double& sum, double part) { sum += ranks.sum(part); });
  return earlier;
}

template <class Work>
Totals totals_of(const Work& work) {
  std::array<long double, 5> sums{};
  work.domain.block.for_each([&](const Index& cell) {
    const auto U = work.conserved.get(cell);
    const Frame<double> frame = frame_of(work.setup.metric(work.domain.grid.centre(cell)));
    const FourMomentum<double> row =
        covariant(frame, total_four_momentum<typename Work::Closure, double>(U), U.gas.mass);
    const std::array<double, 5> parts{U.gas.mass, row.energy, row.momentum.x, row.momentum.y,
                                      row.momentum.z};
    for (int i = 0; i < 5; ++i) sums[i] += volume_element(frame) * parts[i];
  });
  const auto sum = [&](int i) {
    return cell_volume(work.domain) * work.domain.ranks.sum(static_cast<double>(sums[i]));
  };
  return {sum(0), sum(1), {sum(2), sum(3), sum(4)}};
}

}  // namespace m1rad::detail

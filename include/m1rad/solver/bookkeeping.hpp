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

// Adds what a step brought in through those faces of a strip that lie on the grid's boundary.
// Under PaperSources the fluxes lack sqrt(-g), which is put back.
template <class Work>
void tally_inflow(const Work& work, double dt, const Box& strip, Tally& tally) {
  const Domain& domain = work.domain;
  for (const int d : domain.directions) {
    for (const int end : {0, 1}) {
      const Box cells = intersection(strip, layers(strip, d, end * (domain.grid[d].cells - 1)));
      const double factor = (end == 0 ? dt : -dt) * cell_volume(domain) * domain.inverse_spacing[d];
      cells.for_each([&](const Index& cell) {
        const Index face = shifted(cell, d, end);
        const auto Phi = work.flux[d].get(face);
        double weight = factor;
        if constexpr (!Work::Space::flat && !Work::Space::balanced) {
          const FaceGeometry<double> at = work.geometry.faces[d].get(face);
          weight *= at.lapse * at.cotriad.xx * at.cotriad.yy * at.cotriad.zz;
        }
        tally.inflow[d][end].mass += weight * Phi.gas.mass;
        tally.inflow[d][end].energy +=
            weight * total_four_momentum<typename Work::Closure, double>(Phi).energy;
      });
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

// Enters a finished stage in the ledger, and sums the ledger, the flows and the conserved totals.
#pragma once

#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/passes/transport.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

// One strip's part of the ledger. Strips are summed in order, so threads do not change the sum.
struct StripLedger {
  std::array<std::int64_t, event_count> repairs{}, pending{};  // of whole steps, and of this one
  std::array<std::array<Addition, event_count>, 2> added{};  // [outside, inside the horizon][kind]
  std::array<std::array<Budget, 2>, 3> inflow{};
  double supplied = 0, radiated = 0;
};

// Counts a strip's events. Those of a step that is taken again are forgotten.
M1RAD_NOINLINE M1RAD_FLATTEN inline void count_events(const PerPack<PackEvents>& events,
                                                      const StageStep& step, const Box& strip,
                                                      StripLedger& ledger) {
  std::array<int, event_count> counts{};
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    if (events[first].any_event()) events[first].count_into(counts);
  });
  for (int kind = 0; kind < event_count; ++kind)
    ledger.pending[kind] = (step.number == 0 ? 0 : ledger.pending[kind]) + counts[kind];
}

// Calls f(kind, lanes, energies) for what was added to a pack. Of a solve's several repairs, the
// gravest takes the blame.
template <class F>
void for_each_addition(const PackEvents& events, const Added<Pack>& added, const F& f) {
  const unsigned cold = events[Event::cold_gas];
  f(Event::cold_gas, cold & ~events[Event::flux_limited], added.before);
  f(Event::cold_gas, cold & events[Event::flux_limited], {added.before.gas, Pack(0.0)});
  f(Event::flux_limited, events[Event::flux_limited], {Pack(0.0), added.before.radiation});
  unsigned blamed = 0;
  for (const Event kind : {Event::entropy_fallback, Event::energy_repaired, Event::flux_limited,
                           Event::approximate_exchange}) {
    f(kind, events[kind] & ~blamed, added.solve);
    blamed |= events[kind];
  }
  f(Event::floor, events[Event::floor], added.floors);
}

inline double sum_of(const Pack& x, unsigned lanes) {
  double sum = 0;
  for (const double lane : lanes_of(select(mask_of(lanes), x, Pack(0.0)))) sum += lane;
  return sum;
}

// Enters a finished step's repairs. Only those of its last stage change the conserved variables.
template <class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void enter_repairs(const AnyMesh& mesh, const StageLog& log,
                                                const Box& strip, StripLedger& ledger) {
  for (int kind = 0; kind < event_count; ++kind) ledger.repairs[kind] += ledger.pending[kind];
  std::array<std::array<Energies<Pack>, event_count>, 2> energies;  // by lane, as in `added`
  std::array<Pack, 2> mass{0.0, 0.0};
  unsigned seen[2]{};  // the kinds that have any
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    if (!log.events[first].any_event()) return;
    const unsigned hidden = mesh.geometry.lanes_inside_horizon(first);
    const auto gather = [&](Event event, unsigned lanes, const Energies<Pack>& made) {
      for (const int inside : {0, 1}) {
        const unsigned these = lanes & (inside == 1 ? hidden : ~hidden);
        if (these == 0) continue;
        const unsigned bit = 1U << static_cast<int>(event);
        Energies<Pack>& sum = energies[inside][static_cast<int>(event)];
        if ((std::exchange(seen[inside], seen[inside] | bit) & bit) == 0) sum = {0.0, 0.0};
        sum = select(mask_of(these), sum + made, sum);
        if (event == Event::floor)
          mass[inside] = mass[inside] + select(mask_of(these), log.added[first].mass, 0.0);
      }
    };
    for_each_addition(log.events[first], log.added[first], gather);
  });
  const auto total = [&](const Pack& x) {
    return mesh.domain.cell_volume() * sum_of(x, first_bits(pack_width));
  };
  for (const int inside : {0, 1}) {
    for_each_lane(seen[inside], [&](int kind) {
      Addition& made = ledger.added[inside][kind];
      made.gas_energy += total(energies[inside][kind].gas);
      made.radiation_energy += total(energies[inside][kind].radiation);
      if (static_cast<Event>(kind) == Event::floor) made.mass += total(mass[inside]);
    });
  }
}

// Enters the energy that a step's heating gave, and what it took to hold the gas fixed.
template <class AnySystem, class AnyMesh>
void enter_supply(const AnySystem& system, const AnyMesh& mesh,
                  const ConservedArray<AnySystem>& heating, const StageLog& log, double dt,
                  const Box& strip, StripLedger& ledger) {
  if (heating.empty() && AnySystem::moves) return;
  for_each_pack(strip, [&](const Index& first, int lanes) {
    Pack energy = AnySystem::moves ? Pack(0.0) : log.held[first];
    if (!heating.empty()) {
      const FourMomentum<Pack> power = total_four_momentum(system, heating[first]);
      energy =
          energy + dt * volume_of(mesh, first) * energy_at_infinity(mesh, first, power, Pack(0.0));
    }
    ledger.supplied += mesh.domain.cell_volume() * sum_of(energy, first_bits(lanes));
  });
}

// `flow`, and the latest step's mean flow through the lower faces along d of some cells. Under
// PaperSources the fluxes lack sqrt(-g), which is put back.
template <class AnySystem, class AnyMesh>
Flow flow_through(const AnyMesh& mesh, const StageSums<AnySystem>& sums, int d, const Box& cells,
                  Flow flow = {}) {
  cells.for_each([&](const Index& cell) {
    const auto Phi = sums.flux[d].get(cell);
    double area = mesh.domain.cell_volume() * mesh.domain.inverse_spacing[d];
    double field = 0;
    if constexpr (AnySystem::magnetised) field = Phi.poynting;
    if constexpr (!AnyMesh::flat) {
      const FaceGeometry<double> at = mesh.geometry.faces[d].get(cell);
      if (!AnyMesh::Space::balanced)
        area *= at.lapse * at.cotriad.xx * at.cotriad.yy * at.cotriad.zz;
      field *= at.weight;
    }
    flow.mass += area * Phi.gas.mass;
    flow.gas_energy += area * (Phi.gas.energy - field);
    flow.radiation_energy += area * AnySystem::radiation_in(Phi).energy;
    flow.field_energy += area * field;
    flow.momentum =
        flow.momentum + area * (Phi.gas.momentum + AnySystem::radiation_in(Phi).momentum);
  });
  return flow;
}

// Adds this block's part of the flow through the surface that has `layer` cells below it along d.
template <class AnySystem, class AnyMesh>
void add_flow_through(const AnyMesh& mesh, const StageSums<AnySystem>& sums,
                      [[maybe_unused]] const GridState<AnySystem>& state, int d, int layer,
                      Flow& flow) {
  const Box mine = mesh.domain.at_edge(d, true) ? mesh.domain.faces(d) : mesh.domain.block;
  const Box faces = intersection(mine, layers(mine, d, layer));
  flow = flow_through(mesh, sums, d, faces, flow);
  if constexpr (AnySystem::magnetised) {
    const double area = mesh.domain.cell_volume() * mesh.domain.inverse_spacing[d];
    faces.for_each([&](const Index& face) {
      flow.magnetic_flux += area * abs(state.faces[d].get(face).B) / 2;
    });
  }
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
      ledger.inflow[d][end].energy += inward * flow.energy();
      if (flow.radiation_energy == 0) continue;
      faces.for_each([&](const Index& face) {
        const Index cell = shifted(face, d, -end);
        if ((mesh.geometry.lanes_inside_horizon(cell) >> sums.flux[d].lane(cell) & 1U) != 0) return;
        const Box one{face, {face[0] + 1, face[1] + 1, face[2] + 1}};
        if (mesh.domain.edge(d, end == 1) != Boundary::periodic)
          ledger.radiated +=
              std::max(-inward * flow_through(mesh, sums, d, one).radiation_energy, 0.0);
      });
    }
  }
}

// Calls f(a's, b's, ...) for each number of finished steps in strips' ledgers.
template <class F, class... Strips>
void for_each_entry(const F& f, Strips&... strip) {
  for (int kind = 0; kind < event_count; ++kind) {
    f(strip.repairs[kind]...);
    for (const int side : {0, 1}) {
      f(strip.added[side][kind].mass...), f(strip.added[side][kind].gas_energy...);
      f(strip.added[side][kind].radiation_energy...);
    }
  }
  for (int end = 0; end < 6; ++end)
    f(strip.inflow[end / 2][end % 2].mass...), f(strip.inflow[end / 2][end % 2].energy...);
  f(strip.supplied...), f(strip.radiated...);
}

inline void add_to(StripLedger& sum, const StripLedger& strip) {
  for_each_entry([](auto& to, auto entry) { to += entry; }, sum, strip);
}

// The sum of the strips of all ranks.
inline StripLedger summed(const std::vector<StripLedger>& strips, const Ranks& ranks) {
  StripLedger sum;
  for (const StripLedger& strip : strips) add_to(sum, strip);
  std::vector<double> list;
  for_each_entry([&list](auto entry) { list.push_back(static_cast<double>(entry)); }, sum);
  ranks.sum_each(list);
  const double* next = list.data();
  for_each_entry([&next]<class T>(T& entry) { entry = static_cast<T>(*next++); }, sum);
  return sum;
}

// `earlier`, with a further account.
inline Ledger continued(Ledger earlier, const StripLedger& more) {
  for (const char* kind : {halved_step, shortened_step}) earlier.repairs.try_emplace(kind, 0);
  const auto add = [](Addition& to, const Addition& made) {
    to = {to.mass + made.mass, to.gas_energy + made.gas_energy,
          to.radiation_energy + made.radiation_energy};
  };
  for (int kind = 0; kind < event_count; ++kind) {
    const char* name = event_names[kind];
    earlier.repairs[name] += more.repairs[kind];
    if (!may_add(static_cast<Event>(kind))) continue;
    add(earlier.added_outside[name], more.added[0][kind]);
    for (const Addition& made : {more.added[0][kind], more.added[1][kind]}) {
      add(earlier.added_by[name], made);
      earlier.added.mass += made.mass;
      earlier.added.energy += made.gas_energy + made.radiation_energy;
    }
  }
  for (int end = 0; end < 6; ++end) {
    earlier.inflow[end / 2][end % 2].mass += more.inflow[end / 2][end % 2].mass;
    earlier.inflow[end / 2][end % 2].energy += more.inflow[end / 2][end % 2].energy;
  }
  earlier.supplied += more.supplied, earlier.radiated += more.radiated;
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

// The explicit half of a stage: fluxes at every face and geometric sources in every cell.
#pragma once

#include "m1rad/solver/cold.hpp"
#include "m1rad/solver/faces.hpp"

namespace m1rad::detail {

// The geometric sources of a pack of cells.
template <class Work, class Closure = typename Work::Closure>
Conserved<Closure, Pack> source_at(const Work& work, const typename Work::Cells& cells,
                                   const Index& first) {
  Primitive<Closure, Pack> P = cells.load(first).state;
  const Pack W = lorentz_factor(P.gas.u);
  auto S = filled<Conserved<Closure, Pack>>(Pack(0.0));
  const auto force = [&](const Stress<Pack>& T) {
    const auto along = [&](int d) {
      const bool acts = Work::Space::varies(d) && work.domain.grid.evolves(d);
      return acts ? momentum_source(work.geometry.connections[d][first], T) : Pack(0.0);
    };
    return Vec3<Pack>{along(0), along(1), along(2)};
  };
  S.gas.momentum = force(stress(work.medium.gas, P.gas, W));
  if constexpr (is_radiative<Closure>)
    S.radiation.momentum = force(stress(Closure{}, P.radiation, P.gas.u, W));
  if constexpr (!Work::Space::balanced) {
    const FaceGeometry<Pack>& at = work.geometry.divergences[first];
    S = S + coordinate_flux<Closure>(at, physical_flux<Closure>(work.medium.gas, P, at.face));
  }
  return S;
}

// Phi <- keep Phi + add F
template <class Record>
void accumulate(Record& Phi, const Stage& stage, const Record& F) {
  const Pack add(stage.add);
  const Pack keep(stage.keep);
  if (stage.keep == 0) {
    for_each_member([&](Pack& sum, const Pack& part) { sum = add * part; }, Phi, F);
  } else {
    for_each_member([&](Pack& sum, const Pack& part) { sum = keep * sum + add * part; }, Phi, F);
  }
}

// The faces along d of a strip. Their signal rates are added to `rates`, a pack at a time.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void sweep_faces(Work& work, const typename Work::Cells& cells,
                                              Stage stage, int d, const Box& strip, Pack* rates) {
  for_each_flux<false>(
      work, cells, d, strip, [&](const Index& first, const auto& flux, const Pack& rate) {
        if constexpr (Work::corrected) {
          work.raw_flux[d][first] = flux;
        } else {
          accumulate(work.flux[d][first], stage, flux);
        }
        if (first[0] >= work.domain.block.lower[0])
          *rates = *rates + select(first_lanes(strip.upper[0] - first[0]), rate, Pack(0.0));
        ++rates;
      });
}

template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void sweep_sources(Work& work, const typename Work::Cells& cells,
                                                Stage stage, const Box& strip) {
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    accumulate(work.source[first], stage, source_at(work, cells, first));
  });
}

// Corrects the fluxes along d of a strip to fourth order, except at shocks.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void correct_faces(Work& work, const typename Work::Cells& cells,
                                                Stage stage, int d, const Box& strip) {
  const auto& raw = work.raw_flux[d];
  for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
    const auto p = [&](int i) { return cells.load(first, i * cells.stride(d)).state.gas.p; };
    const Mask<Pack> kept = Mask<Pack>(!work.geometry.corrects[d]) ||
                            is_kinked(p(-2), p(-1), p(0)) || is_kinked(p(-1), p(0), p(1));
    auto F = map_members(
        [&kept](const Pack& a, const Pack& b, const Pack& c) {
          return select(kept, b, corrected_flux(a, b, c));
        },
        raw.template beside<-1>(first, d), raw[first], raw.template beside<1>(first, d));
    accumulate(work.flux[d][first], stage, F);
  });
}

// Sweeps a strip, and returns its largest sum over axes of (signal speed / cell width).
template <class Work>
double sweep_strip(Work& work, const typename Work::Cells& cells, const Stage& stage,
                   const Box& strip) {
  const Domain& domain = work.domain;
  const int packs = (strip.extent(0) + pack_width - 1) / pack_width;
  std::array<Pack, strip_length / pack_width + 1> rates;
  std::fill_n(rates.begin(), packs, Pack(0.0));
  for (const int d : domain.directions) {
    const Box faces = intersection(strip, domain.faces(d, Work::corrected));
    sweep_faces(work, cells, stage, d, faces,
                &rates[(faces.lower[0] - strip.lower[0]) / pack_width]);
  }
  if constexpr (!Work::Space::flat)
    sweep_sources(work, cells, stage, intersection(strip, domain.block));
  if (stage.keep == 0) find_cold_cells(work, intersection(strip, domain.block));
  for (int i = 1; i < packs; ++i) rates[0] = max(rates[0], rates[i]);
  return std::ranges::max(lanes_of(rates[0]));
}

// Adds a stage's fluxes and sources to Phi; the first stage also finds the cold cells.
// Returns the block's largest sum over axes of (signal speed / cell width), or its rate of fall.
template <class Work>
double sweep(Work& work, const typename Work::Cells& cells, const Stage& stage) {
  const Domain& domain = work.domain;
  const double rate = max_over_strips(
      domain.all_faces(Work::corrected),
      [&](const Box& strip, std::int64_t /*n*/) { return sweep_strip(work, cells, stage, strip); });
  if constexpr (Work::corrected) {
    for_each_strip(domain.all_faces(), [&](const Box& strip) {
      for (const int d : domain.directions)
        correct_faces(work, cells, stage, d, intersection(strip, domain.faces(d)));
    });
  }
  return max(rate, work.geometry.fall_rate);
}

}  // namespace m1rad::detail

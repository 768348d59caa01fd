// The explicit half of a stage: fluxes at every face and geometric sources in every cell.
#pragma once

#include "m1rad/solver/cold.hpp"
#include "m1rad/solver/face_flux.hpp"
#include "m1rad/solver/workspace.hpp"

namespace m1rad::detail {

// A flux in the normal frame, as the grid differences it.
template <class Closure>
Conserved<Closure, Pack> coordinate_flux(const FaceGeometry<Pack>& at,
                                         const Conserved<Closure, Pack>& F) {
  return at.weight * converted<Closure, Pack>(F, [&at](const auto& row, const Pack& mass) {
           return covariant(at, row, mass);
         });
}

// The flux at the lower faces along d of a pack of cells, and the signal's cells per unit time.
// At first order, the states are the cells' own, and opaque faces take the paper's treatment.
template <bool first_order, class Work, class Closure = typename Work::Closure>
FaceFlux<Closure, Pack> flux_at(const Work& work, const typename Work::Cells& cells, int d,
                                const Index& first) {
  using Flux = std::conditional_t<first_order, typename FluxTraits<typename Work::Flux>::Riemann,
                                  typename Work::Flux>;
  const auto cell = [&](int i) { return cells.load(first, (i - 1) * cells.stride(d)); };
  const auto state = [&](const auto& from) {
    if constexpr (first_order) {
      return from(0).state;
    } else {
      return reconstructed<Closure, Pack>(work.setup.recon, from);
    }
  };
  const auto left = state(cell);
  const auto right = state([&cell](int i) { return cell(1 - i); });
  const Pack spacing(work.domain.spacing[d]);
  if constexpr (Work::Space::flat) {
    const Face<Pack> face{unit_vector<Pack>(d), Pack(0.0), Pack(1.0)};
    const auto result = face_flux<Flux, Closure>(work.medium.gas, left, right, cell, face, spacing);
    return {result.flux, result.speed * work.domain.inverse_spacing[d]};
  } else {
    const auto geometry = [&] { return work.geometry.faces[d].load(first); };
    const Face<Pack> face = geometry().face;
    const auto result = face_flux<Flux, Closure>(work.medium.gas, left, right, cell, face,
                                                 spacing * geometry().lapse / face.rate);
    return {coordinate_flux<Closure>(geometry(), result.flux),
            result.speed * face.rate * work.domain.inverse_spacing[d]};
  }
}

// The geometric sources of a pack of cells.
template <class Work, class Closure = typename Work::Closure>
Conserved<Closure, Pack> source_at(const Work& work, const typename Work::Cells& cells,
                                   const Index& first) {
  const Primitive<Closure, Pack> P = cells.load(first).state;
  const Side<Closure, Pack> side(P, {});
  const Stress<Pack> T = stress(work.medium.gas, P.gas, side.W);
  auto S = filled<Conserved<Closure, Pack>>(Pack(0.0));
  const auto add_along = [&](int d) {
    if (!Work::Space::varies(d) || !work.domain.grid.evolves(d)) return;
    const Connection<Pack> connection = work.geometry.connections[d].load(first);
    S.gas.momentum[d] = momentum_source(connection, T);
    if constexpr (is_radiative<Closure>)
      S.radiation.momentum[d] = momentum_source(connection, side.R);
  };
  add_along(0), add_along(1), add_along(2);
  if constexpr (!Work::Space::balanced) {
    const FaceGeometry<Pack> at = work.geometry.divergences.load(first);
    const Share<Pack> whole{Pack(1.0), -at.face.speed};
    const Vec3<Pack>& n = at.face.normal;
    S = S + coordinate_flux<Closure>(
                at, Side<Closure, Pack>(P, n).flux(work.medium.gas, n, whole, whole));
  }
  return S;
}

// Phi <- keep Phi + add F
template <class Conserveds, class Record>
void accumulate(Conserveds& Phi, const Stage& stage, const Index& first, int lanes,
                const Record& F) {
  Record sum = Pack(stage.add) * F;
  if (stage.keep != 0) sum = sum + Pack(stage.keep) * Phi.load(first);
  Phi.store(first, lanes, sum);
}

// The faces along d of a strip. Their signal rates are added to `rates`.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void sweep_faces(Work& work, const typename Work::Cells& cells,
                                              const Stage& stage, int d, const Box& strip,
                                              double* rates) {
  for_each_pack(strip, [&](const Index& first, int lanes) {
    const auto face = flux_at<false>(work, cells, d, first);
    if constexpr (Work::corrected) {
      work.raw_flux[d].store(first, lanes, face.flux);
    } else {
      accumulate(work.flux[d], stage, first, lanes, face.flux);
    }
    store_pack(load_pack(rates) + select(first_lanes(lanes), face.speed, Pack(0.0)), rates);
    rates += pack_width;
  });
}

template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void sweep_sources(Work& work, const typename Work::Cells& cells,
                                                const Stage& stage, const Box& strip) {
  for_each_pack(strip, [&](const Index& first, int lanes) {
    accumulate(work.source, stage, first, lanes, source_at(work, cells, first));
  });
}

// Corrects the fluxes along d of a strip to fourth order. A face on a pole stays closed.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void correct_faces(Work& work, const Stage& stage, int d,
                                                const Box& strip) {
  const auto& raw = work.raw_flux[d];
  for_each_pack(strip, [&](const Index& first, int lanes) {
    auto F = map_members(
        [](const Pack& a, const Pack& b, const Pack& c) { return corrected_flux(a, b, c); },
        raw.load(first, -raw.stride(d)), raw.load(first), raw.load(first, raw.stride(d)));
    if constexpr (!Work::Space::flat)
      F = indicator(work.geometry.faces[d].load(first).weight != Pack(0.0)) * F;
    accumulate(work.flux[d], stage, first, lanes, F);
  });
}

// Adds a stage's fluxes and sources to Phi; the first stage also finds the cold cells.
// Returns the block's largest sum over axes of
// (signal speed / cell width).
template <class Work>
double sweep(Work& work, const typename Work::Cells& cells, const Stage& stage) {
  const Domain& domain = work.domain;
  const int extra = Work::corrected ? 1 : 0;
  const double rate = max_over_strips(
      grown(domain.block, domain.grid, extra, 1 + extra),
      [&](const Box& strip, std::int64_t /*n*/) {
        std::array<double, strip_length + 2 * pack_width> rates;
        std::fill_n(rates.begin(), strip.extent(0) + 2 * pack_width, 0.0);
        for (const int d : domain.directions) {
          const Box faces = intersection(strip, grown(domain.block, d, extra, 1 + extra));
          sweep_faces(work, cells, stage, d, faces, rates.data() + faces.lower[0] - strip.lower[0]);
        }
        if constexpr (!Work::Space::flat)
          sweep_sources(work, cells, stage, intersection(strip, domain.block));
        if (stage.keep == 0) plan_cold_cells(work, intersection(strip, domain.block));
        Pack largest(0.0);
        for (int i = 0; i < strip.extent(0); i += pack_width)
          largest = max(largest, load_pack(&rates[i]));
        const Lanes lanes = lanes_of(largest);
        return *std::max_element(lanes.begin(), lanes.end());
      });
  if constexpr (Work::corrected) {
    for_each_strip(grown(domain.block, domain.grid, 0, 1), [&](const Box& strip) {
      for (const int d : domain.directions)
        correct_faces(work, stage, d, intersection(strip, grown(domain.block, d, 0, 1)));
    });
  }
  return rate;
}

}  // namespace m1rad::detail

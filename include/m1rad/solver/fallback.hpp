// The first-order fallback. Around a cell that a stage left unphysical, Phi is replaced by what one
// Euler step with first-order fluxes gives from the start of the step. Both cells of a face see the
// same flux, so it conserves; and unlike the stage, that step keeps densities positive.
#pragma once

#include "m1rad/solver/sweep.hpp"
#include "m1rad/solver/update.hpp"

namespace m1rad::detail {

// Replaces Phi at those faces along d of a strip that touch a troubled cell.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void lower_faces(Work& work, const Stage& stage, int d,
                                              const Box& strip) {
  const auto touches = [&](const Index& first, int count) {
    return work.troubled.any_has(first, count, Trouble::unphysical) ||
           work.troubled.any_has(shifted(first, d, -1), count, Trouble::unphysical);
  };
  if (strip.size() == 0 || !touches(strip.lower, strip.extent(0))) return;
  for_each_pack(strip, [&](const Index& first, int lanes) {
    if (!touches(first, lanes)) return;
    const Mask<Pack> mask = work.troubled.mask(first, lanes, Trouble::unphysical) ||
                            work.troubled.mask(shifted(first, d, -1), lanes, Trouble::unphysical);
    work.flux[d].store(first, lanes, mask,
                       Pack(stage.time) * flux_at<true>(work, work.start, d, first).flux);
  });
}

// Replaces the sources of a strip's troubled cells, and plans to redo them and their neighbours.
// A neighbour that is already of first order has no face that changes.
template <class Work>
M1RAD_NOINLINE void lower_cells(Work& work, const Stage& stage, const Box& strip) {
  const int count = strip.extent(0);
  if (strip.size() == 0) return;
  std::uint8_t* plans = work.plans.at(strip.lower);
  const std::uint8_t* troubled = work.troubled.at(strip.lower);
  std::array<std::ptrdiff_t, 3> strides{};
  for (const int d : work.domain.directions) strides[d] = work.troubled.stride(d);
  for (int i = 0; i < count; ++i) {
    unsigned near = 0;
    for (const std::ptrdiff_t stride : strides) near |= troubled[i - stride] | troubled[i + stride];
    const unsigned plan = plans[i] & ~Plan::redo;
    const bool redo = near != 0 && (plan & Plan::first_order) == 0;
    plans[i] =
        plan | (troubled[i] != 0 ? Plan::first_order | Plan::redo : (redo ? Plan::redo : 0U));
  }
  if constexpr (!Work::Space::flat) {
    for_each_pack(strip, [&](const Index& first, int lanes) {
      if (!work.troubled.any_has(first, lanes, Trouble::unphysical)) return;
      work.source.store(first, lanes, work.troubled.mask(first, lanes, Trouble::unphysical),
                        Pack(stage.time) * source_at(work, work.start, first));
    });
  }
}

// Updates every cell, with as many rounds of the fallback as it takes: a neighbour may be troubled
// in its turn, but each cell only once. Returns false, on all ranks, if a cell is lost.
template <class Work>
bool update(Work& work, const StageStep& step) {
  Domain& domain = work.domain;
  for (bool again = false;; again = true) {
    const double worst =
        domain.ranks.max(max_over_strips(domain.block, [&](const Box& strip, std::int64_t /*n*/) {
          return update_strip(work, step, strip, again);
        }));
    if (static_cast<unsigned>(worst) != Trouble::unphysical) return worst == 0;
    domain.share_halo(work.troubled, 1);
    for_each_strip(grown(domain.block, domain.grid, 0, 1), [&](const Box& strip) {
      for (const int d : domain.directions)
        lower_faces(work, step.stage, d, intersection(strip, grown(domain.block, d, 0, 1)));
      lower_cells(work, step.stage, intersection(strip, domain.block));
    });
  }
}

}  // namespace m1rad::detail

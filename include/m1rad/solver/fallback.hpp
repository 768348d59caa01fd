// The first-order fallback. Around a cell that a stage left unphysical, Phi is replaced by what one
// Euler step with first-order fluxes gives from the start of the step. Both cells of a face see the
// same flux, so it conserves; and unlike the stage, that step keeps densities positive.
#pragma once

#include "m1rad/solver/sweep.hpp"
#include "m1rad/solver/update.hpp"

namespace m1rad::detail {

// The troubled lanes of the pack that starts at `marks`.
inline unsigned troubled_lanes(const Trouble* marks) {
  std::uint64_t word = 0;
  std::memcpy(&word, marks, pack_width);
  unsigned lanes = 0;
  if (word == 0) return lanes;
  for (int lane = 0; lane < pack_width; ++lane)
    lanes |= marks[lane] != Trouble::none ? 1U << lane : 0U;
  return lanes;
}

// Replaces Phi at some lanes of a pack's lower faces along d.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void lower_faces(Work& work, const Stage& stage, int d,
                                              const Index& first, unsigned lanes) {
  const Box pack{first, {first[0] + 1, first[1] + 1, first[2] + 1}};
  for_each_flux<true>(work, work.start, d, pack,
                      [&](const Index& /*first*/, const auto& flux, const Pack& /*rate*/) {
                        assign(work.flux[d][first], mask_of(lanes), Pack(stage.time) * flux);
                      });
}

// Replaces the geometric sources of some lanes of a pack.
template <class Work>
M1RAD_NOINLINE M1RAD_FLATTEN void lower_sources(Work& work, const Stage& stage, const Index& first,
                                                unsigned lanes) {
  if constexpr (!Work::Space::flat)
    assign(work.source[first], mask_of(lanes),
           Pack(stage.time) * source_at(work, work.start, first));
}

// Whether a cell of a strip, or one beside it, is troubled. Its last cells may be ghosts.
template <class Work>
bool is_near_trouble(const Work& work, const Box& strip) {
  const auto any_from = [&](std::ptrdiff_t offset) {
    const Trouble* row = work.troubled.at(strip.lower) + offset;
    unsigned lanes = 0;
    for (int i = 0; i < strip.extent(0); i += pack_width) lanes |= troubled_lanes(row + i);
    return lanes != 0;
  };
  bool near = any_from(0);
  for (const int d : work.domain.directions) {
    const std::ptrdiff_t stride = work.troubled.stride(d);
    near = near || any_from(-stride) ||
           (strip.lower[d] < work.domain.block.upper[d] && any_from(stride));
  }
  return near;
}

// Lowers the order around the troubled cells of a strip, and marks them and their neighbours to be
// redone. A neighbour that is already of first order has no face that changes.
template <class Work>
void lower_strip(Work& work, const Stage& stage, const Box& strip) {
  if (!is_near_trouble(work, strip)) return;
  const Domain& domain = work.domain;
  for (const int d : domain.directions) {
    const std::ptrdiff_t stride = work.troubled.stride(d);
    for_each_pack(intersection(strip, domain.faces(d)), [&](const Index& first, int lanes) {
      const Trouble* here = work.troubled.at(first);
      const unsigned touching =
          (troubled_lanes(here) | troubled_lanes(here - stride)) & first_bits(lanes);
      if (touching != 0) lower_faces(work, stage, d, first, touching);
    });
  }
  for_each_pack(intersection(strip, domain.block), [&](const Index& first, int lanes) {
    const Trouble* here = work.troubled.at(first);
    const unsigned troubled = troubled_lanes(here) & first_bits(lanes);
    unsigned near = 0;
    for (const int d : domain.directions) {
      near |= troubled_lanes(here - work.troubled.stride(d)) |
              troubled_lanes(here + work.troubled.stride(d));
    }
    Marks& marks = work.marks[first];
    marks.redo = troubled | (near & first_bits(lanes) & ~marks[Event::first_order]);
    marks.set(Event::first_order, troubled);
    if (troubled != 0) lower_sources(work, stage, first, troubled);
  });
}

// Updates every cell, with as many rounds of the fallback as it takes: a neighbour may be troubled
// in its turn, but each cell only once. Returns false, on all ranks, if a cell is lost.
template <class Work>
bool update(Work& work, const StageStep& step) {
  Domain& domain = work.domain;
  for (bool again = false;; again = true) {
    const double here = max_over_strips(domain.block, [&](const Box& strip, std::int64_t /*n*/) {
      return static_cast<double>(update_strip(work, step, strip, again));
    });
    const auto worst = static_cast<Trouble>(domain.ranks.max(here));
    if (worst != Trouble::unphysical) return worst == Trouble::none;
    domain.share_halo(work.troubled, 1);
    for_each_strip(domain.all_faces(),
                   [&](const Box& strip) { lower_strip(work, step.stage, strip); });
  }
}

}  // namespace m1rad::detail

// The first-order fallback. Around a cell that a stage left unphysical, Phi is replaced by what one
// Euler step with first-order fluxes gives from the start of the step. Both cells of a face see the
// same flux, so it conserves; and unlike the stage, that step keeps densities positive.
#pragma once

#include "m1rad/solver/passes/sources.hpp"

namespace m1rad::detail {

template <class Flux, class AnySystem, class AnyMesh>
struct Fallback {
  AnySystem system;
  const AnyMesh& mesh;
  const GridState<AnySystem>& start;
  double time;  // of the stage, in steps
  StageSums<AnySystem>& sums;
  StageLog& log;

  // Goes to first order around the troubled cells of a strip.
  void operator()(const Box& strip) const {
    if (!any_marked(log.troubled, mesh.domain.around(strip))) return;
    for (const int d : mesh.domain.directions) {
      for_each_pack(intersection(strip, mesh.domain.faces(d)), [&](const Index& first, int lanes) {
        const Trouble* here = log.troubled.at(first);
        const unsigned touching = marked_lanes(here) | marked_lanes(here - log.troubled.stride(d));
        if ((touching & first_bits(lanes)) != 0)
          replace_fluxes(d, first, touching & first_bits(lanes));
      });
    }
    for_each_pack(intersection(strip, mesh.domain.block),
                  [&](const Index& first, int lanes) { mark_for_redo(first, first_bits(lanes)); });
  }

 private:
  template <class Sums>
  void replace(Sums& Phi, const Index& first, unsigned lanes,
               const Rates<AnySystem, Pack>& rate) const {
    Phi.update(first, rate,
               [&](Pack& sum, const Pack& x) { sum = select(mask_of(lanes), time * x, sum); });
  }

  // Replaces Phi at some lanes of a pack's lower faces along d.
  M1RAD_NOINLINE M1RAD_FLATTEN void replace_fluxes(int d, const Index& first,
                                                   unsigned lanes) const {
    const FacePhases<Flux, AnySystem, FirstOrder, AnyMesh> at{system,         {}, mesh, start.cells,
                                                              start.faces[d], d};
    FaceSides<AnySystem, Pack> face;
    at.states(first, mask_of(lanes), face);
    at.sides(first, face);
    replace(sums.flux[d], first, lanes, at.flux(first, face).flux);
  }

  M1RAD_NOINLINE M1RAD_FLATTEN void replace_sources(const Index& first, unsigned lanes) const {
    if constexpr (has_sources<AnySystem, AnyMesh>)
      replace(sums.source, first, lanes, sources_at(system, mesh, start.cells, first));
  }

  // Troubled cells and their neighbours are redone. A neighbour that is already of first order has
  // no face that changes.
  void mark_for_redo(const Index& first, unsigned lanes) const {
    const Trouble* here = log.troubled.at(first);
    const unsigned troubled = marked_lanes(here) & lanes;
    unsigned near = 0;
    for (const int d : mesh.domain.directions) {
      const std::ptrdiff_t stride = log.troubled.stride(d);
      near |= marked_lanes(here - stride) | marked_lanes(here + stride);
    }
    PackEvents& events = log.events[first];
    events.redo = troubled | (near & lanes & ~events[Event::first_order]);
    events.set(Event::first_order, troubled);
    if (troubled != 0) replace_sources(first, troubled);
  }
};

}  // namespace m1rad::detail

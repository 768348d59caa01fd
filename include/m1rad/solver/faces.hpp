// The fluxes at a strip of faces. They are made in three short loops over a few packs (the states,
// the sides, the fluxes): in one long loop the processor would wait on each division and root.
#pragma once

#include "m1rad/solver/face_flux.hpp"
#include "m1rad/solver/prefetch.hpp"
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

// The states left and right of the lower faces along d of a pack of cells.
template <class Closure, class Recon, class Cells>
void reconstruct(const Recon& recon, const Cells& cells, int d, const Index& first,
                 Primitive<Closure, Pack>& left, Primitive<Closure, Pack>& right) {
  const std::ptrdiff_t stride = cells.stride(d);
  const std::ptrdiff_t pitch = cells.pitch();
  const double* variable = cells.at(first);
  for_each_member(
      [&](Pack& l, Pack& r) {
        const auto q = [&](int i) { return load_pack(variable + (i - 1) * stride); };
        if constexpr (Recon::reach == 1) {
          const std::array<Pack, 2> both{recon(q(-1), q(0), q(1)), recon(q(2), q(1), q(0))};
          l = both[0], r = both[1];
        } else {
          l = recon(q(-2), q(-1), q(0), q(1), q(2));
          r = recon(q(3), q(2), q(1), q(0), q(-1));
        }
        variable += pitch;
      },
      left, right);
  if constexpr (Recon::order > 2) {
    keep_positive<Closure, Pack>(left, cells.load(first, -stride).state, cells.load(first).state);
    keep_positive<Closure, Pack>(right, cells.load(first, -stride).state, cells.load(first).state);
  }
}

// Calls take(first cell, flux, signal speed / cell width) for each pack of a strip's lower faces
// along d. At first order the states are the cells' own, and opaque faces are treated as in the
// paper.
template <bool first_order, class Work, class Take>
void for_each_flux(const Work& work, const typename Work::Cells& cells, int d, const Box& strip,
                   const Take& take) {
  using Closure = typename Work::Closure;
  using Flux = std::conditional_t<first_order, typename FluxTraits<typename Work::Flux>::Riemann,
                                  typename Work::Flux>;
  const IdealGas eos = work.medium.gas;
  const auto recon = work.setup.recon;
  const std::ptrdiff_t stride = cells.stride(d);
  const Face<Pack> plane{unit_vector<Pack>(d), Pack(0.0), Pack(1.0)};
  const auto face_at = [&](const Index& first) -> const Face<Pack>& {
    return Work::Space::flat ? plane : work.geometry.faces[d][first].face;
  };
  for_each_batch(strip, [&](const Batch& batch) {
    std::array<FaceSides<Closure, Pack>, Batch::most> faces;
    batch.for_each([&](int n, const Index& first) {
      auto& [left, right] = faces[n].sides;
      if constexpr (first_order) {
        left.P = cells.load(first, -stride).state, right.P = cells.load(first).state;
      } else {
        reconstruct<Closure>(recon, cells, d, first, left.P, right.P);
      }
      if constexpr (is_radiative<Closure>) {
        faces[n].width = work.geometry.width(work.domain, d, first);
        faces[n].tau = faces[n].width *
                       min(cells.load(first, -stride).extinction, cells.load(first).extinction);
      }
    });
    batch.for_each([&](int n, const Index& first) {
      if constexpr (!first_order) prefetch_cells(work, cells, d, first);
      complete(faces[n], eos, face_at(first).normal);
    });
    batch.for_each([&](int n, const Index& first) {
      if constexpr (!first_order) prefetch_geometry(work, d, first);
      const Face<Pack>& face = face_at(first);
      auto found = face_flux<Flux>(eos, faces[n], face,
                                   [&](int i) { return cells.load(first, (i - 1) * stride); });
      const Pack rate = found.speed * face.rate * work.domain.inverse_spacing[d];
      if constexpr (Work::Space::flat) {
        take(first, found.flux, rate);
      } else {
        take(first, coordinate_flux<Closure>(work.geometry.faces[d][first], found.flux), rate);
      }
    });
  });
}

}  // namespace m1rad::detail

// The fluxes at a strip of faces, as the grid differences them.
#pragma once

#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/faces/states.hpp"
#include "m1rad/scheme/field/magnetic_field.hpp"
#include "m1rad/solver/integrators.hpp"
#include "m1rad/solver/loops/prefetch.hpp"
#include "m1rad/solver/mesh/geometry.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// A flux in the normal frame, as the grid differences it.
template <class AnySystem>
Conserved<AnySystem, Pack> coordinate_flux(const AnySystem& system, const FaceGeometry<Pack>& at,
                                           const Conserved<AnySystem, Pack>& F) {
  const auto lowered = [&at](const auto& row, const Pack& mass) {
    return covariant(at, row, mass);
  };
  return at.weight * converted(system, F, lowered);
}

// Phi <- keep Phi + add F
template <class Sums, class Record>
void accumulate(Sums& Phi, const Index& first, const Stage& stage, Record&& F) {
  const Pack add(stage.add);
  const Pack keep(stage.keep);
  if (stage.keep == 0) {
    Phi.update(first, F, [&](Pack& sum, const Pack& part) { sum = add * part; });
  } else {
    Phi.update(first, F, [&](Pack& sum, const Pack& part) { sum = keep * sum + add * part; });
  }
}

// The three phases of the flux at a pack's lower faces along d.
template <class Flux, class AnySystem, class Recon, class AnyMesh>
struct FacePhases {
  using Sides = FaceSides<AnySystem, Pack>;

  AnySystem system;
  Recon recon;
  const AnyMesh& mesh;
  const CellArray<AnySystem>& cells;
  const FaceArray<AnySystem>& faces;  // along d
  int d;

  // The lanes that are not `wanted` count as transparent, so no opacity law sees them.
  void states(const Index& first, const Mask<Pack>& wanted, Sides& face) const {
    const Pack width = select(wanted, mesh.geometry.width(mesh.domain, d, first), Pack(0.0));
    face_states(system, recon, around(first), {d, width}, face);
  }

  void sides(const Index& first, Sides& face) const {
    if constexpr (AnySystem::magnetised)
      set_normal_field(face, face_at(first).normal, faces.load(first).B * per_area(mesh, d, first));
    complete(system, face, face_at(first).normal);
  }

  // Its speed is per cell width.
  [[nodiscard]] FaceFlux<AnySystem, Pack> flux(const Index& first, const Sides& sides) const {
    const Face<Pack>& face = face_at(first);
    auto found =
        face_flux<Flux>(system, sides, face, around(first), frame_at_faces(mesh, d, first));
    found.speed = found.speed * face.rate * mesh.domain.inverse_spacing[d];
    if constexpr (!AnyMesh::flat) {
      Conserved<AnySystem, Pack>& differenced = found.flux;
      differenced = coordinate_flux(system, mesh.geometry.faces[d][first], differenced);
    }
    return found;
  }

 private:
  [[nodiscard]] auto around(const Index& first) const {
    return [this, &first](int i) { return cells.load(first, (i - 1) * cells.stride(d)); };
  }

  [[nodiscard]] decltype(auto) face_at([[maybe_unused]] const Index& first) const {
    if constexpr (AnyMesh::flat) {
      return Face<Pack>{unit_vector<Pack>(d), Pack(0.0), Pack(1.0)};
    } else {
      return (mesh.geometry.faces[d][first].face);
    }
  }
};

// Adds a strip's fluxes along d to Phi, or keeps them for the correction. Their signal rates are
// added to `rates`, a pack at a time.
template <class Flux, class AnySystem, class Recon, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void add_fluxes(FacePhases<Flux, AnySystem, Recon, AnyMesh> at,
                                             Stage stage, const Box& strip,
                                             StageSums<AnySystem>& sums, Pack* rates) {
  const int d = at.d;
  const auto states = [&](const Index& first, auto& face) {
    const int before = std::max(at.mesh.domain.block.lower[0] - 1 - first[0], 0);
    at.states(first, mask_of(first_bits(strip.upper[0] - first[0]) & ~first_bits(before)), face);
  };
  const auto sides = [&](const Index& first, auto& face) { at.sides(first, face); };
  const auto fluxes = [&](const Index& first, const auto& face) {
    auto [flux, rate] = at.flux(first, face);
    if constexpr (Recon::order > 2) {
      sums.raw_flux[d].update(first, flux, [](Pack& to, const Pack& x) { to = x; });
    } else {
      accumulate(sums.flux[d], first, stage, flux);
    }
    if (first[0] >= at.mesh.domain.block.lower[0])
      *rates = *rates + select(first_lanes(strip.upper[0] - first[0]), rate, Pack(0.0));
    ++rates;
  };
  const auto ask_for_cells = [&](const Index& first) {
    prefetch_next_row(at.faces, first);
    prefetch_stencil(at.cells, first, d, Recon::reach);
    if (d == 0) prefetch_ahead(first, sums.source);
    if (AnySystem::magnetised && d == 0) prefetch_ahead(first, at.mesh.geometry.cells);
  };
  const auto ask_for_faces = [&](const Index& first) {
    prefetch_ahead(first, at.mesh.geometry.faces[d]);
  };
  const auto ask_for_sums = [&](const Index& first) {
    prefetch_ahead(first, sums.flux[d], at.mesh.geometry.connections[d]);
  };
  const bool large = at.mesh.domain.block.size() > most_cached_cells;
  in_phases<FaceSides<AnySystem, Pack>>(strip, prefetching(large, ask_for_cells, states),
                                        prefetching(large && !AnyMesh::flat, ask_for_faces, sides),
                                        prefetching(large, ask_for_sums, fluxes));
}

// The same along every axis. Returns the strip's largest sum over axes of (signal speed / width).
template <class Flux, class AnySystem, class Recon, class AnyMesh>
double add_fluxes(const AnySystem& system, const Recon& recon, const AnyMesh& mesh,
                  const GridState<AnySystem>& now, const Stage& stage, const Box& strip,
                  StageSums<AnySystem>& sums) {
  const int packs = (strip.extent(0) + pack_width - 1) / pack_width;
  std::array<Pack, strip_length / pack_width + 1> rates;
  std::fill_n(rates.begin(), packs, Pack(0.0));
  for (const int d : mesh.domain.directions) {
    const Box faces = intersection(strip, mesh.domain.faces(d, Recon::order > 2));
    add_fluxes(FacePhases<Flux, AnySystem, Recon, AnyMesh>{system, recon, mesh, now.cells,
                                                           now.faces[d], d},
               stage, faces, sums, &rates[(faces.lower[0] - strip.lower[0]) / pack_width]);
  }
  for (int i = 1; i < packs; ++i) rates[0] = max(rates[0], rates[i]);
  return std::ranges::max(lanes_of(rates[0]));
}

// The largest (signal speed / cell width) of the gas at the lower faces along d of some cells.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE double sound_rate(const AnySystem& system, const AnyMesh& mesh,
                                 const CellArray<AnySystem>& cells, int d, const Box& box) {
  double rate = 0;
  box.for_each([&](const Index& above) {
    Face<double> face{unit_vector<double>(d), 0, 1};
    if constexpr (!AnyMesh::flat) face = mesh.geometry.faces[d].get(above).face;
    FaceSides<AnySystem, double> at;
    const auto cell = [&](int i) { return cells.get(shifted(above, d, i - 1)); };
    face_states(system, FirstOrder{}, cell, {d, 0.0}, at);
    complete(system, at, face.normal);
    const double speed = fastest(hull(at.sides[0].sound, at.sides[1].sound), face.speed);
    rate = std::max(rate, speed * face.rate * mesh.domain.inverse_spacing[d]);
  });
  return rate;
}

// Adds a strip's raw fluxes to Phi, corrected to fourth order except at shocks.
template <class AnySystem, class AnyMesh>
M1RAD_NOINLINE M1RAD_FLATTEN void add_corrected_fluxes(const AnyMesh& mesh,
                                                       const CellArray<AnySystem>& cells,
                                                       Stage stage, const Box& strip,
                                                       StageSums<AnySystem>& sums) {
  for (const int d : mesh.domain.directions) {
    const auto& raw = sums.raw_flux[d];
    for_each_pack(intersection(strip, mesh.domain.faces(d)), [&](const Index& first, int) {
      const auto p = [&](int i) { return cells.load(first, i * cells.stride(d)).gas.p; };
      const Mask<Pack> kept = Mask<Pack>(!mesh.geometry.corrects[d]) ||
                              is_kinked(p(-2), p(-1), p(0)) || is_kinked(p(-1), p(0), p(1));
      auto F = map_members(
          [&kept](const Pack& a, const Pack& b, const Pack& c) {
            return select(kept, b, corrected_flux(a, b, c));
          },
          raw.template beside<-1>(first, d), raw.load(first), raw.template beside<1>(first, d));
      accumulate(sums.flux[d], first, stage, F);
    });
  }
}

}  // namespace m1rad::detail

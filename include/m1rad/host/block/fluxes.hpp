// The radiation's fluxes and sources in a block, by Solver's scheme.
#pragma once

#include "m1rad/host/block/tally.hpp"
#include "m1rad/host/block/work.hpp"
#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/scheme/lanes.hpp"

namespace m1rad::detail::blocks {

using FaceScheme = DiffusionLimit<Hll>;

// The layers of ghost cells that are read. The fallback tries the first one too, so that two blocks
// agree on the face between them.
inline constexpr int least_ghosts = 3;

// It counts those of the block's own cells that are not physical.
template <class System>
M1RAD_FLATTEN void read_cells(const System& system, const Mesh& mesh,
                              const m1rad_primitive_fields& P, Work<System>& work,
                              m1rad_tally& tally) {
  const Range own = mesh.shape.own();
  mesh.shape.for_each_run(mesh.shape.grown(least_ghosts), [&](const Run<Pack>& run) {
    const ReadCell<System> read = cell_in(system, mesh, run, P);
    work.cells.store(run.offset, read.cell);
    const Pack sum = read.cell.gas.rho + read.cell.entropy + read.cell.radiation.f.x +
                     read.cell.extinction + norm2(read.cell.B);
    const Mask<Pack> valid = read.physical && read.cell.extinction >= Pack(0.0);
    tally.invalid_input += lane_count(lanes_to_retry(valid, sum) & lanes_within(own, run));
  });
}

// At a pack's lower faces across d. The trapped speed is that of sound in gas, field and light
// together, as far as the gas holds the light.
template <class Flux, class Recon, class System>
M1RAD_NOINLINE M1RAD_FLATTEN auto face_values(const System& system, const Recon& recon,
                                              const Mesh& mesh, const Work<System>& work, int d,
                                              std::ptrdiff_t offset) {
  const FaceSite<Pack> site = mesh.faces[d].load(offset);
  const std::ptrdiff_t stride = mesh.shape.stride(d);
  const auto cell = [&](int i) { return work.cells.load(offset + (i - 1) * stride); };
  FaceSides<System, Pack> face;
  face_states(system, recon, cell, Across<Pack>{d, site.width}, face);
  complete(system, face, site.face.normal);
  const auto found = face_flux<Flux>(system, face, site.face, cell, site.frame);
  const Pack sound = fastest(hull(face.sides[0].sound, face.sides[1].sound), site.face.speed);
  return typename Work<System>::template FaceValues<Pack>{
      site.face.rate * host_light<System>(mesh.geometry(site), found.flux),
      found.speed * site.frame.lapse / site.width, site.face.rate * face.shared.held * sound};
}

// On slices, the energy's source is found as a force would be.
template <class System>
M1RAD_NOINLINE M1RAD_FLATTEN Light<System, Pack> sources_at(const System& system, const Mesh& mesh,
                                                            const Work<System>& work,
                                                            std::ptrdiff_t offset) {
  const CellSite<Pack> site = mesh.cells.load(offset);
  const auto under = [&](const auto& force) {
    return sources_of(system, work.cells.load(offset), site.volume * site.frame.lapse, force,
                      site.frame, Around<System>{mesh, work, offset});
  };
  const Pack zero(0.0);
  Light<System, Pack> S;
  copy_members<Light<System, Pack>>(
      S, under([&](const auto& T) {
        const auto along = [&](int d) {
          return mesh.shape.evolves(d) ? momentum_source(mesh.forces[d].load(offset), T) : zero;
        };
        return Vec3<Pack>{along(0), along(1), along(2)};
      }));
  if (mesh.sliced) {
    const auto power = [&](const auto& T) {
      return Vec3<Pack>{momentum_source(mesh.work.load(offset), T), zero, zero};
    };
    S.radiation.energy = under(power).radiation.momentum.x;
  }
  return S;
}

// Of the block's cells and one layer of ghost cells.
template <class System>
M1RAD_FLATTEN void find_fluxes(const System& system, const Minmod& recon, const Mesh& mesh,
                               Work<System>& work) {
  const Shape& shape = mesh.shape;
  shape.for_each_axis([&](int d) {
    shape.for_each_run(shape.grown(1).faces(d), [&](const Run<Pack>& run) {
      work.faces[d].store(run.offset,
                          face_values<FaceScheme>(system, recon, mesh, work, d, run.offset));
    });
  });
  shape.for_each_run(shape.grown(1), [&](const Run<Pack>& run) {
    work.sources.store(run.offset, sources_at(system, mesh, work, run.offset));
  });
}

// Constrained transport needs the trapped speed one row beyond the block.
template <class System>
M1RAD_FLATTEN void write_fluxes(const Mesh& mesh, const Work<System>& work,
                                const m1rad_fields& fields) {
  const Shape& shape = mesh.shape;
  shape.for_each_axis([&](int d) {
    const Range own = shape.own().faces(d);
    shape.for_each_run(own, [&](const Run<Pack>& run) {
      run.store(fields.fluxes[d].radiation, work.faces[d].load(run.offset).flux);
    });
    shape.for_each_run(
        shape.grown(1).along(d, own.lower[d], own.upper[d]), [&](const Run<Pack>& run) {
          run.store(fields.fluxes[d].trapped_speed, work.faces[d].load(run.offset).trapped_speed);
        });
  });
  shape.for_each_run(shape.own(), [&](const Run<Pack>& run) {
    run.store(fields.source, work.sources.load(run.offset));
  });
}

// U += dt S, in the block's own cells.
template <class System>
void add_sources(const Mesh& mesh, const Work<System>& work, double dt, const m1rad_field& U) {
  mesh.shape.for_each_run(mesh.shape.own(), [&](const Run<Pack>& run) {
    const auto old = run.load<System::template Light>(U);
    run.store(U, old + Pack(dt) * work.sources.load(run.offset));
  });
}

}  // namespace m1rad::detail::blocks

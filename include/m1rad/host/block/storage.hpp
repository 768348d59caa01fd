// The arrays that are kept for a host's blocks, and the kernels that set those of its functions.
#pragma once

#include "m1rad/block/pass.hpp"
#include "m1rad/host/block/arrays.hpp"
#include "m1rad/host/block/geometry.hpp"
#include "m1rad/host/block/options.hpp"

namespace m1rad::detail::blocks {

// What the parts are configured with.
struct Parameters {
  IdealGas gas;
  double a_rad;
  Viscosity viscosity;
};

// A row has room for a whole pack at any of its cells.
inline Box padded(const Box& cells) { return grown(cells, 0, 0, tile_width - 1); }

inline Array array_in(const Memory& memory, const Shape& shape, const Box& cells, int variables,
                      bool zeroed = true) {
  return Allocator{&memory, cells.lower[0], shape.blocks}(padded(cells), variables, Layout::rows,
                                                          zeroed);
}

template <class Block>
M1RAD_COLD Storage storage_of(const host::BlockOptions& options, int blocks, int directions,
                              const Memory& memory) {
  Storage s;
  MeshStorage& mesh = s.mesh;
  mesh.blocks = blocks;
  for (int d = 0; d < 3; ++d) {
    mesh.extent[d] = options.cells[d], mesh.forced[d] = mesh.evolves(d);
    mesh.block = layers(mesh.block, d, mesh.evolves(d) ? options.ghosts : 0, mesh.extent[d]);
  }
  const auto array = [&](int variables) {
    return array_in(memory, mesh, mesh.places(at_centres, options.ghosts), variables);
  };
  mesh.cells = array(width_of<CellGeometry<double>>);
  mesh.cell_sizes = array(width_of<CellSize<double>>);
  mesh.radii = array((Block::System::traits & trait::reads_radius) != 0 ? 1 : 0);
  for (int d = 0; d < 3; ++d) {
    if (!mesh.evolves(d)) continue;
    mesh.faces[d] = array(width_of<FaceGeometry<double>>), mesh.face_sizes[d] = array(2);
    mesh.connections[d] = array(width_of<Connection<double>>);
    s.flux[d] = array(Block::Fluxes::size()), s.speeds[d] = array(2);
    s.emergence[d] = array(directions > 0 ? 2 : 0);
    if (!Block::System::has_contact) continue;
    mesh.gravity[d] = array(width_of<Gravity<double>>);
    s.columns[d] = array(width_of<Column<double>>),
    s.face_emf[d] = array(width_of<EmfSample<double>>);
  }
  s.start.cells = array(Block::Cells::size() + directions),
  s.source = array(Block::Sources::size());
  s.transfers[0] = array(Block::Transfers::size()), s.flags = array(1), s.marks = array(1);
  s.intensity_rates = array(directions), s.unturned = array(directions);
  s.ram = array(Block::System::has_contact ? 1 : 0);
  s.added = array_in(memory, mesh, mesh.block, width_of<Added<double>>, false);
  s.limits = {options.lorentz_ceiling, options.field_ceilings};
  return s;
}

// Where the host has no cell, the spare lanes of a pack find flat space, and gas in faint
// radiation.
struct SetSpareCells {
  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const Triangle<double> unit{1, 0, 1, 0, 0, 1};
    b.mesh.cells.store(at, {1, 1, {}, unit}), b.mesh.cell_sizes.store(at, {1, 1, {1, 1, 1}, unit});
    b.mesh.for_each_axis([&](int d) {
      b.mesh.faces[d].store(at, {{unit_vector<double>(d), 0, 1}, 1, 1, {}, unit});
      b.mesh.face_sizes[d].store(at, {1, 1});
    });
    auto tame = unit_cell<typename Block::System, double>();
    tame.radiation.J = 1e-50;
    b.start.cells.store(at, tame);
  }
};

template <class ExcisionAt>
struct SetExcision {
  ExcisionAt excision_at;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const host::Excision kind = excision_at(at.block, at.i, at.j, at.k);
    Flags<double> flags{0};
    flags.set(flag::always_first_order, kind != host::Excision::none);
    flags.set(flag::excised, kind == host::Excision::excised);
    b.flags.store(at, flags);
  }
};

inline constexpr Flagged not_excised{flag::excised, false};

struct NoExcision {
  M1RAD_HD host::Excision operator()(int /*block*/, int /*i*/, int /*j*/, int /*k*/) const {
    return host::Excision::none;
  }
};

struct UniformFloor {
  host::CellFloor least;

  M1RAD_HD host::CellFloor operator()(int /*block*/, int /*i*/, int /*j*/, int /*k*/) const {
    return least;
  }
};

template <class FloorAt>
struct SetFloors {
  FloorAt floor_at;

  template <class Block>
  M1RAD_HD double operator()(const Block& b, const Site<double>& at) const {
    const host::CellFloor given = floor_at(at.block, at.i, at.j, at.k);
    const Floors<double> least{given.rho, given.p, given.Ehat};
    b.floors.store(at, least);
    return all_finite(least) && min(least.rho, min(least.p, least.J)) >= 0 ? fault::none
                                                                           : fault::floor;
  }
};

template <class RadiusAt>
struct SetRadii {
  RadiusAt radius_at;

  template <class Block>
  M1RAD_HD double operator()(const Block& b, const Site<double>& at) const {
    const double radius = radius_at(at.block, at.i, at.j, at.k);
    if (!b.mesh.radii.empty()) b.mesh.radii.store(at, radius);
    return is_finite(radius) ? fault::none : fault::radius;
  }
};

}  // namespace m1rad::detail::blocks

// The time step, luminosity and optical depth in a block.
#pragma once

#include "m1rad/flux/optical_depth.hpp"
#include "m1rad/host/block/work.hpp"

namespace m1rad::detail::blocks {

// dt = courant / max crossings, over the block's own cells.
template <class System>
double time_step_of(const Mesh& mesh, const Work<System>& work, double courant) {
  double most = tiny<double>();
  mesh.shape.for_each_run(mesh.shape.own(), [&](const Run<Pack>& run) {
    const Lanes crossings = lanes_of(crossings_at(mesh, work, run.offset));
    for (int lane = 0; lane < run.count; ++lane) most = max(most, crossings[lane]);
  });
  return courant / most;
}

// The sum of size times the flux of energy, over the block's faces across d that have this index.
template <class System>
double luminosity_of(const Mesh& mesh, const Work<System>& work, int d, int index) {
  double sum = 0;
  for_each_cell(mesh.shape.own().along(d, index, index + 1), [&](const Place& at) {
    const std::ptrdiff_t offset = mesh.shape.offset(at);
    sum += mesh.faces[d].get(offset).size * work.faces[d].get(offset).flux.radiation.energy;
  });
  return mesh.sliced ? sum : -sum;
}

// The depth from each cell's centre to one end of the block, along the coordinate line.
template <class System>
void write_optical_depth(const System& system, const Mesh& mesh, const m1rad_primitive_fields& P,
                         int d, bool upper, const m1rad_field& depth) {
  const Range own = mesh.shape.own();
  mesh.shape.for_each_run(own, [&](const Run<Pack>& run) {
    const CellSite<Pack> site = mesh.cells.load(run.offset);
    const Cell<System, Pack> cell = cell_in(system, mesh, run, P).cell;
    run.store(depth,
              depth_across(site.frame, d, upper, site.spacing[d], cell.extinction, cell.gas.u));
  });
  for_each_cell(own.along(d, 0, 1), [&](const Place& line) {
    double beyond = 0;
    for (int n = 0; n < own.upper[d] - own.lower[d]; ++n) {
      double& here =
          element(depth, moved(line, d, upper ? own.upper[d] - 1 - n : own.lower[d] + n));
      const double across = here;
      here = beyond + across / 2;
      beyond += across;
    }
  });
}

}  // namespace m1rad::detail::blocks

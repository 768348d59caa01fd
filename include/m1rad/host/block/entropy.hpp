// The advected entropy of a host's gas: its flux, where it gives the heat, and who pays for that.
#pragma once

#include "m1rad/host/block/tally.hpp"
#include "m1rad/host/block/work.hpp"
#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/warm_gas.hpp"

namespace m1rad::detail::blocks {

// The host's flux of mass, times the entropy per mass on its upwind side. So gas on one adiabat
// stays on it, whatever the host's scheme.
template <class System>
M1RAD_FLATTEN void write_entropy_fluxes(const Minmod& recon, const Mesh& mesh,
                                        const Work<System>& work, const m1rad_fields& fields) {
  mesh.shape.for_each_axis([&](int d) {
    mesh.shape.for_each_run(mesh.shape.own().faces(d), [&](const Run<Pack>& run) {
      const auto per_mass = [&](int i) {
        const Cell<System, Pack> cell = Around<System>{mesh, work, run.offset}.cell(d, i - 1);
        return cell.entropy / cell.gas.rho;
      };
      const Pack mass = run.number(fields.fluxes[d].mass);
      const Pack below = per_mass(0), above = per_mass(1);
      run.store(fields.fluxes[d].entropy,
                mass * select(mass > Pack(0.0), recon(per_mass(-1), below, above),
                              recon(per_mass(2), above, below)));
    });
  });
}

// Only gravity and a field take heat from a shock.
template <class System>
M1RAD_FLATTEN void mark_cold_cells(const System& system, const Mesh& mesh, Work<System>& work) {
  mesh.shape.for_each_run(mesh.shape.own(), [&](const Run<Pack>& run) {
    const Around<System> around{mesh, work, run.offset};
    const Coldness<Pack> found = coldness<Pack>(system, around, 1, first_lanes(run.count));
    const Mask<Pack> drained =
        is_set(norm2(mesh.cells.load(run.offset).forced) + norm2(around.cell(0, 0).B));
    Marks<Pack> marks = work.marks.load(run.offset);
    marks.cold = indicator(found.cold), marks.lit = indicator(found.lit);
    marks.shocked = indicator(found.shocked && drained);
    work.marks.store(run.offset, marks);
  });
}

// Gives cold gas the heat of its entropy. Its motion along the force may pay. Returns the lanes
// that it changed.
template <class System>
M1RAD_NOINLINE M1RAD_FLATTEN Mask<Pack> mend_gas(const System& system, const Mesh& mesh,
                                                 const Work<System>& work, std::ptrdiff_t offset,
                                                 Transported<System, Pack>& cell) {
  const CellSite<Pack> site = mesh.cells.load(offset);
  const Marks<Pack> marks = work.marks.load(offset);
  const Coldness<Pack> is{is_set(marks.cold), is_set(marks.shocked), is_set(marks.lit)};
  const auto old = [&] { return work.cells.load(offset); };
  const auto free_motion = [&site](const Vec3<Pack>& v) {
    return map_members([](const Pack& forced, const Pack& x) { return forced * x; }, site.forced,
                       drift_of(site.frame, v));
  };
  return warm_gas(system, is, old, free_motion, cell).lacked || is.cold;
}

}  // namespace m1rad::detail::blocks

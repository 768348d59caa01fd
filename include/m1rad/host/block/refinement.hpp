// The kernels for a host with a first-order flux correction of its own, or with mesh refinement.
#pragma once

#include "m1rad/host/block/arrays.hpp"
#include "m1rad/scheme/lanes.hpp"
#include "m1rad/scheme/recovery.hpp"

namespace m1rad::detail::blocks {

// Calls mark(block, i, j, k) where a trial state of the gas, together with the cell's radiation,
// has no solution of the implicit step. Cold gas needs only mass, since the entropy gives its heat.
template <class Mark>
struct TestUpdate {
  HostArrays trial;
  Mark mark;

  template <class System, class Real>
  M1RAD_HD void operator()(const BlockView<System, Space::imported>& b,
                           const Site<Real>& at) const {
    Cell<System, Real> cell = b.start.cells.load(at);
    Conserved<System, Real> U = conserved_of(b.system, cell);
    U.gas = trial.conserved(b, at).gas;
    Input<System, Real> in{
        {}, U.radiation, cell.gas, b.step.dt * b.mesh.lapse(at), trial.field(b, at)};
    in.gas = less_static_field(U.gas, in.B);
    if (!all(at.live())) keep_only(at.lanes, in);
    const Mask<Real> cold = b.flags.load(at).has(flag::cold) && U.gas.mass > Real(0.0) &&
                            Mask<Real>(b.limits.repairs.entropy_switch);
    for_each_lane(lanes_to_retry(attempt_cell(b.system, U, in)) & ~bits_of(cold) & at.lanes,
                  [&](int lane) { mark(at.block, at.i + lane, at.j, at.k); });
  }
};

// An excised cell's primitives. It has no events, so it adds nothing to a tally.
struct HoldOnFloors {
  HostArrays arrays;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const Floors<Real> least = b.floors_at(at);
    Cell<typename Block::System, Real> cell = unit_cell<typename Block::System, Real>();
    cell.gas.rho = kept_positive(least.rho), cell.gas.p = kept_positive(least.p);
    cell.zamo.E = kept_positive(least.J);
    arrays.store_primitives(b, at, cell);
    Flags<Real> flags = b.flags.load(at);
    flags.clear(flag::events), b.flags.store(at, at.live(), flags);
  }
};

// Gives a cell the conserved variables of its primitives, and sums the mass and energy that this
// adds to the block's own cells.
struct Reconserve {
  HostArrays arrays;
  int ghosts;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Added<Real>& sum) const {
    const auto U = conserved_of(b.system, arrays.cell(b, at).cell);
    const auto gain = (b.mesh.size(at) * b.mesh.volume(at)) * (U - arrays.conserved(b, at));
    const Real energy = b.mesh.conserved_energy(b.mesh.frame(at),
                                                total_four_momentum(b.system, gain), gain.gas.mass);
    unsigned own = at.lanes & ~lanes_to_retry(at.live(), energy);
    b.mesh.for_each_axis([&](int d) { own &= at.within(d, ghosts, ghosts + b.mesh.extent[d]); });
    sum.mass = sum.mass + select(mask_of<Real>(own), gain.gas.mass, Real(0.0));
    sum.solve.gas = sum.solve.gas + select(mask_of<Real>(own), energy, Real(0.0));
    arrays.store_conserved(b, at, U);
  }
};

}  // namespace m1rad::detail::blocks

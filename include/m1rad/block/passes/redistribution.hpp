// Redistribution. After a step, the energy e that the entropy switch or a repair has made in a cell
// is taken from its neighbours n, in proportion to what they have available: e a_n / sum a_n. A
// choice of one would leave round-off to decide between equals.
//
// Such a cell lies as a rule on an unresolved surface, where the flux has lifted gas against
// gravity into a cell that has no heat for the work. The donor's conserved energy changes at once,
// and its primitives in the next step.
#pragma once

#include "m1rad/block/passes/fofc.hpp"

namespace m1rad::detail {

inline constexpr unsigned made_by_solve = flag::entropy_fallback | flag::energy_repaired;

// a_n of the cell `by` places along d, across its face on the site's `upper` side. Both cells of a
// face find the same, from the state at the start of the step.
template <class Block, class Real>
M1RAD_HD M1RAD_FLATTEN inline Real available_at(const Block& b, const Site<Real>& at, int d, int by,
                                                int upper) {
  return available_energy(b.system, b.start.cells.load(at, d, by),
                          upper == 1 ? b.mesh.template width<1>(at, d) : b.mesh.width(at, d));
}

// Marks a cell with its demand, e / sum a_n. Returns 1 where there is one.
struct Demand {
  template <class Block, class Real>
  M1RAD_HD Real operator()(const Block& b, const Site<Real>& at) const {
    Real most(0.0);
    for (int side = 0; side < 6; ++side) {
      const int d = side / 2, upper = side % 2;
      if (!b.mesh.evolves(d)) continue;
      const unsigned inside =
          b.mesh.periodic[d] ? ~0U : at.within(d, 1 - upper, b.mesh.extent[d] - upper);
      most = most + select(mask_of<Real>(at.lanes & inside),
                           available_at(b, at, d, 2 * upper - 1, upper), Real(0.0));
    }
    Flags<Real> flags = b.flags.load(at);
    Added<Real> added = b.added.load(at);
    const Mask<Real> by_solve = flags.has(made_by_solve), given = most > Real(0.0);
    Energies<Real> made = select(by_solve, added.solve, added.before);
    const Real amount =
        select(given, within(made.gas + made.radiation, most * b.mesh.sqrt_g(at)), Real(0.0));
    added.solve.gas = added.solve.gas - select(by_solve, amount, Real(0.0));
    added.before.gas = added.before.gas - select(by_solve, Real(0.0), amount);
    flags.set(flag::borrowed_heat, given);
    b.added.store(at, added), b.flags.store(at, flags);
    b.marks.store(at, at.live(), amount / max(most, tiny<Real>()));
    return indicator(given);
  }
};

// What no neighbour has given to a magnetised cell near a shock, it carries into the next step: its
// conserved energy stays below that of its state. The ripples that run ahead of a shock take heat
// from such cells, and the shock gives it back.
struct CarryDeficit {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const Mask<Real> shocked = b.flags.load(at).has(flag::near_shock) && at.live();
    Added<Real> added = b.added.load(at);
    auto U = b.latest.conserved.load(at);
    const Real made = (added.before.gas + added.before.radiation) / b.mesh.sqrt_g(at);
    const Real deferred = select(shocked, deferrable_deficit(made, U.gas), Real(0.0));
    U.gas.energy = U.gas.energy - deferred;
    added.before.gas = added.before.gas - deferred * b.mesh.sqrt_g(at);
    b.latest.conserved.store(at, U), b.added.store(at, added);
  }
};

// Takes an energy per coordinate volume from a site's cells.
template <class Block, class Real>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN void donate(const Block& b, const Site<Real>& at,
                                                  const Real& energy) {
  const Mask<Real> giving = energy != Real(0.0) && at.live();
  auto cell = b.latest.cells.load(at);
  auto U = b.latest.conserved.load(at);
  Real width(0.0);  // the largest, since the radiation is offered at any face where it is trapped
  b.mesh.for_each_axis([&](int d) {
    width = max(width, max(b.mesh.width(at, d), b.mesh.template width<1>(at, d)));
  });
  const Mask<Real> changed = remove_energy(b.system, energy / b.mesh.sqrt_g(at), width, cell, U);
  b.latest.conserved.store(at, giving, U);
  if (any(changed && giving)) b.latest.cells.store(at, changed && giving, cell);
}

struct BesideDemand {
  template <class Block, class Real>
  M1RAD_HD unsigned operator()(const Block& b, const Site<Real>& at) const {
    return bits_of(beside_mark(b, at));
  }
};

struct Donate {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    Real energy(0.0);
    for (int side = 0; side < 6; ++side) {
      const int d = side / 2, upper = 1 - side % 2;
      if (b.mesh.evolves(d))
        energy = energy + b.marks.load(at, d, 2 * upper - 1) * available_at(b, at, d, 0, upper);
    }
    donate(b, at, energy);
  }
};

}  // namespace m1rad::detail

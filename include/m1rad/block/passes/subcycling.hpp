// The kernels at a border between two patches of subcycling, along the first axis.
#pragma once

#include "m1rad/block/passes/redistribution.hpp"

namespace m1rad::detail {

// The relative change of a positive variable beyond which it is not extrapolated in time.
inline constexpr double sudden_change = 0.25;

// Ghosts <- a + weight (b - a), from the places that lie `offset` further along the first axis.
// After a sudden change they go no further than b.
template <class AnyView>
struct Interpolate {
  AnyView a, b, ghosts;
  double weight;
  int offset;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& /*block*/, const Site<Real>& at) const {
    auto early = a.load(at, 0, offset), late = b.load(at, 0, offset);
    Real excess(0.0);
    for_each_variable(
        [&excess](const Variable& v, const Real& x, const Real& y) {
          if (v.is(is::positive)) excess = max(excess, abs(y - x) - sudden_change * min(x, y));
        },
        early, late);
    const Real taken = select(excess > Real(0.0), Real(min(weight, 1.0)), Real(weight));
    ghosts.store(at, at.live(), early + taken * (late - early));
  }
};

template <class Real>
struct Intensity {
  Real I;
  M1RAD_RECORD(I)
  M1RAD_VARIABLES((I, scalar("I", is::positive)))
};

// The same for the intensities, each on its own. The views begin with the first.
struct InterpolateIntensities {
  Interpolate<View<Intensity, Layout::rows>> first;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    for (int i = 0; i < b.system.quadrature.count; ++i) {
      decltype(first){first.a.slice(i, 1), first.b.slice(i, 1), first.ghosts.slice(i, 1),
                      first.weight, first.offset}(b, at);
    }
  }
};

// The share of its mass, its energies and all else that is positive, that a cell must keep.
inline constexpr double least_kept = 0.25;

// The largest share of a change that leaves it so much.
template <class Conserveds>
M1RAD_HD inline double admissible_share(const Conserveds& before, const Conserveds& change) {
  double share = 1;
  const auto limit = [&share](double has, double gain) {
    const double spare = (1 - least_kept) * max(has, 0.0);
    if (-gain > spare) share = min(share, spare / -gain);
  };
  limit(before.gas.energy, change.gas.energy);
  for_each_variable(
      [&limit](const Variable& v, double has, double gain) {
        if (v.is(is::positive)) limit(has, gain);
      },
      before, change);
  return share;
}

// Refluxing, on the fine patch's cells at the border. FOFC in the coarse patch has replaced some of
// the fluxes that the register gave it, after the fine one has ended its step. Each face moves to
// the new flux by the share that the fine cell can admit. That cell's density follows at once, or
// the next step's fluxes could take more mass than it has; its other primitives follow in that
// step.
struct Reflux {
  Span coarse_flux, flux_register;
  int coarse_face;
  bool upper;  // end of the fine patch
  double dt;   // of the coarse one

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    using System = typename Block::System;
    const typename Block::Fluxes coarse(coarse_flux);
    const View<System::template Rates, Layout::strided, 0, is::fluxless> stored(flux_register);
    const Site<double> face{coarse_face, at.j, at.k};
    const auto own = coarse.load(face);
    auto sum = stored.load(at);
    bool same = true;
    for_each_member([&same](double x, double y) { same = same && x == y; }, own, sum);
    if (same) return;
    const Conserved<System, double> inflow = (upper ? 1.0 : -1.0) * (sum - own);
    const auto change = b.mesh.change_over(dt, b.system, at, b.mesh.inverse_spacing[0] * inflow);
    const auto before = b.latest.conserved.load(at);
    const double share = admissible_share(before, change);
    auto cell = b.latest.cells.load(at);
    cell.gas.rho *= 1 + share * change.gas.mass / before.gas.mass;
    set_derived(b.system, before + share * change, cell);
    b.latest.conserved.store(at, before + share * change), b.latest.cells.store(at, cell);
    sum = share * own + (1 - share) * sum;
    stored.store(at, sum), coarse.store(face, sum);
  }
};

// Adds to a register what the cells at one end demand from beyond it.
struct RegisterDemand {
  View<Number, Layout::strided> demanded;
  bool upper;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    if (const double demand = b.marks.load(at); demand != 0) {
      demanded.store(
          at, demanded.load(at) + demand * available_at(b, at, 0, upper ? 1 : -1, upper ? 1 : 0));
    }
  }
};

struct DonateRegistered {
  View<Number, Layout::strided> demanded;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    if (const Real energy = demanded.load(at); any(energy != Real(0.0))) donate(b, at, energy);
  }
};

}  // namespace m1rad::detail

// The sums from which Solver's Ledger and a host's Tally are made.
#pragma once

#include "m1rad/block/pass.hpp"
#include "m1rad/block/storage.hpp"
#include "m1rad/scheme/lanes.hpp"

namespace m1rad::detail {

// A record of n others.
template <class Real, class T, int n>
struct Several {
  using real_type = Real;
  T of[n];

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    for (int i = 0; i < n; ++i) f(s.of[i]...);
  }
};

// The numbers of cells that have each event's flag, and of those that have had any energy repaired.
template <class Real>
using Counts = Several<Real, Real, 16>;

M1RAD_HD constexpr unsigned counted_flags(int n) {
  return n < 15 ? 1U << n : +flag::energy_repaired;
}

inline long long count_of(const Counts<double>& counts, unsigned flags) {
  for (int n = 0; n < 16; ++n) {
    if (counted_flags(n) == flags) return static_cast<long long>(counts.of[n]);
  }
  return 0;
}

struct CountEvents {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Counts<Real>& counts) const {
    const Flags<Real> flags{select(at.live(), b.flags.load(at).word, Real(0.0))};
    const unsigned found = flags.in_any_lane() & flag::events;
    for_each_lane(found | ((found & flag::energy_repaired) != 0 ? 1U << 15U : 0U), [&](int n) {
      counts.of[n] = counts.of[n] + indicator(flags.has(counted_flags(n)));
    });
  }
};

template <class Executor, class Block>
Counts<double> count_events(const Executor& exec, const Block& b, const Box& cells) {
  return exec.template sum<Counts>(b, over(cells, CountEvents{}));
}

template <class Real>
struct Additions {
  Several<Real, Energies<Real>, cause::count> made[2];  // [outside, inside the horizon]
  Real mass[2];                                         // by the floors
  Real supplied;  // the energy that heating gave, and that holding the gas fixed took
  M1RAD_RECORD(made[0], made[1], mass[0], mass[1], supplied)
};

// Only the repairs of a step's last stage change the conserved variables. In a host a cell may be
// refilled before its solve, which counts as a floor, and its input may be NaN, which adds nothing.
struct SumAdditions {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at, Additions<Real>& sum) const {
    const Flags<Real> flags = b.flags.load(at);
    Added<Real> added = b.mesh.size(at) * b.added.load(at);
    unsigned lanes = at.lanes;
    if constexpr (Block::imported)
      lanes &= ~lanes_to_retry(at.live(), added.solve.gas + added.solve.radiation);
    if constexpr (!Block::System::moves) {
      sum.supplied = sum.supplied + select(at.live(), added.solve.gas, Real(0.0));
      added.solve.gas = Real(0.0);
    }
    const unsigned inside = bits_of(flags.has(flag::inside_horizon));
    for (int side = 0; side < 2; ++side) {
      const Mask<Real> here = mask_of<Real>(lanes & (side == 0 ? ~inside : inside));
      if (any(here)) add(flags, here, added, sum.made[side].of, sum.mass[side]);
    }
  }

 private:
  template <class Real>
  M1RAD_HD static void add(const Flags<Real>& flags, const Mask<Real>& here,
                           const Added<Real>& added, Energies<Real>* made, Real& mass) {
    const Real zero(0.0);
    const auto has = [&](unsigned these) { return flags.has(these) && here; };
    const auto blame = [&](int kind, const Mask<Real>& lanes, const Energies<Real>& energies) {
      made[kind] = select(lanes, made[kind] + energies, made[kind]);
    };
    const Mask<Real> cut = has(flag::flux_limited), cold = has(flag::cold_gas);
    blame(cause::flux_limited, cut, {zero, added.before.radiation});
    blame(cause::cold_gas, cold, {added.before.gas, select(cut, zero, added.before.radiation)});
    blame(cause::floor, has(flag::floor),
          added.floors + Energies<Real>{select(cold, zero, added.before.gas), zero});
    Mask<Real> blamed(false);
    const auto solve = [&](int kind, unsigned these) {  // of several, the first takes the blame
      blame(kind, has(these) && !blamed, added.solve), blamed = blamed || has(these);
    };
    solve(cause::entropy_fallback, flag::entropy_fallback);
    solve(cause::energy_repaired, flag::energy_repaired | flag::invalid_input);
    solve(cause::flux_limited, flag::flux_limited), solve(cause::approximate, flag::approximate);
    mass = mass + select(has(flag::floor | flag::invalid_input), added.mass, zero);
  }
};

struct SumHeating {
  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at, double& sum) const {
    const FourMomentum<double> power = total_four_momentum(b.system, b.heating.load(at));
    sum += b.step.dt * b.mesh.size(at) * b.mesh.volume(at) *
           b.mesh.conserved_energy(b.mesh.frame(at), power, 0.0);
  }
};

template <class Executor, class Block>
Additions<double> sum_additions(const Executor& exec, const Block& b) {
  return exec.template sum<Additions>(
      b, over(b.mesh.block, SumAdditions{}).where(Flagged{flag::events}, Block::System::moves));
}

// What crosses some faces in unit time, as in Flow.
template <class Real>
struct SurfaceFlow {
  Real mass, gas_energy, radiation_energy, field_energy;
  Vec3<Real> momentum;
  Real magnetic_flux;
  Real escaping;  // the radiation that leaves the grid outside the horizon
  M1RAD_RECORD(mass, gas_energy, radiation_energy, field_energy, momentum, magnetic_flux, escaping)
};

// The latest step's mean flow through lower faces along d. Under PaperSources the fluxes lack
// sqrt(-g), which is put back.
struct SumFlow {
  int d;
  int outward = 0;                     // 1 or -1 at an end of the grid, to sum what escapes
  View<Number, Layout::rows> field{};  // on those faces, to sum its flux

  template <class System, Space space>
  M1RAD_HD void operator()(const BlockView<System, space>& b, const Site<double>& at,
                           SurfaceFlow<double>& sum) const {
    const auto Phi = b.flux[d].load(at);
    const FourMomentum<double> radiation = b.system.radiation_in(Phi);
    double area = b.imported ? b.mesh.face_sizes[d].load(at).size
                             : b.mesh.size(at) * b.mesh.inverse_spacing[d];
    if (!field.empty()) sum.magnetic_flux += area * abs(field.load(at)) / 2;
    double poynting = 0;
    if constexpr (System::magnetised) poynting = Phi.poynting;
    if constexpr (space != Space::flat) {
      const FaceGeometry<double> g = b.mesh.faces[d].load(at);
      if (space == Space::paper) area *= g.lapse * g.cotriad.xx * g.cotriad.yy * g.cotriad.zz;
      poynting *= g.weight;
    }
    sum = sum + area * SurfaceFlow<double>{Phi.gas.mass,
                                           Phi.gas.energy - poynting,
                                           radiation.energy,
                                           poynting,
                                           Phi.gas.momentum + radiation.momentum,
                                           0,
                                           0};
    if (outward != 0 && !b.flags.load(at, d, outward > 0 ? -1 : 0).has(flag::inside_horizon))
      sum.escaping += max(outward * area * radiation.energy, 0.0);
  }
};

}  // namespace m1rad::detail

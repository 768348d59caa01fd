// Everything that a Solver holds. The passes of a step are free functions on it.
#pragma once

#include <optional>
#include <vector>

#include "m1rad/solver/geometry.hpp"
#include "m1rad/solver/integrators.hpp"
#include "m1rad/solver/marks.hpp"
#include "m1rad/solver/setup.hpp"
#include "m1rad/solver/strips.hpp"

namespace m1rad::detail {

// Floor, as a record.
template <class Real>
struct Least {
  using real_type = Real;
  Real rho, p, J;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.rho...), f(s.p...), f(s.J...);
  }
};

// Budget per unit coordinate volume, as a record.
template <class Real>
struct Added {
  using real_type = Real;
  Real mass, energy;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.mass...), f(s.energy...);
  }
};

template <class MetricType, class ClosureType, class ReconType, class OpacityType, class FluxType,
          class SourceType, class Sources>
struct Workspace {
  using Metric = MetricType;
  using Closure = ClosureType;
  using Recon = ReconType;
  using Flux = FluxType;
  using Source = SourceType;
  using Space = Geometry<Metric, Sources>;
  using Vars = Variables<is_radiative<Closure>>;
  using Cells = Rows<Vars::template Cell>;
  using Conserveds = Field<Vars::template Conserved>;
  using Transfers = Field<Vars::template Transfer>;

  static constexpr bool corrected = Recon::order > 2;
  static constexpr int ghosts = Recon::reach + (corrected ? 2 : 1);

  Workspace(const Setup<Metric, Recon, OpacityType>& parameters, int stages)
      : setup(checked(parameters)),
        medium{setup.gas, setup.a_rad, setup.opacity},
        domain(setup.grid, setup.ranks, ghosts) {
    const double bytes = estimated_bytes(stages) * domain.ranks.on_this_node();
    const auto too_large = [&] {
      return InputError(
          fmt::format("the grid of {} x {} x {} cells is too large for memory: it needs about "
                      "{:.3g} GB on a machine that has {:.3g} GB",
                      setup.grid.x.cells, setup.grid.y.cells, setup.grid.z.cells, bytes / 1e9,
                      installed_memory() / 1e9));
    };
    domain.ranks.template together<InputError>([&] {
      if (bytes > installed_memory()) throw too_large();
      try {
        allocate(stages);
      } catch (const std::bad_alloc&) {
        throw too_large();
      }
    });
  }

  Setup<Metric, Recon, OpacityType> setup;
  Medium<OpacityType> medium;
  Domain domain;
  Space geometry;
  bool is_large = false;  // beside a core's own cache

  Cells start, latest;                 // at the start of the step, and after the latest stage
  Conserveds conserved, next;          // at the start and the end of the step, in the normal frame
  std::array<Conserveds, 3> flux;      // Phi, at each cell's lower face
  std::array<Conserveds, 3> raw_flux;  // F, before the fourth-order correction
  Conserveds source;                   // the geometric part of Phi
  std::vector<Transfers> transfers;    // X after each stage but the last
  Field<Least> floors;
  Field<Added> added;  // in the last stage, where the marks say that something was
  PerPack<Marks> marks;
  Array<Trouble> troubled;  // what the latest round of updates left unsettled
  std::vector<Tally> tallies;

 private:
  [[nodiscard]] double estimated_bytes(int stages) const {
    const int copies = 2 + domain.directions.size() * (corrected ? 2 : 1) + (Space::flat ? 0 : 1);
    const int per_cell = 2 * Cells::size + copies * Conserveds::size +
                         (stages - 1) * Transfers::size + Field<Added>::size + 1;
    const Box box = grown(domain.block, domain.grid, 1, 1);
    const double cells = (box.extent(0) + 2.0 * pack_width) * box.extent(1) * box.extent(2);
    return sizeof(double) * (per_cell * cells + Space::size(domain));
  }

  void allocate(int stages) {
    geometry = Space(setup.metric, domain, corrected);
    const Box& block = domain.block;
    is_large = block.size() > 2048;
    start = Cells(grown(block, domain.grid, ghosts, ghosts), block.lower[0]);
    latest = Cells(grown(block, domain.grid, ghosts, ghosts), block.lower[0]);
    conserved = Conserveds(block);
    next = Conserveds(block);
    for (const int d : domain.directions) {
      flux[d] = Conserveds(domain.faces(d));
      if constexpr (corrected) raw_flux[d] = Conserveds(domain.faces(d, true));
    }
    if constexpr (!Space::flat) source = Conserveds(block);
    for (int stage = 1; stage < stages; ++stage) transfers.emplace_back(block);
    added = Field<Added>(block, /*zeroed=*/false);
    marks = PerPack<Marks>(block);
    troubled = Array<Trouble>(grown(block, domain.grid, 1, 1), 1, block.lower[0]);
    tallies.resize(strip_count(domain.block));
  }
};

}  // namespace m1rad::detail

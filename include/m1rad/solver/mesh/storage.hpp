// The arrays of a block. What they hold follows from the system's records.
#pragma once

#include <functional>

#include "m1rad/scheme/system.hpp"
#include "m1rad/solver/mesh/domain.hpp"
#include "m1rad/solver/mesh/memory.hpp"
#include "m1rad/solver/mesh/pack_array.hpp"
#include "m1rad/solver/mesh/pack_events.hpp"
#include "m1rad/solver/mesh/sparse_array.hpp"
#include "m1rad/solver/mesh/stencil_array.hpp"

namespace m1rad::detail {

template <class AnySystem>
using CellArray = StencilArray<AnySystem::template Cell>;
template <class AnySystem>
using FaceArray = StencilArray<AnySystem::template OnFaces>;
template <class AnySystem>
using ConservedArray = PackArray<AnySystem::template Conserved>;
template <class AnySystem>
using TransferArray = PackArray<AnySystem::template Transfer>;

constexpr bool has_flux(const Variable& variable) { return variable.has_flux; }

template <bool all>
constexpr bool has_source(const Variable& variable) {
  return all || variable.has_source;
}

template <class AnySystem>
using FluxArray = SparseArray<AnySystem::template Rates, has_flux>;
template <class AnySystem>
using SourceArray = SparseArray<AnySystem::template Rates, has_source<AnySystem::feeds_all>>;

// An array on cells, faces or edges, with its ghosts.
template <template <class> class Record>
StencilArray<Record> with_ghosts(const Domain& domain, const Centring& centring) {
  if constexpr (StencilArray<Record>::size == 0) return {};
  return {domain.places(centring, domain.ghosts), domain.block.lower[0]};
}

// Calls `allocate`, or makes sure that it can be called later. It takes about so many bytes on this
// rank. It is collective.
inline void allocate_or_refuse(
    const Grid& grid, const Ranks& ranks, double own_bytes,
    const std::function<void()>& allocate = [] {}) {
  const MemoryDemand demand = memory_demand(own_bytes, ranks.on_this_node());
  const auto too_large = [&] {
    return InputError(
        fmt::format("the grid of {} x {} x {} cells is too large for memory: it needs about {:.3g} "
                    "GB {} {:.3g} GB",
                    grid.x.cells, grid.y.cells, grid.z.cells, demand.needed / 1e9, demand.limit,
                    demand.allowed / 1e9));
  };
  ranks.together<InputError>([&] {
    if (demand.needed > demand.allowed) throw too_large();
    try {
      allocate();
    } catch (const std::bad_alloc&) {
      throw too_large();
    }
  });
}

// The system's state at one time.
template <class AnySystem>
struct GridState {
  static constexpr bool has_faces = FaceArray<AnySystem>::size > 0;

  static double doubles(const Domain& domain) {
    return (CellArray<AnySystem>::size + 3 * FaceArray<AnySystem>::size) *
               padded_size(domain.places(at_centres, domain.ghosts)) +
           ConservedArray<AnySystem>::size * padded_size(domain.block);
  }

  GridState() = default;
  explicit GridState(const Domain& domain)
      : cells(with_ghosts<AnySystem::template Cell>(domain, at_centres)), conserved(domain.block) {
    for (int d = 0; d < 3; ++d)
      faces[d] = with_ghosts<AnySystem::template OnFaces>(domain, on_faces(d));
  }

  CellArray<AnySystem> cells;
  ConservedArray<AnySystem> conserved;  // in the normal frame; `latest` has them after a whole step
  std::array<FaceArray<AnySystem>, 3> faces;  // [d] at a cell's lower face along d
};

// The fluxes and sources of a step's stages so far, summed with their weights: Phi.
template <class AnySystem>
struct StageSums {
  StageSums() = default;
  StageSums(const Domain& domain, bool corrected, bool with_source) {
    for (const int d : domain.directions) {
      flux[d] = FluxArray<AnySystem>(domain.faces(d));
      if (corrected) raw_flux[d] = FluxArray<AnySystem>(domain.faces(d, true));
    }
    if (with_source) source = SourceArray<AnySystem>(domain.block);
  }

  std::array<FluxArray<AnySystem>, 3> flux;      // at each cell's lower face
  std::array<FluxArray<AnySystem>, 3> raw_flux;  // the latest, before its correction
  SourceArray<AnySystem> source;
};

// Energies at infinity, per unit coordinate volume.
template <class Real>
struct Energies {
  using real_type = Real;
  Real gas, radiation;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.gas...), f(s.radiation...);
  }
};

// What was added to a cell: before its solve, by the solve's repairs, and by the floors.
template <class Real>
struct Added {
  using real_type = Real;
  Energies<Real> before, solve, floors;
  Real mass;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.before...), f(s.solve...), f(s.floors...), f(s.mass...);
  }
};

// Whether each cell asks its neighbours for energy at infinity, and if so each for how much per
// coordinate volume.
struct Loans {
  Loans() = default;
  explicit Loans(const Domain& domain)
      : borrows(domain.places(at_centres, 1), 1, domain.block.lower[0]),
        amounts(domain.places(at_centres, 1), count(domain), domain.block.lower[0]) {}

  // Of amounts in a cell.
  static int count(const Domain& domain) {
    return domain.grid.evolves(2) ? 6 : (domain.grid.evolves(1) ? 4 : 2);
  }

  // The offset of the amount that is asked of the neighbour a step along d.
  [[nodiscard]] std::ptrdiff_t from(int d, int step) const {
    return (2 * d + (step > 0 ? 1 : 0)) * amounts.pitch();
  }

  RawArray<std::uint8_t> borrows;
  RawArray<double> amounts;
};

// What a stage has done to each cell beyond the equations.
struct StageLog {
  StageLog() = default;
  StageLog(const Domain& domain, bool holds_gas)
      : events(domain.block),
        troubled(domain.places(at_centres, 1), 1, domain.block.lower[0]),
        loans(domain),
        added(domain.block, /*zeroed=*/false) {
    if (holds_gas) held = PerPack<Pack>(domain.block);
  }

  PerPack<PackEvents> events;
  RawArray<Trouble> troubled;  // what the latest round of updates left without a state
  Loans loans;
  PackArray<Added> added;  // in the last stage, where the events say that something was
  PerPack<Pack> held;      // the energy that holding the gas has taken, likewise
};

}  // namespace m1rad::detail

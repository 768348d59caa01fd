// The way of one step: which pass runs when, and what each is given. No pass sees this class.
#pragma once

#include "m1rad/solver/passes/accounts.hpp"
#include "m1rad/solver/passes/boundaries.hpp"
#include "m1rad/solver/passes/cold_cells.hpp"
#include "m1rad/solver/passes/failure.hpp"
#include "m1rad/solver/passes/fallback.hpp"
#include "m1rad/solver/passes/update.hpp"

namespace m1rad::detail {

template <class AnySetup, class AnySystem, class AnyMesh, class Flux, class Integrator>
class Stepper {
 public:
  // It throws InputError on all ranks if the grid is too large, or the metric unfit for it.
  Stepper(const AnySetup& parameters, const AnySystem& evolved)
      : setup(parameters), system(evolved), mesh{Domain(setup.grid, setup.ranks, ghosts), {}} {
    allocate_or_refuse(setup.grid, setup.ranks, estimated_bytes(), [this] { allocate(); });
  }

  // Runs the stages of a step from `time`, of at most dt, and sets dt to its length. Returns what
  // became of a lost cell, or "". The new state is `latest`.
  template <class UserBoundary>
  std::string try_step(double time, double& dt, const UserBoundary& user) {
    double elapsed = 0;
    for (int number = 0; number < stages; ++number) {
      const Stage& stage = Integrator::stages[number];
      GridState<AnySystem>& now = number == 0 ? start : latest;
      boundaries_.fill(system, mesh.domain, user, time + elapsed, now);
      const double rate = sweep(now.cells, stage, number == 0);
      if (number == 0) dt = std::min(setup.cfl / setup.ranks.max(rate), dt);
      const StageStep step{stage, number, number == stages - 1, dt};
      const Transport<AnySystem, AnyMesh> transport{
          system, mesh, step, start.conserved, sums, transfers_after(number - 1), now.cells};
      if (!update(transport))
        return setup.ranks.first(lost_cell(setup, transport, start.cells, log_));
      enter_in_ledger(step);
      elapsed = stage.time * dt;
    }
    return {};
  }

  AnySetup setup;
  AnySystem system;
  AnyMesh mesh;
  GridState<AnySystem> start, latest;  // at the start of the step, and after the latest stage
  StageSums<AnySystem> sums;
  PackArray<Floors> floors;
  std::vector<StripLedger> ledgers;

 private:
  using Recon = decltype(AnySetup::recon);
  static constexpr int stages = static_cast<int>(Integrator::stages.size());
  static constexpr bool corrected = Recon::order > 2;
  static constexpr int ghosts = Recon::reach + (corrected ? 2 : 1);

  // The explicit half of a stage. Returns the block's largest sum over axes of (signal speed / cell
  // width), or its rate of fall. Each strip goes through all three passes while it is in the cache.
  double sweep(const CellArray<AnySystem>& cells, const Stage& stage, bool first) {
    const double rate =
        max_over_strips(mesh.domain.all_faces(corrected), [&](const Box& strip, auto) {
          const double fastest =
              add_fluxes<Flux>(system, setup.recon, mesh, cells, stage, strip, sums);
          add_sources(system, mesh, cells, stage, strip, sums.source);
          if (first) find_cold_cells(system, mesh, cells, setup.cold_threshold, strip, log_.events);
          return fastest;
        });
    if constexpr (corrected) {
      for_each_strip(mesh.domain.all_faces(), [&](const Box& strip) {
        add_corrected_fluxes(mesh, cells, stage, strip, sums);
      });
    }
    return std::max(rate, mesh.geometry.fall_rate);
  }

  // The local half, with as many rounds of the fallback as it takes: a neighbour may be troubled in
  // its turn, but each cell only once. Returns false, on all ranks, if a cell is lost.
  bool update(const Transport<AnySystem, AnyMesh>& transport) {
    const StageStep& step = transport.step;
    const Solve<AnySystem, AnyMesh> solve{system, mesh, start.cells, log_};
    const Store<AnySystem, AnyMesh> store{
        system, mesh, floors, setup.lorentz_ceiling, latest, transfers_after(step.number), log_};
    const Fallback<typename FluxTraits<Flux>::Riemann, AnySystem, AnyMesh> fallback{
        system, mesh, start.cells, step.stage.time, sums, log_};
    for (bool again = false;; again = true) {
      const double here = max_over_strips(mesh.domain.block, [&](const Box& strip, auto) {
        return static_cast<double>(update_cells(transport, solve, store, strip, again));
      });
      const auto worst = static_cast<Trouble>(setup.ranks.max(here));
      if (worst != Trouble::unphysical) return worst == Trouble::none;
      boundaries_.ghosts.halo.share(mesh.domain, log_.troubled, at_centres, 1);
      for_each_strip(mesh.domain.all_faces(), fallback);
    }
  }

  void enter_in_ledger(const StageStep& step) {
    max_over_strips(mesh.domain.block, [&](const Box& strip, std::int64_t n) {
      enter_repairs(mesh.domain, log_, step.last, strip, ledgers[n]);
      if (step.last) enter_inflow(mesh, sums, step.dt, strip, ledgers[n]);
      return 0.0;
    });
  }

  TransferArray<AnySystem>* transfers_after(int stage) {
    return stage >= 0 && stage < stages - 1 ? &transfers_[stage] : nullptr;
  }

  [[nodiscard]] double estimated_bytes() const {
    const Domain& domain = mesh.domain;
    const int sums_per_cell =
        domain.directions.size() * (corrected ? 2 : 1) + (has_sources<AnySystem, AnyMesh> ? 1 : 0);
    const int per_cell = 2 * GridState<AnySystem>::doubles_per_cell +
                         sums_per_cell * ConservedArray<AnySystem>::size +
                         (stages - 1) * TransferArray<AnySystem>::size + PackArray<Added>::size + 1;
    const Box box = domain.places(at_centres, 1);
    const double cells = (box.extent(0) + 2.0 * pack_width) * box.extent(1) * box.extent(2);
    return sizeof(double) * (per_cell * cells + AnyMesh::Space::size(domain));
  }

  void allocate() {
    const Domain& domain = mesh.domain;
    mesh.geometry = {setup.metric, domain, corrected};
    start = GridState<AnySystem>(domain);
    latest = GridState<AnySystem>(domain);
    sums = {domain, corrected, has_sources<AnySystem, AnyMesh>};
    for (TransferArray<AnySystem>& array : transfers_)
      array = TransferArray<AnySystem>(domain.block);
    log_ = StageLog(domain);
    ledgers.resize(strip_count(domain.block));
    boundaries_ = {setup.metric, mesh, setup.lorentz_ceiling};
  }

  std::array<TransferArray<AnySystem>, stages - 1> transfers_;  // X after each stage but the last
  StageLog log_;
  Boundaries boundaries_;
};

}  // namespace m1rad::detail

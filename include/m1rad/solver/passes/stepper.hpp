// The way of one step: which pass runs when, and what each is given. No pass sees this class.
#pragma once

#include "m1rad/solver/field/initial.hpp"
#include "m1rad/solver/passes/accounts.hpp"
#include "m1rad/solver/passes/boundaries.hpp"
#include "m1rad/solver/passes/cold_cells.hpp"
#include "m1rad/solver/passes/failure.hpp"
#include "m1rad/solver/passes/fallback.hpp"
#include "m1rad/solver/passes/heating.hpp"
#include "m1rad/solver/passes/loans.hpp"
#include "m1rad/solver/passes/update.hpp"

namespace m1rad::detail {

// Why a step has to be taken again, if it has.
struct Setback {
  double rate = 0;     // of signals that grew too fast for its length
  std::string lost{};  // what became of a cell that was lost

  [[nodiscard]] bool any() const { return rate > 0 || !lost.empty(); }
};

// What others may do to a stage's sums, before each round of updates. Each may be empty.
struct Amendments {
  std::function<void(bool again)> fluxes;
  FieldAmendments field;
};

template <class AnySetup, class AnySystem, class AnyMesh, class Flux, class Integrator>
class Stepper {
 public:
  static constexpr int stages = static_cast<int>(Integrator::stages.size());
  static constexpr bool corrected = decltype(AnySetup::recon)::order > 2;
  static constexpr int ghosts = decltype(AnySetup::recon)::reach + (corrected ? 2 : 1);

  // For a rank's block. With local steps it only holds the state, and its shells have Steppers of
  // their own. Both throw InputError on all ranks if the grid is too large, or the metric unfit.
  Stepper(const AnySetup& parameters, const AnySystem& evolved)
      : Stepper(parameters, evolved,
                {parameters.grid, parameters.ranks, ghosts,
                 parameters.local_steps || AnySystem::has_dynamo},
                !parameters.local_steps) {}

  Stepper(const AnySetup& parameters, const AnySystem& evolved, const Domain& domain,
          bool steps = true)
      : setup(parameters), system(evolved), mesh{domain, {}} {
    const double held = steps ? 0 : sizeof(double) * GridState<AnySystem>::doubles(domain);
    allocate_or_refuse(setup.grid, setup.ranks, held + estimated_bytes(domain), [&] {
      start = GridState<AnySystem>(domain);
      ledgers.resize(steps ? strip_count(domain.block) : 1);
      if (steps) allocate();
    });
  }

  // The memory of one that takes steps, with floors. Shells together take more than their block.
  static double estimated_bytes(const Domain& domain) {
    const int at_faces =
        domain.directions.size() * (corrected ? 2 : 1) * FluxArray<AnySystem>::size;
    const int in_cells = (has_sources<AnySystem, AnyMesh> ? SourceArray<AnySystem>::size : 0) +
                         (stages - 1) * TransferArray<AnySystem>::size + PackArray<Added>::size +
                         PackArray<Floors>::size + (AnySystem::reads_radius ? 1 : 0);
    const int with_halo = Loans::count(domain) + 1 +
                          (AnySystem::magnetised ? Induction::doubles_per_cell(domain) : 0) +
                          (AnySystem::has_dynamo ? DynamoField::doubles_per_cell : 0);
    const double doubles =
        2 * GridState<AnySystem>::doubles(domain) + AnyMesh::Space::size(domain) +
        at_faces * padded_size(domain.all_faces()) + in_cells * padded_size(domain.block) +
        with_halo * padded_size(domain.places(at_centres, 1));
    return sizeof(double) * doubles +
           sizeof(StripLedger) * static_cast<double>(strip_count(domain.block));
  }

  // Sets the faces to an InitialField, and returns its planes of symmetry. It is collective, and
  // throws InputError.
  template <class Field>
  Ghosts::SymmetryPlanes set_faces(const Field& field) {
    setup.ranks.template together<InputError>([&] {
      for (int d = 0; d < 3; ++d) {
        mesh.domain.places(on_faces(d)).for_each([&](const Index& face) {
          auto record = start.faces[d].get(face);
          record.B = field.through(d, face);
          start.faces[d].set(face, record);
        });
      }
    });
    check_divergence(setup.metric, mesh.domain, start);
    Ghosts::SymmetryPlanes planes{};
    for (const int d : mesh.domain.directions)
      planes[d] = {is_symmetry_plane(field, start, d, false),
                   is_symmetry_plane(field, start, d, true)};
    return planes;
  }

  void set_mirrors(const Ghosts::SymmetryPlanes& planes) {
    boundaries_.ghosts.symmetry_planes = planes;
    boundaries_.conductors = {setup.metric, mesh.domain, boundaries_.ghosts};
    induction_.mirrors = {mesh.domain, boundaries_.ghosts};
  }

  // Runs the stages of a step from `time`, of at most dt, and sets dt to its length. If the step
  // stands, the new state is `start`.
  template <class UserBoundary>
  Setback try_step(double time, double& dt, const UserBoundary& user) {
    for (int number = 0; number < stages; ++number) {
      const double rate = sweep(number, time + elapsed(number) * dt, user);
      if (number == 0) dt = std::min(setup.cfl / rate, dt);
      if (is_too_long(dt, rate)) return {.rate = rate};
      if (Setback setback = update(number, time, dt, user); setback.any()) return setback;
    }
    if (time + dt > time) std::swap(start, latest);
    return {};
  }

  // The share of a step that has passed after so many stages.
  static constexpr double elapsed(int count) {
    return count == 0 ? 0 : Integrator::stages[count - 1].time;
  }

  // The state from which a stage takes its fluxes.
  GridState<AnySystem>& before(int number) { return number == 0 ? start : latest; }

  // The explicit half of a stage, which starts at `time`. Returns the largest sum over axes of
  // (signal speed / cell width), or the rate of fall.
  template <class UserBoundary>
  double sweep(int number, double time, const UserBoundary& user) {
    const Stage& stage = Integrator::stages[number];
    GridState<AnySystem>& now = before(number);
    boundaries_.fill(system, mesh.domain, user, time, now);
    if (corrected) boundaries_.fill_faces(mesh.domain, now);
    if constexpr (AnySystem::has_dynamo) {
      if (number == 0) induction_.dynamo.prepare(system, mesh, now.cells, boundaries_.ghosts);
    }
    if (heating.function) {
      setup.ranks.template together<InputError>(
          [&] { heating.add(system, mesh.domain.block, now.cells, stage, time); });
    }
    return setup.ranks.max(sum_rates(now, stage, number == 0));
  }

  // The local half of a stage, in a step from `time`. The new state is `latest`.
  template <class UserBoundary>
  Setback update(int number, double time, double dt, const UserBoundary& user,
                 const Amendments& amend = {}) {
    const StageStep step{Integrator::stages[number], number, number == stages - 1, dt};
    const Transport<AnySystem, AnyMesh> transport{system,
                                                  mesh,
                                                  step,
                                                  start.conserved,
                                                  sums,
                                                  heating.sums,
                                                  transfers_after(number - 1),
                                                  before(number).cells,
                                                  latest.faces};
    if (!update_all(transport, amend))
      return {.lost = setup.ranks.first(lost_cell(setup, transport, start.cells, log_))};
    if (const double last = step.last ? final_rate(time + dt, user) : 0; is_too_long(dt, last))
      return {.rate = last};
    if (close_accounts(step)) settle_loans();
    return {};
  }

  // Signals may speed up during a step to twice the Courant number, as they do at a new jump, but
  // not much beyond the limit of stability.
  [[nodiscard]] bool is_too_long(double dt, double rate) const {
    return setup.cfl <= 1 && dt * rate > std::clamp(1.0, 1.25 * setup.cfl, 2 * setup.cfl);
  }

  [[nodiscard]] const Loans& loans() const { return log_.loans; }
  [[nodiscard]] const ElectricSamples& samples() const { return induction_.samples; }
  [[nodiscard]] const StencilArray<Vec3>& edges() const { return induction_.edges(); }

  AnySetup setup;
  AnySystem system;
  AnyMesh mesh;
  GridState<AnySystem> start, latest;  // at the start of the step, and after the latest stage
  StageSums<AnySystem> sums;
  PackArray<Floors> floors;
  UserHeating<AnySystem> heating;
  std::vector<StripLedger> ledgers;

 private:
  // No stage sees the end of the step, when a user's boundary or heating may have changed. This is
  // the rate of the gas's signals there.
  template <class UserBoundary>
  double final_rate(double time, const UserBoundary& user) {
    if (!boundaries_.has_user() && !heating.function) return 0;
    boundaries_.fill(system, mesh.domain, user, time, latest);
    double rate = 0;
    for_each_edge(mesh.domain, Boundary::user, [&](int d, bool upper) {
      const Box faces = layers(mesh.domain.block, d, upper ? mesh.domain.block.upper[d] : 0);
      rate = std::max(rate, sound_rate(system, mesh, latest.cells, d, faces));
    });
    for (const int d : mesh.domain.directions) {
      if (heating.function)
        rate = std::max(rate, sound_rate(system, mesh, latest.cells, d, mesh.domain.block));
    }
    return setup.ranks.max(rate);
  }

  // Each strip goes through all three passes while it is in the cache.
  double sum_rates(const GridState<AnySystem>& now, const Stage& stage, bool first) {
    const CellArray<AnySystem>& cells = now.cells;
    const double rate =
        max_over_strips(mesh.domain.all_faces(corrected), [&](const Box& strip, auto) {
          const double fastest =
              add_fluxes<Flux>(system, setup.recon, mesh, now, stage, strip, sums);
          add_sources(system, mesh, cells, stage, strip, sums.source);
          if (first) find_cold_cells(system, mesh, cells, setup.cold_threshold, strip, log_.events);
          if (!corrected) sample_field(strip);
          return fastest;
        });
    if constexpr (corrected) {
      for_each_strip(mesh.domain.all_faces(), [&](const Box& strip) {
        add_corrected_fluxes(mesh, cells, stage, strip, sums);
        sample_field(strip);
      });
    }
    return std::max(rate, mesh.geometry.fall_rate);
  }

  void sample_field([[maybe_unused]] const Box& strip) {
    if constexpr (AnySystem::magnetised) induction_.samples.take(mesh.domain, sums, strip);
  }

  // Updates all cells, with as many rounds of the fallback as it takes: a neighbour may be troubled
  // in its turn, but each cell only once. Returns false, on all ranks, if a cell is lost.
  bool update_all(const Transport<AnySystem, AnyMesh>& transport, const Amendments& amend) {
    const StageStep& step = transport.step;
    const Mend<AnySystem, AnyMesh> mend{system, mesh, start.cells, sums.source, step.dt, log_};
    const Solve<AnySystem> solve{system, log_};
    const Raise<AnySystem, AnyMesh> raise{
        system, mesh, floors, setup.lorentz_ceiling, setup.field_ceilings, step.last, log_};
    const Store<AnySystem> store{system, latest, transfers_after(step.number)};
    const Fallback<typename FluxTraits<Flux>::FirstOrder, AnySystem, AnyMesh> fallback{
        system, mesh, start, step.stage.time, sums, log_};
    for (bool again = false;; again = true) {
      if (amend.fluxes) amend.fluxes(again);
      if constexpr (AnySystem::magnetised) {
        boundaries_.conductors.close(start, sums);
        induction_.advance(mesh, sums, step.dt, step.stage.time, again, start, latest,
                           boundaries_.ghosts, log_, amend.field);
      }
      const double here = max_over_strips(mesh.domain.block, [&](const Box& strip, auto) {
        return static_cast<double>(
            update_cells(transport, mend, solve, raise, store, strip, again));
      });
      const auto worst = static_cast<Trouble>(setup.ranks.max(here));
      fell_back_ = again;
      if (worst != Trouble::unphysical) return worst == Trouble::none;
      boundaries_.ghosts.halo.share(mesh.domain, log_.troubled, at_centres, 1);
      for_each_strip(mesh.domain.all_faces(), fallback);
    }
  }

  // Enters a stage in the ledger, after its cells have asked for any loans. Returns whether one
  // has.
  bool close_accounts(const StageStep& step) {
    const bool lends = step.last && (fell_back_ || !AnyMesh::flat || AnySystem::magnetised);
    const double asked = max_over_strips(mesh.domain.block, [&](const Box& strip, std::int64_t n) {
      const bool found = lends && ask_for_loans(system, mesh, start.cells, strip, log_);
      if constexpr (AnySystem::magnetised) {
        if (lends) carry_debts(mesh, strip, log_, latest);
      }
      count_events(log_.events, step, strip, ledgers[n]);
      if (!step.last) return 0.0;
      enter_repairs(mesh, log_, strip, ledgers[n]);
      enter_supply(system, mesh, heating.sums, log_, step.dt, strip, ledgers[n]);
      enter_inflow(mesh, sums, step.dt, strip, ledgers[n]);
      return found ? 1.0 : 0.0;
    });
    return lends && setup.ranks.max(asked) > 0;
  }

  void settle_loans() {
    boundaries_.ghosts.halo.share(mesh.domain, log_.loans.borrows, at_centres, 1);
    boundaries_.ghosts.halo.share(mesh.domain, log_.loans.amounts, at_centres, 1);
    for_each_strip(mesh.domain.block,
                   [&](const Box& strip) { pay_loans(system, mesh, log_.loans, strip, latest); });
  }

  TransferArray<AnySystem>* transfers_after(int stage) {
    return stage >= 0 && stage < stages - 1 ? &transfers_[stage] : nullptr;
  }

  void allocate() {
    const Domain& domain = mesh.domain;
    mesh.geometry = {setup.metric, domain, corrected};
    if (AnySystem::reads_radius) mesh.radii = radii_of(setup.metric, domain);
    latest = GridState<AnySystem>(domain);
    sums = {domain, corrected, has_sources<AnySystem, AnyMesh>};
    for (TransferArray<AnySystem>& array : transfers_)
      array = TransferArray<AnySystem>(domain.block);
    log_ = StageLog(domain, !AnySystem::moves);
    if constexpr (AnySystem::magnetised) induction_ = Induction(domain);
    if constexpr (AnySystem::has_dynamo) induction_.dynamo = {setup.metric, domain, setup.dynamo};
    boundaries_ = {setup.metric, mesh, setup.lorentz_ceiling};
    boundaries_.ghosts.halo.reserve(domain, CellArray<AnySystem>::size);
  }

  std::array<TransferArray<AnySystem>, stages - 1> transfers_;  // X after each stage but the last
  StageLog log_;
  bool fell_back_ = false;  // in the latest stage, on any rank
  Boundaries boundaries_;
  Induction induction_;
};

}  // namespace m1rad::detail

// A run that lasts: checkpoints, restart, a clean stop on a signal or before a wall-time limit,
// snapshots, time averages and a progress line. See docs/clusters.md.
#pragma once

#include "m1rad/io/folder.hpp"
#include "m1rad/io/recorder.hpp"
#include "m1rad/io/signals.hpp"
#include "m1rad/io/takeover.hpp"
#include "m1rad/io/text/progress.hpp"

namespace m1rad {

//   Run run(solver, plan);
//   while (run.step()) { ...whatever follows a step... }
// All calls but the accessors are collective. While a Run lives it handles SIGTERM, SIGINT and
// SIGUSR1.
class Run {
 public:
  // Claims the output folder and restarts if the plan says so, or throws InputError. `user` is the
  // function of a Boundary::user, if the grid has one.
  template <class AnySolver, class... UserBoundary>
  Run(AnySolver& solver, const RunPlan& plan, const UserBoundary&... user)
      : Run(plan, detail::view_of(solver),
            [&solver, user...](double t) { solver.step(t, user...); }) {}

  Run(RunPlan plan, detail::SolverView solver, std::function<void(double)> step)
      : plan_(checked(std::move(plan))),
        solver_(std::move(solver)),
        step_(std::move(step)),
        claim_(plan_.output, solver_.ranks),
        recorder_(plan_, solver_) {
    const detail::Header start = plan_.restart.empty() ? header_with_checksum() : restart();
    first_time_ = solver_.time();
    first_step_ = solver_.steps();
    first_cycles_ = zone_cycles();
    detail::require(first_time_ <= plan_.t_end, "the run is to end at t = {}, but starts at t = {}",
                    plan_.t_end, first_time_);
    take_over_folder(start);
  }

  // Takes one step, which ends at `t_limit` if it would pass it, and returns true. Or ends the run:
  // writes final.h5, and returns false. A checkpoint is written before the next step, not after the
  // last, so that it is never ahead of what the caller writes between steps.
  bool step(double t_limit = std::numeric_limits<double>::max()) {
    if (stop_ != Stop::not_yet) return false;
    if (plan_.snapshot_every > 0 && recorder_.snapshots == 0)
      recorder_.write_next_snapshot(plan_, solver_, header());
    stop_ = reason_to_stop();
    if (stop_ != Stop::not_yet) return end(), false;
    const std::int64_t steps = solver_.steps();
    if (plan_.checkpoint_every > 0 && steps % plan_.checkpoint_every == 0 && steps > first_step_) {
      save_checkpoint(header());
    }
    const double due = detail::snapshot_after(plan_, solver_.time());
    take_step(std::min({t_limit, plan_.t_end, due}));
    recorder_.sample(plan_, solver_);
    if (solver_.time() >= due) recorder_.write_next_snapshot(plan_, solver_, header());
    if (plan_.show_progress && solver_.ranks.rank() == 0) {
      progress_.show(solver_.steps(), solver_.time(), zone_cycles_per_second(), fraction_done());
    }
    return true;
  }

  // A snapshot with the plan's quantities, and with the averages that a restart from it needs.
  void write_snapshot(const std::filesystem::path& path) const {
    recorder_.write_snapshot(plan_, solver_, path, header());
  }

  [[nodiscard]] Stop stop() const { return stop_; }
  [[nodiscard]] const TimeAverages& averages() const { return recorder_.averages; }

  // Whether it goes on with the run that wrote to the folder before. If not, the files that you
  // wrote there are another run's.
  [[nodiscard]] bool continues_output() const { return continues_output_; }

  // The number of the next numbered snapshot.
  [[nodiscard]] std::int64_t snapshots() const { return recorder_.snapshots; }

  // The steps of all cells, over the wall time spent in them.
  [[nodiscard]] double zone_cycles_per_second() const {
    return solver_.steps() > first_step_ ? (zone_cycles() - first_cycles_) / stepping_ : 0;
  }

 private:
  static RunPlan checked(RunPlan plan) {
    detail::require(plan.t_end >= 0, "t_end is {}; it must not be negative", plan.t_end);
    detail::require(plan.wall_time > 0, "wall_time is {}; it must be positive", plan.wall_time);
    detail::require(plan.last_step >= 0 && plan.checkpoint_every >= 0,
                    "last_step and checkpoint_every must not be negative");
    detail::require(plan.snapshot_every >= 0 && std::isfinite(plan.snapshot_every),
                    "snapshot_every is {}; it must be a time, or 0", plan.snapshot_every);
    detail::require(!std::isnan(plan.average_from) && plan.average_every > 0,
                    "average_from must be a time, and average_every at least 1");
    detail::require(plan.averaged_share >= 0 && plan.averaged_share <= 1,
                    "averaged_share is {}; it must be from 0 to 1", plan.averaged_share);
    return plan;
  }

  [[nodiscard]] double zone_cycles() const {
    if (solver_.zone_cycles) return solver_.zone_cycles();
    return static_cast<double>(solver_.steps()) * static_cast<double>(solver_.grid.box().size());
  }

  [[nodiscard]] std::filesystem::path checkpoint() const {
    return plan_.output / detail::checkpoint_file;
  }
  [[nodiscard]] detail::Header header() const { return header_of(solver_, plan_.metadata); }

  [[nodiscard]] detail::Header header_with_checksum() const {
    detail::Header described = header();
    described.checksum =
        detail::checksums_of({restart_array(solver_)}, solver_.ranks).at(detail::restart_path);
    return described;
  }

  // Returns the file's header.
  detail::Header restart() {
    detail::Header saved;
    detail::restart(solver_, plan_.restart, plan_.metadata, plan_.allow_changes,
                    plan_.regrid ? std::optional(plan_.perturbation) : std::nullopt,
                    [&](const detail::SavedState& file) {
                      recorder_.resume(plan_, solver_, file);
                      saved = file.header;
                    });
    return saved;
  }

  void take_over_folder(const detail::Header& start) {
    const detail::Header ours = header();
    detail::on_first_rank<InputError>(solver_.ranks, [&] {
      const detail::Takeover takeover(plan_, ours, start, recorder_.snapshots);
      takeover.carry_out();
      continues_output_ = takeover.continues();
      has_checkpoint_ = takeover.has_checkpoint();
    });
    for (bool* fact : {&continues_output_, &has_checkpoint_})
      *fact = solver_.ranks.max(*fact ? 1 : 0) > 0;
  }

  // The wall time must still allow a step, a checkpoint and the larger final snapshot.
  [[nodiscard]] Stop reason_to_stop() const {
    if (solver_.time() >= plan_.t_end) return Stop::t_end;
    if (solver_.steps() >= plan_.last_step) return Stop::last_step;
    const bool late = clock_.seconds() + 2 * last_step_ + 4 * last_save_ >= plan_.wall_time;
    const double urgency = solver_.ranks.max(detail::StopSignals::received() ? 2 : (late ? 1 : 0));
    return urgency == 0 ? Stop::not_yet : (urgency == 1 ? Stop::wall_time : Stop::signal);
  }

  [[nodiscard]] double fraction_done() const {
    return std::max((solver_.time() - first_time_) / (plan_.t_end - first_time_),
                    static_cast<double>(solver_.steps() - first_step_) /
                        static_cast<double>(plan_.last_step - first_step_));
  }

  void take_step(double t_limit) {
    const detail::Stopwatch watch;
    try {
      step_(t_limit);
    } catch (const RunError& error) {
      fail(error.what());
    } catch (const InputError& error) {  // of a boundary's function
      if (solver_.steps() == first_step_) throw;
      fail(fmt::format("step {} failed: {}", solver_.steps() + 1, error.what()));
    }
    // A checkpoint has only the ledger's sum. Going on from that after each step, as a restart
    // does, makes its rounding the same wherever the run is broken.
    if (solver_.resume) solver_.resume(solver_.time(), solver_.steps(), solver_.ledger());
    last_step_ = watch.seconds();
    stepping_ += last_step_;
  }

  // A step that fails leaves the solver as it was, and that state is saved. Its fluxes are lost.
  [[noreturn]] void fail(const std::string& cause) {
    const std::filesystem::path path = plan_.output / detail::failure_file;
    std::string saved = fmt::format("A restart from {} repeats the step.", path.string());
    detail::SolverView before = solver_;
    before.flows = detail::SolverView{}.flows;
    try {
      recorder_.write_snapshot(plan_, before, path, header());
    } catch (const OutputError& error) {
      saved = error.what();
    }
    throw RunError(fmt::format("{}\n{}", cause, saved));
  }

  void save_checkpoint(const detail::Header& described) {
    const detail::Stopwatch watch;
    recorder_.write_checkpoint(solver_, checkpoint(), described);
    last_save_ = watch.seconds();
  }

  void end() {
    progress_.clear();
    detail::Header described = header();
    const bool finished = stop_ == Stop::t_end || stop_ == Stop::last_step;
    if (finished) described.finished = detail::limits_of(plan_);
    if (!finished || has_checkpoint_ || plan_.checkpoint_every > 0) save_checkpoint(described);
    recorder_.write_snapshot(plan_, solver_, plan_.output / detail::final_file, described);
    warn_of_repairs();
  }

  // A luminosity is uncertain by the energy that floors and fix-ups add.
  void warn_of_repairs() const {
    constexpr double trusted_share = 0.1;
    const Ledger ledger = solver_.ledger();
    const bool large = ledger.repaired_energy() > trusted_share * ledger.radiated;
    if (!large || ledger.radiated == 0 || solver_.ranks.rank() != 0) return;
    fmt::print(
        stderr,
        "warning: repairs have made or lost {:.2g} times the energy that has left the grid as "
        "radiation. Do not trust a luminosity before a longer run or a finer grid confirms it.\n",
        ledger.repaired_energy() / ledger.radiated);
  }

  detail::Stopwatch clock_;
  detail::StopSignals signals_;
  RunPlan plan_;
  detail::SolverView solver_;
  std::function<void(double)> step_;
  detail::FolderClaim claim_;
  detail::Recorder recorder_;
  detail::Progress progress_;
  Stop stop_ = Stop::not_yet;
  bool continues_output_ = false, has_checkpoint_ = false;
  std::int64_t first_step_ = 0;
  double first_time_ = 0, first_cycles_ = 0;
  double stepping_ = 0, last_step_ = 0, last_save_ = 0;  // seconds
};

}  // namespace m1rad

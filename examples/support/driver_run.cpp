// The run of a Solver, with the example's work between steps.
#include <cmath>

#include "m1rad/io/run.hpp"
#include "support/driver.hpp"

namespace example {

using m1rad::detail::SolverView;

void Driver::at(const std::vector<double>& times, const std::function<void()>& work) {
  const auto next_after = [times](double t) {
    double next = std::numeric_limits<double>::max();
    for (const double time : times) next = time > t ? std::min(next, time) : next;
    return next;
  };
  hooks_.push_back({next_after, work});
}

void Driver::every(double interval, const std::function<void()>& work) {
  m1rad::detail::require(interval > 0, "an interval of output is {}; it must be positive",
                         interval);
  const auto next_after = [interval](double t) {
    return m1rad::detail::next_multiple(interval, t);
  };
  hooks_.push_back({next_after, work});
}

void Driver::after_each_step(const std::function<void()>& work) {
  hooks_.push_back({nullptr, work});
}

void Driver::run_view(const SolverView& solver, const std::function<void(double)>& step) {
  plan_.t_end = t_end();
  plan_.last_step = last_step_;
  plan_.checkpoint_every = checkpoint_every_;
  plan_.wall_time = std::max(plan_.wall_time - clock_.seconds(), 1e-9);
  plan_.restart = restart_;
  plan_.average_every = defaults.average_every;
  plan_.averaged_share = defaults.averaged_share;
  plan_.metadata.parameters = parameters();
  run_.reset(), claim_.reset();
  run_ = std::make_shared<m1rad::Run>(plan_, solver, step);
  m1rad::Run& run = *run_;
  running_ = &solver;
  take_over_files(run.continues_output(), solver.time());
  if (!restart_.empty()) resume_histories(solver.time());
  catch_up(solver.time());
  for (;;) {
    const double before = solver.time();
    double limit = std::numeric_limits<double>::max();
    for (const Hook& hook : hooks_) {
      if (hook.next_after) limit = std::min(limit, hook.next_after(before));
    }
    if (checkpoint_every_ > 0 && solver.steps() % checkpoint_every_ == 0) flush_histories();
    try {
      if (!run.step(limit)) break;
    } catch (const m1rad::RunError&) {
      summarise_failure(solver, run.zone_cycles_per_second());
      throw;
    }
    for (const Hook& hook : hooks_) {
      if (!hook.next_after || hook.next_after(before) <= solver.time()) hook.work();
    }
  }
  flush_histories();
  running_ = nullptr;
  hooks_.clear();
  list_snapshots(run.snapshots());

  take_account(solver, run.zone_cycles_per_second(), run.stop());
  if (m1rad::detail::evolved_axes(solver.grid).size() == 1) write_profile(solver);
}

// Does the work for the time at which a run starts. A numbered snapshot is written before the work
// for its time, and a kill may have come between them.
void Driver::catch_up(double time) {
  catching_up_ = !restart_.empty();
  for (const Hook& hook : hooks_) {
    if (hook.next_after && hook.next_after(std::nextafter(time, -1.0)) == time) hook.work();
  }
  catching_up_ = false;
}

const m1rad::TimeAverages& Driver::averages() const {
  static const m1rad::TimeAverages none;
  return run_ ? run_->averages() : none;
}

// An earlier run's summary must not pass for this one's.
void Driver::summarise_failure(const SolverView& solver, double zone_cycles_per_second) {
  take_account(solver, zone_cycles_per_second, m1rad::Stop::not_yet);
  try {
    write_file("summary.json", summary());
  } catch (const m1rad::OutputError& error) {
    if (ranks_.rank() == 0) fmt::print(stderr, "error: {}\n", error.what());
  }
}

void Driver::take_account(const SolverView& solver, double zone_cycles_per_second,
                          m1rad::Stop stop) {
  report(solver.time(), solver.steps(), solver.grid.box().size(), zone_cycles_per_second);
  stop_ = stop;
  ledger_ = solver.ledger();
}

void Driver::snapshot(const std::string& name) {
  if (running_ == nullptr) throw std::logic_error("Driver::snapshot is called outside a run");
  const bool listed = ranks_.max(std::ranges::count(snapshots_, name) > 0 ? 1 : 0) > 0;
  if (listed && catching_up_) return;
  list_file(name + ".h5");
  run_->write_snapshot(plan_.output / (name + ".h5"));
  if (!listed) snapshots_.push_back(name);
}

// After a restart into another folder, the earlier ones are not there.
void Driver::list_snapshots(std::int64_t count) {
  for (std::int64_t n = 0; n < count; ++n) {
    const std::string name = m1rad::detail::snapshot_name(n);
    if (std::filesystem::exists(plan_.output / (name + ".h5"))) snapshots_.push_back(name);
  }
}

// x is the one axis that has cells, and y and z are the next two.
void Driver::write_profile(const SolverView& solver) {
  const int d = m1rad::detail::evolved_axes(solver.grid).front();
  profile_ = {{"x", {}}, {"rho", {}}, {"p", {}}, {"ux", {}}, {"Ehat", {}}, {"Fhat", {}}};
  if (!solver.radiative()) profile_.resize(4);
  const std::size_t plain = profile_.size();
  if (solver.magnetised)
    profile_.insert(profile_.end(), {{"uy", {}}, {"uz", {}}, {"Bx", {}}, {"By", {}}, {"Bz", {}}});
  solver.block.for_each([&](const m1rad::Index& cell) {
    const m1rad::State s = solver.state(cell);
    const double x = solver.physical(solver.grid.centre(cell))[d];
    const int a = (d + 1) % 3, b = (d + 2) % 3;
    std::vector<double> row{x, s.rho, s.p, s.u[d], s.Ehat, s.Fhat[d]};
    row.resize(plain);
    row.insert(row.end(), {s.u[a], s.u[b], s.B[d], s.B[a], s.B[b]});
    for (std::size_t c = 0; c < profile_.size(); ++c) profile_[c].second.push_back(row[c]);
  });
  table_in_parts("profile", profile_);
}

}  // namespace example

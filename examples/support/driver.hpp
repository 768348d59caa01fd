// What all examples share: the command line, the run with its output, and the verdict.
// docs/running.md describes it for users; hydro_shock_tube.cpp is the smallest use.
#pragma once

#include <memory>
#include <set>
#include <variant>

#include "m1rad/io/run_plan.hpp"
#include "m1rad/io/text/progress.hpp"
#include "support/options.hpp"
#include "support/solvers.hpp"

namespace m1rad {
class Run;
namespace detail {
class FolderClaim;
}  // namespace detail
}  // namespace m1rad

namespace example {

// What the grid's options default to: the paper's values.
struct GridDefaults {
  std::vector<int> cells;  // along x1, x2, x3; --cells sets those above 1
  double t_end = 0;
  double cfl = 0.5;
  bool may_be_3d = false;  // --cells may set all three
  bool on_solver = true;   // it has the options of checkpoints and restart
  double snapshot_every = 0;
  double averaged_share = 0;  // of the time, at the end of the run
  int average_every = 1;      // steps
};

using Row = std::vector<std::pair<std::string, double>>;
using Columns = std::vector<std::pair<std::string, std::vector<double>>>;

inline void append_row(Columns& columns, std::initializer_list<double> row) {
  for (std::size_t c = 0; c < columns.size(); ++c) columns[c].second.push_back(std::data(row)[c]);
}

// Under MPI every rank makes the same calls, with the same values.
class Driver : public Options {
 public:
  Driver(int argc, char** argv, std::string example);

  // The command line. Declare the example's own options first.
  void parse(const std::string& description);  // for an example without a grid
  void parse(const std::string& description, const GridDefaults& grid);
  GridDefaults defaults;  // may still be changed after parse, to suit a --case or --model

  [[nodiscard]] m1rad::Index cells() const;
  [[nodiscard]] double t_end() const;
  [[nodiscard]] double cfl() const;
  [[nodiscard]] long last_step() const { return last_step_; }
  [[nodiscard]] const m1rad::Ranks& ranks() const { return ranks_; }

  // Work between the steps of the next `run`. Steps are shortened to land on the times; work for
  // the first time is done before the first step. What must outlast a restart goes into a history.
  void at(const std::vector<double>& times, const std::function<void()>& work);
  void every(double interval, const std::function<void()>& work);
  void after_each_step(const std::function<void()>& work);

  // Restarts if asked, runs to the end, and writes final.h5 and, in 1D, profile.csv. `boundary` is
  // the function of a Boundary::user, if the grid has one.
  template <class Solver, class... UserBoundary>
  void run(Solver& solver, const UserBoundary&... boundary) {
    run_view(m1rad::detail::view_of(solver), [&](double t) { solver.step(t, boundary...); });
  }

  // The same for any code that fills in a view. `step(t_limit)` takes one step.
  void run_view(const m1rad::detail::SolverView& solver, const std::function<void(double)>& step);

  // After a run in 1D: this rank's rows of profile.csv.
  [[nodiscard]] const Columns& profile() const { return profile_; }

  // After a run: its speed, and its time averages.
  [[nodiscard]] double zone_cycles_per_second() const { return rate_; }
  [[nodiscard]] const m1rad::TimeAverages& averages() const;

  // Instead of `run`, for an example that takes its own steps.
  void report(double time, long steps, long cell_count, double zone_cycles_per_second);
  void count_repairs(const std::string& kind, long count) { ledger_.repairs[kind] += count; }

  // Output, into the folder of --output.
  [[nodiscard]] const std::filesystem::path& output() const { return plan_.output; }
  void set_units(const m1rad::Units& units) { plan_.metadata.units = units; }
  void add_field(const m1rad::CellQuantity& field) { plan_.quantities.push_back(field); }
  void set_observations(const decltype(m1rad::RunPlan::observations)& f) { plan_.observations = f; }
  void snapshot(const std::string& name);                       // NAME.h5, during `run`
  void record(const std::string& name, const Row& row);         // a row of NAME.csv, during `run`
  void table(const std::string& name, const Columns& columns);  // NAME.csv
  void table_in_parts(const std::string& name, const Columns& columns);  // each rank has some rows
  void write_file(const std::string& file, const std::string& text);

  // A column of what has been recorded, before a restart too. It is empty if there is none.
  [[nodiscard]] std::vector<double> recorded(const std::string& name,
                                             const std::string& column) const;

  // Whether the run reached the default end time, on the default grid or a finer one.
  [[nodiscard]] bool is_full_size() const;

  // Entries of summary.json. An error above its tolerance, or NaN, makes the exit status 1: with
  // `check` if the run is full size, and with `check_if` if the reference `applies`.
  void check(const std::string& name, double error, double tolerance);
  void check_if(bool applies, const std::string& name, double error, double tolerance);
  void measure(const std::string& name, double error) { check_if(false, name, error, 0); }
  void result(const std::string& name, double value) { results_.emplace_back(name, value); }

  // Writes summary.json, prints the outcome, and returns the exit status.
  [[nodiscard]] int finish();

 private:
  struct Hook {
    std::function<double(double)> next_after;  // the first time after t; empty for every step
    std::function<void()> work;
  };
  struct Error {
    std::string name;
    double value, tolerance;
    bool applies;

    [[nodiscard]] bool is_off() const { return applies && !(value <= tolerance); }
  };

  void add_grid_options();
  void add_solver_options();
  void start(const std::string& description, std::size_t own_options);
  [[nodiscard]] std::map<std::string, std::string> parameters() const;
  void take_account(const m1rad::detail::SolverView& solver, double zone_cycles_per_second,
                    m1rad::Stop stop);
  void summarise_failure(const m1rad::detail::SolverView& solver, double zone_cycles_per_second);
  void list_snapshots(std::int64_t count);
  void write_profile(const m1rad::detail::SolverView& solver);
  void catch_up(double time);
  void take_over_files(bool continues, double time);
  void list_file(const std::string& file);
  void write_list(const char* file, const std::set<std::string>& names) const;
  void start_history(const std::string& name, const std::string& text);
  void resume_histories(double time);
  void flush_histories() const;
  [[nodiscard]] std::string summary() const;
  void print_outcome() const;

  std::string example_, output_, restart_;
  m1rad::detail::Stopwatch clock_;
  m1rad::Ranks ranks_;
  std::size_t own_options_ = 0;
  bool has_grid_ = false;
  std::vector<int> cells_;
  double t_end_ = 0, cfl_ = 0;
  long last_step_ = std::numeric_limits<long>::max(), checkpoint_every_ = 0;
  m1rad::RunPlan plan_;

  std::vector<Hook> hooks_;
  const m1rad::detail::SolverView* running_ = nullptr;
  std::shared_ptr<m1rad::Run> run_;  // it holds the folder until the summary is written
  std::shared_ptr<m1rad::detail::FolderClaim> claim_;  // or this does, in an example without one
  bool catching_up_ = false;  // with work that may have been done before the restart
  std::map<std::string, std::string> histories_;  // the text of each, by its name
  std::set<std::string> files_;                   // the run's other tables and named snapshots

  double time_ = 0, rate_ = 0;
  long steps_ = 0, cell_count_ = 0;
  m1rad::Stop stop_ = m1rad::Stop::not_yet;
  m1rad::Ledger ledger_;
  std::vector<Error> errors_;
  Row results_;
  Columns profile_;
  std::vector<std::string> tables_, snapshots_;
};

// An example's main: runs `problem`, which returns driver.finish(), and turns what it throws into
// a message and an exit status.
int main(int argc, char** argv, const char* example, int (*problem)(Driver&));

}  // namespace example

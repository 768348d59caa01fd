// What becomes of the files in a folder when a run starts there. docs/clusters.md has the rules.
#pragma once

#include "m1rad/io/saved_files.hpp"

namespace m1rad::detail {

// What a finished run's files have as `finished`.
inline std::string limits_of(const RunPlan& plan) {
  return fmt::format("t_end = {}, last_step = {}", plan.t_end, plan.last_step);
}

// It is made and used on one rank.
class Takeover {
 public:
  // `ours` describes the run, and `start` the state from which it goes on, with its checksum. Its
  // next snapshot has the number `next`.
  Takeover(const RunPlan& plan, const Header& ours, const Header& start, std::int64_t next)
      : plan_(plan), ours_(ours), next_(next), files_(saved_files(plan.output)) {
    continues_ = (!plan.restart.empty() || start.steps > 0) && is_of_their_run(files_, start, next);
    for (const SavedFile& file : files_) {
      contradicted_ = contradicted_ || !can_share_a_run(file, start, next);
      if (file.path.filename() != checkpoint_file) continue;
      has_checkpoint_ = true;
      resumes_ = continues_ && file.fault.empty() && file.header.steps == start.steps;
    }
  }

  [[nodiscard]] bool continues() const { return continues_; }
  [[nodiscard]] bool has_checkpoint() const { return has_checkpoint_; }

  // Leaves only the files of this run's past, and those that it is going to write again. If that
  // loses more than the plan allows, it throws InputError and removes nothing.
  void carry_out() const {
    std::vector<std::filesystem::path> superseded;
    const SavedFile* furthest = nullptr;
    for (const SavedFile& file : files_) {
      if (is_past(file)) continue;
      if (!plan_.overwrite && !may_replace(file)) refuse(file);
      if (plan_.overwrite || !is_repeated(file)) {
        superseded.push_back(file.path);
      } else if (furthest == nullptr || file.header.time > furthest->header.time) {
        furthest = &file;
      }
    }
    remove_output(superseded);
    if (furthest == nullptr) return;
    fmt::print(
        stderr,
        "note: this run repeats the one in {} from t = {:g} to {:g}, and replaces its files\n",
        plan_.output.string(), ours_.time, furthest->header.time);
  }

 private:
  [[nodiscard]] bool is_past(const SavedFile& file) const {
    if (!continues_) return false;
    if (file.number >= 0) return file.number < next_;
    return file.fault.empty() && file.header.steps <= ours_.steps;
  }

  [[nodiscard]] bool reaches(const Header& saved) const {
    return saved.time <= plan_.t_end && saved.steps <= plan_.last_step;
  }

  // Whether it is what this run would write, if it went so far. A resumed run may do that later.
  [[nodiscard]] bool is_repeated(const SavedFile& file) const {
    return file.fault.empty() && file.path.filename() != failure_file && !contradicted_ &&
           is_same_run(file.header, ours_) && (resumes_ || reaches(file.header));
  }

  // Whether this run has a snapshot of that number at that time.
  [[nodiscard]] bool is_on_schedule(const SavedFile& file) const {
    if (plan_.snapshot_every == 0 || file.number < next_) return false;
    const double first = next_ == 0 ? ours_.time : snapshot_after(plan_, ours_.time);
    const double due = first + static_cast<double>(file.number - next_) * plan_.snapshot_every;
    return std::abs(file.header.time - due) <= 2 * interval_slack * plan_.snapshot_every;
  }

  [[nodiscard]] bool may_replace(const SavedFile& file) const {
    const Header& saved = file.header;
    const bool same = file.fault.empty() && is_same_run(saved, ours_);
    if (file.number >= 0) {
      return file.fault.empty() && is_same_problem(saved, ours_) && is_on_schedule(file) &&
             (resumes_ || (same && reaches(saved)));
    }
    if (file.path.filename() == checkpoint_file)
      return plan_.restart.empty() && same && saved.finished == limits_of(plan_);
    const bool goes_back = continues_ && !plan_.restart.empty() && file.fault.empty();
    return file.path.filename() == failure_file || !goes_back || (same && reaches(saved));
  }

  [[noreturn]] void refuse(const SavedFile& file) const {
    const bool checkpoint = file.path.filename() == checkpoint_file;
    const char* kind = checkpoint ? "checkpoint" : "snapshot";
    const std::string state =
        fmt::format("it is at step {}, t = {}", file.header.steps, file.header.time);
    const bool later = continues_ && file.fault.empty();
    throw InputError(
        fmt::format("{} is {} {} ({}), which this run from t = {} would destroy. Use the option "
                    "{}'output' for another folder, or 'overwrite'",
                    file.path.string(), later ? "a later" : "another run's", kind,
                    file.fault.empty() ? state : file.fault, ours_.time,
                    checkpoint && file.fault.empty() ? "'restart' to go on from it, " : ""));
  }

  const RunPlan& plan_;
  const Header& ours_;
  std::int64_t next_;
  std::vector<SavedFile> files_;
  bool continues_ = false;     // the run that wrote the files
  bool resumes_ = false;       // from the folder's checkpoint
  bool contradicted_ = false;  // a file cannot be of the run that goes on from the start
  bool has_checkpoint_ = false;
};

}  // namespace m1rad::detail

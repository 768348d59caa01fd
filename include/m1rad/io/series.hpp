// The numbered snapshots in a run's folder.
#pragma once

#include <cstdlib>

#include "m1rad/io/atomic_file.hpp"
#include "m1rad/io/hdf5/misfit.hpp"
#include "m1rad/io/hdf5/saved_state.hpp"
#include "m1rad/io/run_plan.hpp"

namespace m1rad::detail {

// A time so near a multiple of the interval counts as that multiple: 3 times 0.1 is not 0.3.
inline constexpr double interval_slack = 1e-9;

// The time of the first snapshot after the time t.
inline double snapshot_after(const RunPlan& plan, double t) {
  if (plan.snapshot_every == 0) return std::numeric_limits<double>::infinity();
  const double slack = interval_slack * plan.snapshot_every;
  const double due = next_multiple(plan.snapshot_every, t + slack);
  return t < plan.t_end && std::abs(due - plan.t_end) < slack ? plan.t_end : due;
}

inline std::filesystem::path snapshot_path(const RunPlan& plan, std::int64_t number) {
  return plan.output / (snapshot_name(number) + ".h5");
}

// One more than the highest number in the folder. It is collective.
inline std::int64_t end_of_series(const RunPlan& plan, const Ranks& ranks) {
  long long end = 0;
  on_first_rank<InputError>(ranks, [&] {
    for (const auto& entry : std::filesystem::directory_iterator(plan.output)) {
      const std::string name = entry.path().stem().string();
      const long long number = std::strtoll(name.c_str() + (name.rfind('_') + 1), nullptr, 10);
      if (entry.path() == snapshot_path(plan, number)) end = std::max(end, number + 1);
    }
  });
  return static_cast<std::int64_t>(ranks.max(static_cast<double>(end)));
}

// The snapshots from the `next` number on must be those that this run would write, or are removed
// if the plan allows it. It is collective, and throws InputError.
inline void claim_series(const RunPlan& plan, const Header& ours, std::int64_t next,
                         const Ranks& ranks) {
  const std::int64_t end = plan.snapshot_every > 0 ? end_of_series(plan, ranks) : 0;
  double due = ours.time;
  for (std::int64_t n = next; n < end; ++n) {
    if (n > 0) due = snapshot_after(plan, due);
    std::filesystem::path path = snapshot_path(plan, n);
    if (plan.overwrite) {
      on_first_rank<InputError>(ranks, [&] {
        std::filesystem::remove(path), std::filesystem::remove(path.replace_extension(".xdmf"));
      });
    } else if (ranks.max(std::filesystem::exists(path) ? 1 : 0) > 0) {
      const auto check = [&](const Header& saved) {
        require(is_same_problem(saved, ours) &&
                    std::abs(saved.time - due) <= interval_slack * plan.snapshot_every,
                "it is at t = {}", saved.time);
      };
      require_own(path, ranks, "snapshot", "'output' for another folder, or 'overwrite'", check);
    }
  }
}

}  // namespace m1rad::detail

// The numbered snapshots in a run's folder.
#pragma once

#include <cstdlib>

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

// The number of a numbered snapshot, or -1 for any other file.
inline std::int64_t snapshot_number(const std::filesystem::path& path) {
  const std::string name = path.stem().string();
  const std::int64_t number = std::strtoll(name.c_str() + (name.rfind('_') + 1), nullptr, 10);
  return path.filename() == snapshot_name(number) + ".h5" ? number : -1;
}

}  // namespace m1rad::detail

// When a run ends, and where and how often it saves its state.
#pragma once

#include <filesystem>
#include <limits>

#include "m1rad/diagnostics/observation.hpp"
#include "m1rad/diagnostics/time_averages.hpp"
#include "m1rad/io/solver_view.hpp"

namespace m1rad {

// A field of the user's own. `values` is called on all ranks.
struct CellQuantity {
  std::string name;
  std::function<CellValues()> values;
};

struct RunPlan {
  std::filesystem::path output = "output";  // the folder for checkpoint.h5 and final.h5
  double t_end = 0;
  std::int64_t last_step = std::numeric_limits<std::int64_t>::max();
  std::int64_t checkpoint_every = 0;  // steps; with 0, only a run that is stopped early writes one
  double wall_time = std::numeric_limits<double>::max();  // seconds from the making of the Run
  std::filesystem::path restart{};                        // a checkpoint or snapshot to go on from
  bool allow_changes = false;  // restart although the metadata or a_rad differ from the file's
  bool overwrite = false;      // remove what the folder holds of another run, or of a later time
  bool show_progress = true;
  Metadata metadata{};
  double snapshot_every = 0;  // the time between numbered snapshots; 0 for none
  double average_from = std::numeric_limits<double>::max();  // the time at which averages start
  std::int64_t average_every = 1;                            // the steps between their samples
  std::vector<CellQuantity> quantities{};                    // for snapshots and averages
  double averaged_share = 0;    // without average_from or a restart file's: the last share of t_end
  bool regrid = false;          // the restart file may have other numbers of cells
  Perturbation perturbation{};  // if it has fewer dimensions
  std::function<std::vector<Observation>()> observations{};  // for snapshots; called on all ranks

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.output, s.t_end, s.last_step, s.checkpoint_every, s.wall_time, s.restart,
                    s.allow_changes, s.overwrite, s.show_progress, s.metadata);
  }
};

// Why a run has ended.
enum class Stop { not_yet, t_end, last_step, wall_time, signal };

namespace detail {

// The first multiple of an interval after the time t.
inline double next_multiple(double interval, double t) {
  const double count = std::round(t / interval);
  return (count * interval > t ? count : count + 1) * interval;
}

inline std::string snapshot_name(std::int64_t number) {
  return fmt::format("snapshot_{:05}", number);
}

}  // namespace detail
}  // namespace m1rad

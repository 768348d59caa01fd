// When a run ends, and where and how often it saves its state.
#pragma once

#include <filesystem>
#include <limits>

#include "m1rad/io/solver_view.hpp"

namespace m1rad {

struct RunPlan {
  std::filesystem::path output = "output";  // the folder for checkpoint.h5 and final.h5
  double t_end = 0;
  std::int64_t last_step = std::numeric_limits<std::int64_t>::max();
  std::int64_t checkpoint_every = 0;  // steps; with 0, only a run that is stopped early writes one
  double wall_time = std::numeric_limits<double>::max();  // seconds from the making of the Run
  std::filesystem::path restart{};                        // a checkpoint or snapshot to go on from
  bool allow_changes = false;  // restart although the metadata or a_rad differ from the file's
  bool overwrite = false;      // replace a checkpoint of another run
  bool show_progress = true;
  Metadata metadata{};
};

// Why a run has ended.
enum class Stop { not_yet, t_end, last_step, wall_time, signal };

}  // namespace m1rad

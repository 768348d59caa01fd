// The checkpoint and snapshots that runs have left in a folder, and whose they are. One rank makes
// these calls.
#pragma once

#include "m1rad/io/hdf5/misfit.hpp"
#include "m1rad/io/hdf5/saved_state.hpp"
#include "m1rad/io/series.hpp"

namespace m1rad::detail {

inline constexpr const char* checkpoint_file = "checkpoint.h5";
inline constexpr const char* final_file = "final.h5";
inline constexpr const char* failure_file = "failure.h5";

struct SavedFile {
  explicit SavedFile(std::filesystem::path file)
      : path(std::move(file)), number(snapshot_number(path)) {
    const hdf5::Quiet quiet;
    try {
      header = read_header(opened(path));
    } catch (const std::runtime_error& error) {
      fault = error.what();
    }
  }

  std::filesystem::path path;
  std::int64_t number;  // of a numbered snapshot, or -1
  Header header;
  std::string fault;  // why the header cannot be read, or ""
};

// Those that a Run writes. The numbered snapshots are last, and in order.
inline std::vector<SavedFile> saved_files(const std::filesystem::path& folder) {
  std::vector<SavedFile> files;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const std::filesystem::path name = entry.path().filename();
    if (name == checkpoint_file || name == final_file || name == failure_file ||
        snapshot_number(name) >= 0)
      files.emplace_back(entry.path());
  }
  std::ranges::sort(files, {},
                    [](const SavedFile& file) { return std::tie(file.number, file.path); });
  return files;
}

// Whether the two would take the same steps from the same state.
inline bool is_same_run(const Header& a, const Header& b) {
  return is_same_problem(a, b) && a.cfl == b.cfl;
}

// Whether one run can have written a file, and a state whose next snapshot has the number `next`.
inline bool can_share_a_run(const SavedFile& file, const Header& state, std::int64_t next) {
  const Header& saved = file.header;
  if (!file.fault.empty()) return true;
  if (saved.steps == state.steps)
    return saved.time == state.time && saved.checksum == state.checksum;
  const bool earlier = saved.steps < state.steps;
  return (earlier ? saved.time < state.time : saved.time > state.time) &&
         (file.number < 0 || earlier == (file.number < next));
}

// Whether a state is of the run that wrote these files. It is if one of them holds it, beyond the
// initial state that many runs share. Otherwise none may contradict that, and the nearest must have
// its parameters.
inline bool is_of_their_run(const std::vector<SavedFile>& files, const Header& state,
                            std::int64_t next) {
  const auto fits = [&](const SavedFile& file) { return can_share_a_run(file, state, next); };
  const auto distance = [&](const SavedFile& file) {
    return std::pair(!file.fault.empty(), std::abs(file.header.steps - state.steps));
  };
  const auto holds = [&](const SavedFile& file) {
    return file.fault.empty() && file.header.steps == state.steps && fits(file);
  };
  if (files.empty() || (state.steps > 0 && std::ranges::any_of(files, holds))) return true;
  const SavedFile& nearest = *std::ranges::min_element(files, {}, distance);
  return std::ranges::all_of(files, fits) &&
         (!nearest.fault.empty() || is_same_run(nearest.header, state));
}

// Removes files, each with any .xdmf beside it, and says so.
inline void remove_output(const std::vector<std::filesystem::path>& paths) {
  std::vector<std::string> names;
  for (std::filesystem::path path : paths) {
    if (std::filesystem::remove(path)) names.push_back(path.filename().string());
    if (path.extension() == ".h5") std::filesystem::remove(path.replace_extension(".xdmf"));
  }
  if (names.empty()) return;
  constexpr std::ptrdiff_t named = 4;
  if (std::ssize(names) > named + 2)
    names.erase(names.begin() + named + 1, names.end() - 1), names[named] = "...";
  fmt::print(stderr, "note: this run supersedes and has removed {} in {}\n", fmt::join(names, ", "),
             paths[0].parent_path().string());
}

}  // namespace m1rad::detail

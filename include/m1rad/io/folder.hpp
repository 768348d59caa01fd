// A run's output folder.
#pragma once

#include <memory>
#include <thread>

#include "m1rad/io/atomic_file.hpp"
#include "m1rad/solver/errors.hpp"

namespace m1rad::detail {

// Creates the folder, and tries to write in it. It throws InputError on all ranks.
inline void prepare_folder(const std::filesystem::path& folder, const Ranks& ranks) {
  on_first_rank<InputError>(ranks, [&] {
    const auto refuse = [&folder](const std::string& cause) {
      throw InputError(
          fmt::format("the output folder {} is not writable: {}", folder.string(), cause));
    };
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) refuse(error.message());
    try {
      const std::filesystem::path trial = folder / "trial.part";
      const PosixFile file(trial, O_WRONLY | O_CREAT);
      ::unlink(trial.c_str());
      file.write("\n");
    } catch (const OutputError& failure) {
      refuse(failure.what());
    }
  });
}

// While it lives, no other run can claim the folder, so any drafts there are stale. It locks a
// regular file, since NFS and Lustre keep a directory's lock on one node. Where there are no locks
// it warns, and claims nothing.
class FolderClaim {
 public:
  FolderClaim(const std::filesystem::path& folder, const Ranks& ranks)
      : path_(std::filesystem::current_path() / folder / ".lock") {
    prepare_folder(folder, ranks);
    on_first_rank<InputError>(ranks, [&] {
      const int cause = lock();
      if (cause == EWOULDBLOCK)
        throw InputError(fmt::format("another run is writing to {}", folder.string()));
      remove_drafts(folder);
      if (cause == 0) return;
      fmt::print(stderr,
                 "warning: cannot lock {} ({}), so nothing keeps a second run out of this folder\n",
                 path_.string(), std::generic_category().message(cause));
    });
  }
  FolderClaim(const FolderClaim&) = delete;
  FolderClaim& operator=(const FolderClaim&) = delete;
  ~FolderClaim() {
    if (file_) ::unlink(path_.c_str());
  }

 private:
  // 0, or why the file is not locked. A run that has just been killed gets three seconds to let go.
  int lock() {
    for (int tries = 0;; ++tries) {
      file_ = std::make_unique<PosixFile>(path_, O_RDWR | O_CREAT);
      const int cause = file_->try_lock();
      if (cause != EWOULDBLOCK || tries == 30) return cause;
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
  }

  std::filesystem::path path_;
  std::unique_ptr<PosixFile> file_;
};

}  // namespace m1rad::detail

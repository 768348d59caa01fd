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
      const DraftGuard guard(folder / "trial", true);
      PosixFile(draft_of(folder / "trial"), O_WRONLY | O_CREAT).write("\n");
    } catch (const OutputError& failure) {
      refuse(failure.what());
    }
  });
}

// While it lives, no other run can claim the folder. A run that has just been killed gets a few
// seconds to let go.
class FolderClaim {
 public:
  FolderClaim(const std::filesystem::path& folder, const Ranks& ranks) {
    prepare_folder(folder, ranks);
    on_first_rank<InputError>(ranks, [&] {
      lock_ = std::make_unique<PosixFile>(folder, O_RDONLY);
      for (int tries = 0; !lock_->try_lock(); ++tries) {
        if (tries == 30)
          throw InputError(fmt::format("another run is writing to {}", folder.string()));
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
      }
    });
  }

 private:
  std::unique_ptr<PosixFile> lock_;
};

}  // namespace m1rad::detail

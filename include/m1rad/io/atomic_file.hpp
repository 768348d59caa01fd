// Files that are replaced whole or not at all, whenever the process or the machine dies.
#pragma once

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <stdexcept>
#include <string_view>
#include <system_error>

#include "m1rad/solver/ranks.hpp"

namespace m1rad {

// A file could not be written. What was written earlier is whole.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

namespace detail {

// An open file whose every failure is an OutputError with the system's cause.
class PosixFile {
 public:
  PosixFile(const std::filesystem::path& path, int flags)
      : path_(path), descriptor_(::open(path.c_str(), flags | O_CLOEXEC, 0666)) {
    require(descriptor_ >= 0);
  }
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;
  ~PosixFile() { ::close(descriptor_); }

  void write(std::string_view bytes) const {
    while (!bytes.empty())
      bytes.remove_prefix(written(::write(descriptor_, bytes.data(), bytes.size())));
  }

  void write_at(std::uint64_t offset, std::string_view bytes) const {
    for (std::size_t done = 0; done < bytes.size();) {
      done += written(::pwrite(descriptor_, &bytes[done], bytes.size() - done,
                               static_cast<off_t>(offset + done)));
    }
  }

  // Takes disk space for the first `bytes`, on file systems that can promise it.
  void reserve([[maybe_unused]] std::uintmax_t bytes) const {
#ifdef __linux__
    while (::fallocate(descriptor_, 0, 0, static_cast<off_t>(bytes)) != 0) {
      if (errno == EOPNOTSUPP || errno == ENOSYS) return;
      require(errno == EINTR);
    }
#endif
  }

  // Locks the file and returns 0, or returns the cause: EWOULDBLOCK if another process has it, or
  // has removed it since it was opened.
  [[nodiscard]] int try_lock() const {
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) return errno;
    struct stat held {
    }, named{};
    const bool found = ::fstat(descriptor_, &held) == 0 && ::stat(path_.c_str(), &named) == 0;
    return found && held.st_ino == named.st_ino ? 0 : EWOULDBLOCK;
  }

  // EINVAL: a file system that has nothing to flush.
  void sync() const { require(::fsync(descriptor_) == 0 || errno == EINVAL); }

  // After sync, makes the next read come from the disk.
  void drop_from_cache() const {
#ifdef __linux__
    ::posix_fadvise(descriptor_, 0, 0, POSIX_FADV_DONTNEED);
#endif
  }

 private:
  // The bytes that a call wrote, if it was at worst interrupted.
  [[nodiscard]] std::size_t written(ssize_t result) const {
    require(result >= 0 || errno == EINTR);
    return result > 0 ? static_cast<std::size_t>(result) : 0;
  }

  void require(bool done) const {
    if (done) return;
    const std::string cause = std::generic_category().message(errno);
    throw OutputError(fmt::format("cannot write {}: {}", path_.string(), cause));
  }

  std::filesystem::path path_;
  int descriptor_;
};

// Where a file is written until it is complete.
inline std::filesystem::path draft_of(const std::filesystem::path& path) {
  return path.string() + ".part";
}

// Puts the draft, which its writers have flushed to disk, in the file's place.
inline void publish_draft(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::rename(draft_of(path), path, error);
  if (error) throw OutputError(fmt::format("cannot write {}: {}", path.string(), error.message()));
  PosixFile(std::filesystem::absolute(path).parent_path(), O_RDONLY).sync();
}

// Removes the draft of a file on leaving the scope, unless it has been published.
class DraftGuard {
 public:
  DraftGuard(const std::filesystem::path& path, bool owner)
      : draft_(draft_of(path)), owner_(owner) {}
  DraftGuard(const DraftGuard&) = delete;
  DraftGuard& operator=(const DraftGuard&) = delete;
  ~DraftGuard() {
    if (owner_) ::unlink(draft_.c_str());
  }

 private:
  std::filesystem::path draft_;
  bool owner_;
};

// Runs f on the first rank. If it fails, all ranks throw.
template <class Error = OutputError, class F>
void on_first_rank(const Ranks& ranks, const F& f) {
  ranks.together<Error>([&] {
    if (ranks.rank() == 0) f();
  });
}

// Replaces a file with the texts of all ranks, in their order.
inline void replace_file(const std::filesystem::path& path, std::string_view text,
                         const Ranks& ranks) {
  const DraftGuard guard(path, ranks.rank() == 0);
  const int mode = ranks.rank() == 0 ? O_CREAT | O_TRUNC : O_APPEND;
  const auto turns = static_cast<int>(ranks.max(text.empty() ? 1 : ranks.rank() + 1));
  for (int turn = 0; turn < turns; ++turn) {
    ranks.together<OutputError>([&] {
      if (turn != ranks.rank()) return;
      const PosixFile draft(draft_of(path), O_WRONLY | mode);
      draft.write(text);
      draft.sync();
    });
  }
  on_first_rank(ranks, [&] { publish_draft(path); });
}

}  // namespace detail
}  // namespace m1rad

// Files that are replaced whole or not at all, whenever the process or the machine dies.
#pragma once

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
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
    while (!bytes.empty()) {
      const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
      require(written >= 0 || errno == EINTR);
      if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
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

  // Whether this process now has the file to itself, or the file system has no locks.
  [[nodiscard]] bool try_lock() const {
    return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

  // EINVAL: a file system that has nothing to flush.
  void sync() const { require(::fsync(descriptor_) == 0 || errno == EINVAL); }

 private:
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

// Runs f on each rank, one after another.
template <class F>
void in_turns(const Ranks& ranks, const F& f) {
  for (int turn = 0; turn < ranks.size(); ++turn) {
    ranks.together<OutputError>([&] {
      if (turn == ranks.rank()) f();
    });
  }
}

// Replaces a file with the texts of all ranks, in their order.
inline void replace_file(const std::filesystem::path& path, std::string_view text,
                         const Ranks& ranks) {
  const DraftGuard guard(path, ranks.rank() == 0);
  const int mode = ranks.rank() == 0 ? O_CREAT | O_TRUNC : O_APPEND;
  in_turns(ranks, [&] {
    const PosixFile draft(draft_of(path), O_WRONLY | mode);
    draft.write(text);
    draft.sync();
  });
  on_first_rank(ranks, [&] { publish_draft(path); });
}

}  // namespace detail
}  // namespace m1rad

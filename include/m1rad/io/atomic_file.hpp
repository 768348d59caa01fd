// Files that are replaced whole or not at all, whenever the process or the machine dies.
#pragma once

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>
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

// Runs f on the first rank. If it fails, all ranks throw.
template <class Error = OutputError, class F>
void on_first_rank(const Ranks& ranks, const F& f) {
  ranks.together<Error>([&] {
    if (ranks.rank() == 0) f();
  });
}

// A draft is named after its file, with this mark, a random number and ".part".
inline constexpr const char* draft_mark = ".m1rad-";

// Removes the drafts that killed processes have left in a folder, of one file or of all.
inline void remove_drafts(const std::filesystem::path& folder, const std::string& file = "") {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    const std::string name = entry.path().filename().string();
    const std::size_t mark = name.rfind(draft_mark);
    if (mark == std::string::npos || !name.ends_with(".part")) continue;
    if (file.empty() || name.substr(0, mark) == file) ::unlink(entry.path().c_str());
  }
}

// Where a file is written until it is complete. Unless it is published, it is removed on leaving
// the scope. No name is used twice: an NFS client may still take an earlier draft's name for the
// file that this has become. Its calls are collective.
class Draft {
 public:
  Draft(std::filesystem::path file, Ranks ranks)
      : file_(std::move(file)), ranks_(std::move(ranks)) {
    std::string name;
    on_first_rank(ranks_, [&] {
      remove_drafts(folder(), file_.filename().string());
      name = fmt::format("{}{}{:08x}.part", file_.string(), draft_mark, std::random_device{}());
    });
    path_ = ranks_.first(name);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() {
    if (ranks_.rank() == 0) ::unlink(path_.c_str());
  }

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

  // Puts it in the file's place. Its writers have flushed it to disk.
  void publish() const {
    on_first_rank(ranks_, [this] {
      std::error_code error;
      std::filesystem::rename(path_, file_, error);
      if (error)
        throw OutputError(fmt::format("cannot write {}: {}", file_.string(), error.message()));
      PosixFile(folder(), O_RDONLY).sync();
    });
  }

 private:
  [[nodiscard]] std::filesystem::path folder() const {
    return std::filesystem::absolute(file_).parent_path();
  }

  std::filesystem::path file_, path_;
  Ranks ranks_;
};

// Replaces a file with the texts of all ranks, in their order.
inline void replace_file(const std::filesystem::path& path, std::string_view text,
                         const Ranks& ranks) {
  const Draft draft(path, ranks);
  const int mode = ranks.rank() == 0 ? O_CREAT | O_EXCL : O_APPEND;
  const auto turns = static_cast<int>(ranks.max(text.empty() ? 1 : ranks.rank() + 1));
  for (int turn = 0; turn < turns; ++turn) {
    ranks.together<OutputError>([&] {
      if (turn != ranks.rank()) return;
      const PosixFile file(draft.path(), O_WRONLY | mode);
      file.write(text);
      file.sync();
    });
  }
  draft.publish();
}

}  // namespace detail
}  // namespace m1rad

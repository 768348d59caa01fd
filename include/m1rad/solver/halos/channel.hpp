// The library's own MPI communicators, and the end of a job that one rank leaves by itself.
//
// Before ranks communicate, each sends an empty message to the next. A rank that leaves the program
// waits for the others to leave too. If a message reaches it meanwhile, they are waiting for it
// instead, and it aborts the job.
#pragma once

#ifdef M1RAD_WITH_MPI
#include <mpi.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <memory>
#include <thread>

namespace m1rad::detail {

// The duplicates of communicators that this process has, and what it does with them on leaving.
class Duplicates {
 public:
  // It is never destroyed, since MPI may end later than any static object.
  static Duplicates& all() {
    static auto* const only = new Duplicates;
    return *only;
  }

  // A new duplicate. It is collective.
  MPI_Comm open(MPI_Comm original) {
    MPI_Comm duplicate = MPI_COMM_NULL;
    MPI_Comm_dup(original, &duplicate);
    free_closed();
    farewells_[duplicate] = MPI_REQUEST_NULL;
    return duplicate;
  }

  // Tells the other ranks that this one is done with a duplicate, and does not wait for them.
  void close(MPI_Comm duplicate) {
    if (!left_) MPI_Ibarrier(duplicate, &farewells_.at(duplicate));
  }

  bool ends_mpi = false;  // at exit, because the library has started it

  // How long a rank that exits with an error waits for the others. They may be writing a last
  // message, or be stuck in the program's own MPI calls, which cannot be seen from here.
  std::chrono::seconds patience{30};

 private:
  // MPI_Finalize starts by deleting the attributes of MPI_COMM_SELF.
  Duplicates() {
    const auto on_finalize = [](MPI_Comm, int, void*, void*) {
      return all().leave(0), MPI_SUCCESS;
    };
    int key = 0;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_finalize, &key, nullptr);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
#ifdef __GLIBC__
    ::on_exit([](int status, void*) { all().at_exit(status); }, nullptr);
#else
    std::atexit([] { all().at_exit(0); });
#endif
  }

  void at_exit(int status) {
    if (left_ || ::getpid() != process_) return;
    leave(status);
    if (ends_mpi) MPI_Finalize();
  }

  // Waits until all ranks have left, or aborts the job.
  void leave(int status) {
    if (left_) return;
    for (const auto& [duplicate, farewell] : farewells_) {
      if (farewell == MPI_REQUEST_NULL) close(duplicate);
    }
    left_ = true;
    std::fflush(nullptr);
    const auto deadline = std::chrono::steady_clock::now() + patience;
    while (!all_have_left()) {
      if (is_awaited() || (status != 0 && std::chrono::steady_clock::now() > deadline)) {
        abort_job(status);
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
  }

  static bool has_arrived(MPI_Request& farewell) {
    int done = 0;
    MPI_Test(&farewell, &done, MPI_STATUS_IGNORE);
    return done != 0;
  }

  bool all_have_left() {
    for (auto& [duplicate, farewell] : farewells_) {
      if (!has_arrived(farewell)) return false;
    }
    return true;
  }

  // Whether another rank has begun a call that this one never made. Once all have left a duplicate,
  // its messages are those of their exit handlers.
  bool is_awaited() {
    for (auto& [duplicate, farewell] : farewells_) {
      int found = 0;
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, duplicate, &found, MPI_STATUS_IGNORE);
      if (found != 0 && !has_arrived(farewell)) return true;
    }
    return false;
  }

  static void abort_job(int status) {
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    std::fprintf(stderr, "error: rank %d has left the program, and the other ranks have not\n",
                 rank);
    MPI_Abort(MPI_COMM_WORLD, status != 0 ? status : EXIT_FAILURE);
  }

  // Frees the duplicates that all ranks have closed.
  void free_closed() {
    for (auto entry = farewells_.begin(); entry != farewells_.end();) {
      MPI_Comm duplicate = entry->first;
      const bool closed = entry->second != MPI_REQUEST_NULL && has_arrived(entry->second);
      entry = closed ? farewells_.erase(entry) : std::next(entry);
      if (closed) MPI_Comm_free(&duplicate);
    }
  }

  std::map<MPI_Comm, MPI_Request> farewells_;  // null while this rank uses the duplicate
  bool left_ = false;
  pid_t process_ = ::getpid();  // a forked child is no rank
};

// The one duplicate of a user's communicator. It is made at the first collective call, and lasts
// as long as that communicator or any Ranks of it.
class Channel {
 public:
  explicit Channel(MPI_Comm original) : original_(original) {}
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel() {
    if (duplicate_ != MPI_COMM_NULL) Duplicates::all().close(duplicate_);
  }

  // The channel of a communicator, which keeps it as an attribute. It is not collective.
  static std::shared_ptr<Channel> of(MPI_Comm original) {
    static const int key = new_key();
    std::shared_ptr<Channel>* kept = nullptr;
    int found = 0;
    MPI_Comm_get_attr(original, key, static_cast<void*>(&kept), &found);
    if (found == 0) {
      kept = new std::shared_ptr<Channel>(std::make_shared<Channel>(original));
      MPI_Comm_set_attr(original, key, kept);
    }
    return *kept;
  }

  // The duplicate, once the rank before this one has asked for it too.
  MPI_Comm entered(int rank, int size) {
    constexpr int tag = 32767;  // the largest that every MPI has
    if (duplicate_ == MPI_COMM_NULL) duplicate_ = Duplicates::all().open(original_);
    MPI_Sendrecv(nullptr, 0, MPI_BYTE, (rank + 1) % size, tag, nullptr, 0, MPI_BYTE,
                 (rank + size - 1) % size, tag, duplicate_, MPI_STATUS_IGNORE);
    return duplicate_;
  }

 private:
  static int new_key() {
    const auto drop = [](MPI_Comm, int, void* kept, void*) {
      delete static_cast<std::shared_ptr<Channel>*>(kept);
      return MPI_SUCCESS;
    };
    int key = 0;
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, drop, &key, nullptr);
    return key;
  }

  MPI_Comm original_, duplicate_ = MPI_COMM_NULL;
};

}  // namespace m1rad::detail
#endif

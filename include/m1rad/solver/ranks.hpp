// The MPI ranks of a run. Without M1RAD_WITH_MPI there is one, and the same calls work.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <string>

#ifdef M1RAD_WITH_MPI
#include <mpi.h>
#endif

namespace m1rad {

// Every call but rank() and size() is collective.
class Ranks {
 public:
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  [[nodiscard]] double max(double value) const { return reduced(value, Reduction::max); }
  [[nodiscard]] double sum(double value) const { return reduced(value, Reduction::sum); }

  // The first rank's text that is not empty, or "".
  [[nodiscard]] std::string first(std::string text) const {
    const int owner = size_ - static_cast<int>(max(text.empty() ? 0 : size_ - rank_));
    if (owner == size_) return {};
    text.resize(
        static_cast<std::size_t>(sum(owner == rank_ ? static_cast<double>(text.size()) : 0)));
    broadcast(text, owner);
    return text;
  }

  // Runs f. If it throws on any rank, all throw an Error with the first such rank's message.
  template <class Error, class F>
  void together(const F& f) const {
    std::string message;
    try {
      f();
    } catch (const std::exception& error) {
      message = *error.what() != 0 ? error.what() : "unknown error";
    }
    message = first(message);
    if (!message.empty()) throw Error(message);
  }

#ifdef M1RAD_WITH_MPI
  // All ranks of the program. Under a launcher this starts MPI, unless the caller has, and ends it
  // at exit. A program that was started by itself does not pay for starting MPI.
  Ranks() {
    int started = 0;
    MPI_Initialized(&started);
    if (started == 0 && !launched()) return;
    if (started == 0) {
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &started);
      std::atexit([] {
        int ended = 0;
        MPI_Finalized(&ended);
        if (ended == 0) MPI_Finalize();
      });
    }
    *this = Ranks(MPI_COMM_WORLD);
  }

  explicit Ranks(MPI_Comm communicator) : communicator_(communicator) {
    MPI_Comm_rank(communicator, &rank_);
    MPI_Comm_size(communicator, &size_);
  }

  // Valid when size() > 1.
  [[nodiscard]] MPI_Comm communicator() const { return communicator_; }

  // How many of the ranks share this one's memory.
  [[nodiscard]] int on_this_node() const {
    int count = 1;
    if (size_ == 1) return count;
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(communicator_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &count);
    MPI_Comm_free(&node);
    return count;
  }

 private:
  static bool launched() {
    bool found = false;
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMI_RANK", "PMIX_RANK",
                             "MV2_COMM_WORLD_SIZE", "PALS_RANKID", "SLURM_STEP_NUM_TASKS"}) {
      found = found || std::getenv(name) != nullptr;
    }
    return found;
  }

  MPI_Comm communicator_ = MPI_COMM_NULL;
#else
  [[nodiscard]] int on_this_node() const { return size_; }
#endif

 private:
  enum class Reduction { max, sum };

  [[nodiscard]] double reduced(double value, [[maybe_unused]] Reduction how) const {
#ifdef M1RAD_WITH_MPI
    if (size_ > 1) {
      MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, how == Reduction::max ? MPI_MAX : MPI_SUM,
                    communicator_);
    }
#endif
    return value;
  }

  void broadcast([[maybe_unused]] std::string& text, [[maybe_unused]] int owner) const {
#ifdef M1RAD_WITH_MPI
    if (size_ > 1)
      MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, owner, communicator_);
#endif
  }

  int rank_ = 0, size_ = 1;
};

}  // namespace m1rad

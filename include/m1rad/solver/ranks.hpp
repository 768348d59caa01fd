// The MPI ranks of a run. Without M1RAD_WITH_MPI there is one, and the same calls work.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <exception>
#include <string>
#include <vector>

#include "m1rad/solver/halos/channel.hpp"

namespace m1rad {

// Every call but rank(), size() and communicator() is collective.
class Ranks {
 public:
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }

  [[nodiscard]] double max(double value) const { return reduce(&value, 1, Reduction::max), value; }
  [[nodiscard]] double sum(double value) const { return reduce(&value, 1, Reduction::sum), value; }

  // Replaces each value with its sum over the ranks.
  void sum_each(std::vector<double>& values) const { sum_each(values.data(), values.size()); }
  void sum_each(double* values, std::size_t count) const { reduce(values, count, Reduction::sum); }

  // How many of the ranks share this one's memory.
  [[nodiscard]] int on_this_node() const { return place_on_node().second; }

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
    const bool ours = started == 0;
    if (ours) MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &started);
    *this = Ranks(MPI_COMM_WORLD);
    if (!ours) return;
    detail::Duplicates::all().ends_mpi = true;
    static_cast<void>(channel());  // from here on, a rank that leaves is noticed
  }

  explicit Ranks(MPI_Comm communicator)
      : communicator_(communicator), channel_(detail::Channel::of(communicator)) {
    MPI_Comm_rank(communicator, &rank_);
    MPI_Comm_size(communicator, &size_);
  }

  // The user's communicator, on which the library sends nothing. Valid when size() > 1.
  [[nodiscard]] MPI_Comm communicator() const { return communicator_; }

  // The library's duplicate of it. Ask anew for each exchange, on all ranks: that is how a rank
  // that has left is noticed. Valid when size() > 1.
  [[nodiscard]] MPI_Comm channel() const { return channel_->entered(rank_, size_); }

  // This rank's number among those that share its memory, and how many they are.
  [[nodiscard]] std::pair<int, int> place_on_node() const {
    std::pair place(0, 1);
    if (size_ == 1) return place;
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(channel(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_rank(node, &place.first), MPI_Comm_size(node, &place.second);
    MPI_Comm_free(&node);
    return place;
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
  std::shared_ptr<detail::Channel> channel_;
#else
  [[nodiscard]] std::pair<int, int> place_on_node() const { return {rank_, size_}; }
#endif

 private:
  enum class Reduction { max, sum };

  void reduce([[maybe_unused]] double* values, [[maybe_unused]] std::size_t count,
              [[maybe_unused]] Reduction how) const {
#ifdef M1RAD_WITH_MPI
    if (size_ > 1) {
      MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE,
                    how == Reduction::max ? MPI_MAX : MPI_SUM, channel());
    }
#endif
  }

  void broadcast([[maybe_unused]] std::string& text, [[maybe_unused]] int owner) const {
#ifdef M1RAD_WITH_MPI
    if (size_ > 1)
      MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, owner, channel());
#endif
  }

  int rank_ = 0, size_ = 1;
};

}  // namespace m1rad

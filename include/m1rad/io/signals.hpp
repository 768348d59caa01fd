// Turns the signals that end a job into a request to stop.
#pragma once

#include <array>
#include <atomic>
#include <csignal>

namespace m1rad::detail {

// While it lives, SIGTERM, SIGINT and SIGUSR1 are noted instead of ending the process, and a file
// that outgrows its size limit is an error instead of a SIGXFSZ.
class StopSignals {
 public:
  StopSignals() {
    for (std::size_t i = 0; i < handled.size(); ++i) {
      struct sigaction action {};
      action.sa_handler = handled[i] == SIGXFSZ ? SIG_IGN : note;
      action.sa_flags = SA_RESTART;
      sigaction(handled[i], &action, &earlier_[i]);
    }
  }
  StopSignals(const StopSignals&) = delete;
  StopSignals& operator=(const StopSignals&) = delete;
  ~StopSignals() {
    for (std::size_t i = 0; i < handled.size(); ++i) sigaction(handled[i], &earlier_[i], nullptr);
    received_ = false;
  }

  static bool received() { return received_; }

 private:
  static void note(int /*signal*/) { received_ = true; }

  static constexpr std::array handled{SIGTERM, SIGINT, SIGUSR1, SIGXFSZ};
  static inline std::atomic<bool> received_ = false;
  std::array<struct sigaction, handled.size()> earlier_{};
};

}  // namespace m1rad::detail

// The progress line: step, time, rate and time left.
#pragma once

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <string>

namespace m1rad::detail {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

inline std::string duration_text(double seconds) {
  if (seconds < 120) return fmt::format("{:.0f} s", seconds);
  if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
  if (seconds < 172800) return fmt::format("{:.1f} h", seconds / 3600);
  return fmt::format("{:.3g} days", seconds / 86400);
}

// On a terminal, one line of stderr that is rewritten. In a log, a line now and then.
class Progress {
 public:
  Progress() = default;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  // `done` is the fraction of the work that is done since this object was made.
  void show(std::int64_t step, double time, double rate, double done) {
    const double now = clock_.seconds();
    if (now < due_) return;
    due_ = now + (terminal_ ? 0.25 : std::clamp(now, 2.0, 60.0));
    const std::string line =
        fmt::format("step {}  t = {:.6g}  {:.3g} zone-cycles/s  {} left{}", step, time, rate,
                    duration_text(now * (1 - done) / done), terminal_ ? "\x1B[K\r" : "\n");
    std::fputs(line.c_str(), stderr);
    on_screen_ = terminal_;
  }

  void clear() {
    if (on_screen_) std::fputs("\x1B[K", stderr);
    on_screen_ = false;
  }

 private:
  Stopwatch clock_;
  bool terminal_ = ::isatty(STDERR_FILENO) != 0, on_screen_ = false;
  double due_ = 0.25;
};

}  // namespace m1rad::detail

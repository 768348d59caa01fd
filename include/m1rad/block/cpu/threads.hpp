// How OpenMP threads share numbered jobs. A thread has the same run of them in every pass, so its
// cells stay in its own cache. When it is done it helps the others, which evens out opaque and
// transparent regions. No schedule of OpenMP's does both: `static` never helps, and `dynamic` and
// `guided` move cells between caches.
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdint>

#include "m1rad/core/config.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace m1rad::detail {

// A job's function, of any type, so that the loops below are compiled once.
struct Job {
  double (*call)(const void* closure, std::int64_t n);
  const void* closure;

  double operator()(std::int64_t n) const { return call(closure, n); }
};

#ifdef _OPENMP
struct Jobs {
  std::int64_t first, end;
};

// A thread's run of jobs, on a cache line of its own. It takes them from the front, one by one.
// Helpers take them from the back, so both keep to neighbouring cells.
class alignas(128) JobRun {
 public:
  void set(const Jobs& jobs) { all_ = jobs; }

  Jobs take_first() {
    const Jobs left = take(1);
    return {left.first, std::min(left.first + 1, left.end)};
  }

  Jobs take_last_half() {
    const Jobs seen = left_after(taken_.load(std::memory_order_relaxed));
    if (seen.first >= seen.end) return seen;
    const std::int64_t half = (seen.end - seen.first + 1) / 2;
    const Jobs left = take(half << 32);
    return {std::max(left.first, left.end - half), left.end};
  }

 private:
  [[nodiscard]] Jobs left_after(std::int64_t taken) const {
    return {all_.first + (taken & 0xffffffff), all_.end - (taken >> 32)};
  }

  // What was left before.
  Jobs take(std::int64_t amount) {
    return left_after(taken_.fetch_add(amount, std::memory_order_relaxed));
  }

  Jobs all_;
  std::atomic<std::int64_t> taken_{0};  // from the front in the low 32 bits, from the back above
};

inline double max_over_threads(std::int64_t count, const Job& f) {
  std::array<JobRun, 256> runs;  // any further threads only help
  const int used = std::min<int>(omp_get_max_threads(), runs.size());
  for (int i = 0; i < used; ++i) runs[i].set({count * i / used, count * (i + 1) / used});
  double largest = 0;
#pragma omp parallel reduction(max : largest)
  for (int i = 0; i < used;) {
    const int thread = omp_get_thread_num();
    JobRun& run = runs[(thread + i) % used];
    const Jobs jobs = i == 0 && thread < used ? run.take_first() : run.take_last_half();
    for (std::int64_t n = jobs.first; n < jobs.end; ++n) largest = std::max<double>(largest, f(n));
    if (jobs.first >= jobs.end) ++i;
  }
  return largest;
}
#endif

// The largest of f(0) ... f(count - 1), and 0.
M1RAD_NOINLINE inline double max_over_jobs(std::int64_t count, [[maybe_unused]] bool threaded,
                                           const Job& f) {
#ifdef _OPENMP
  if (threaded && count > 1 && omp_get_max_threads() > 1) return max_over_threads(count, f);
#endif
  double largest = 0;
  for (std::int64_t n = 0; n < count; ++n) largest = std::max<double>(largest, f(n));
  return largest;
}

template <class F>
Job job_of(const F& f) {
  return {[](const void* closure, std::int64_t n) { return (*static_cast<const F*>(closure))(n); },
          &f};
}

}  // namespace m1rad::detail

#include "gpu/cuda/card.hpp"
#include "m1rad/gpu.hpp"

namespace card {

using m1rad::Gpu;

// a <- b + 3 c, which moves 24 bytes.
struct Triad {
  double* a;
  unsigned count;

  M1RAD_HD void operator()(unsigned n) const { a[n] = a[count + n] + 3 * a[2 * count + n]; }
};

// Independent chains of fused multiply-adds, of two operations each.
struct MultiplyAdd {
  static constexpr int chains = 8, length = 512;
  double* a;

  M1RAD_HD void operator()(unsigned n) const {
    double x[chains], sum = 0;
    for (int c = 0; c < chains; ++c) x[c] = a[n] + c;
    for (int m = 0; m < length; ++m) {
      for (double& y : x) y = fma(y, 0.999, 0.001);
    }
    for (const double y : x) sum += y;
    a[n] = sum;
  }
};

constexpr unsigned threads = 1U << 26U;

// Threads a second, of the kernel that make(array) returns.
template <class Make>
double rate_of(const Make& make) {
  constexpr int launches = 20;
  const m1rad::detail::DeviceMemory<Gpu> memory(Gpu{});
  const auto kernel = make(memory.scratch(3 * threads));
  memory.launch(threads, kernel), memory.wait();
  return 1.0 * launches * threads / seconds_of([&] {
           for (int n = 0; n < launches; ++n) memory.launch(threads, kernel);
           memory.wait();
         });
}

std::string name() {
#ifdef __HIPCC__
  hipDeviceProp_t card{};
#else
  cudaDeviceProp card{};
#endif
  Gpu::of_rank(0);
  return M1RAD_GPU(GetDeviceProperties)(&card, 0) == M1RAD_GPU(Success) ? card.name : "unknown";
}

double bytes_per_second() {
  return 24 * rate_of([](double* a) { return Triad{a, threads}; });
}

double operations_per_second() {
  return 2 * MultiplyAdd::chains * MultiplyAdd::length *
         rate_of([](double* a) { return MultiplyAdd{a}; });
}

pack_host::Result pack_result() { return pack_host::result_on<Gpu>(); }

std::vector<m1rad::detail::Outcome<double>> solved(const std::vector<cells::Cell>& list) {
  return cells::solved_on<Gpu>(list);
}

}  // namespace card

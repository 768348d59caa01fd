// The processor's own limits: the time of one instruction on a pack, when none waits for another.
#include <benchmark/benchmark.h>

#include "m1rad/core/pack.hpp"

namespace {

using namespace m1rad::detail;

template <class Operation>
void throughput(benchmark::State& state, Operation operation) {
  constexpr int chains = 12;
  constexpr int length = 1000;
  std::array<Pack, chains> x;
  for ([[maybe_unused]] auto round : state) {
    x.fill(Pack(1.7));
    benchmark::DoNotOptimize(x.data());
    benchmark::ClobberMemory();
    for (int i = 0; i < length; ++i) {
#pragma GCC unroll 12
      for (Pack& chain : x) chain = operation(chain);
    }
    benchmark::ClobberMemory();
  }
  using benchmark::Counter;
  state.counters["per_instruction"] =
      Counter(chains * length, Counter::kIsIterationInvariantRate | Counter::kInvert);
  state.counters["lanes"] = pack_width;
}

BENCHMARK_CAPTURE(throughput, multiply_add, [](const Pack& x) { return 0.999 * x + 0.003; });
BENCHMARK_CAPTURE(throughput, division, [](const Pack& x) { return 1.3 / x; });
BENCHMARK_CAPTURE(throughput, square_root, [](const Pack& x) { return sqrt(x) + 0.7; });

}  // namespace

// Whole steps of the default scheme, and of the sharp one: the workloads TUBE, TORUS, PULSE, MHD
// and DISC of docs/performance.md. Each is one timed run without its set-up. It takes
// OMP_NUM_THREADS, and runs under mpirun too.
#include <benchmark/benchmark.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <new>

#include "workloads.hpp"

namespace {

std::atomic<std::size_t> allocations, allocated_bytes;

void* counted(std::size_t bytes, std::size_t alignment) {
  ++allocations;
  allocated_bytes += bytes;
  void* memory = std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
  if (memory == nullptr) throw std::bad_alloc();
  return memory;
}

}  // namespace

M1RAD_NOINLINE void* operator new(std::size_t bytes) {
  return counted(bytes, alignof(std::max_align_t));
}
M1RAD_NOINLINE void* operator new(std::size_t bytes, std::align_val_t alignment) {
  return counted(bytes, static_cast<std::size_t>(alignment));
}
M1RAD_NOINLINE void operator delete(void* memory) noexcept { std::free(memory); }
M1RAD_NOINLINE void operator delete(void* memory, std::size_t /*bytes*/) noexcept {
  std::free(memory);
}
M1RAD_NOINLINE void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
M1RAD_NOINLINE void operator delete(void* memory, std::size_t /*bytes*/,
                                    std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

namespace {

// Times `steps` steps of the solver that make() returns.
template <class Make>
void measure(benchmark::State& state, int steps, const Make& make) {
  for ([[maybe_unused]] auto round : state) {
    const std::size_t bytes_before = allocated_bytes;
    auto solver = make();
    const double bytes = solver.ranks().sum(static_cast<double>(allocated_bytes - bytes_before));
    const std::size_t allocations_before = allocations;
    const auto start = std::chrono::steady_clock::now();
    for (int step = 0; step < steps; ++step) solver.step();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    const auto allocations_in_steps = static_cast<double>(allocations - allocations_before);
    const auto cells = static_cast<double>(solver.grid().box().size());
    state.SetIterationTime(elapsed.count());
    state.counters["zone_cycles_per_second"] =
        solver.zone_cycles() / solver.ranks().max(elapsed.count());
    state.counters["time_per_second"] = solver.time() / solver.ranks().max(elapsed.count());
    state.counters["bytes_per_cell"] = bytes / cells;
    state.counters["allocations"] = allocations_in_steps;
  }
}

using example::ImexScheme, example::SharpScheme;

template <class Scheme>
void tube(benchmark::State& state) {
  measure(state, 2000, [] { return workloads::tube(Scheme{}); });
}

template <class Scheme>
void mhd(benchmark::State& state) {
  measure(state, 200, workloads::mhd({128, 128, 1}, Scheme{}));
}

void mhd_3d(benchmark::State& state) { measure(state, 40, workloads::mhd({64, 32, 32})); }

// The arguments of the others are the cells along an axis and the number of steps.
int cells_of(const benchmark::State& state) { return static_cast<int>(state.range(0)); }
int steps_of(const benchmark::State& state) { return static_cast<int>(state.range(1)); }

template <class Scheme>
void torus(benchmark::State& state) {
  measure(state, steps_of(state), [&] { return workloads::torus(cells_of(state), Scheme{}); });
}

template <class Scheme>
void pulse(benchmark::State& state) {
  measure(state, steps_of(state), [&] { return workloads::pulse(cells_of(state), Scheme{}); });
}

template <bool local_steps, class Scheme = ImexScheme, class Closure = m1rad::M1>
void disc(benchmark::State& state) {
  measure(state, steps_of(state),
          workloads::disc(cells_of(state), local_steps, Scheme{}, Closure{}));
}

template <bool local_steps>
void disc_3d(benchmark::State& state) {
  measure(state, steps_of(state), workloads::disc_in_3d(cells_of(state), local_steps));
}

void once(benchmark::internal::Benchmark* run) { run->Iterations(1)->UseManualTime(); }

BENCHMARK(tube<ImexScheme>)->Name("tube")->Apply(once);
BENCHMARK(torus<ImexScheme>)->Name("torus")->Args({128, 100})->Args({512, 10})->Apply(once);
BENCHMARK(pulse<ImexScheme>)->Name("pulse")->Args({64, 20})->Args({160, 3})->Apply(once);
BENCHMARK(mhd<ImexScheme>)->Name("mhd")->Apply(once);
BENCHMARK(disc<false>)->Name("disc")->Args({128, 100})->Args({512, 6})->Apply(once);
BENCHMARK(disc<true>)->Name("local")->Args({128, 6})->Args({512, 1})->Apply(once);
BENCHMARK(mhd_3d)->Name("3d_mhd")->Apply(once);
BENCHMARK(disc_3d<false>)->Name("3d_disc")->Args({64, 20})->Apply(once);
BENCHMARK(disc_3d<true>)->Name("3d_local")->Args({128, 1})->Apply(once);
BENCHMARK(tube<SharpScheme>)->Name("sharp_tube")->Apply(once);
BENCHMARK(torus<SharpScheme>)->Name("sharp_torus")->Args({128, 100})->Apply(once);
BENCHMARK(pulse<SharpScheme>)->Name("sharp_pulse")->Args({64, 20})->Apply(once);
BENCHMARK(mhd<SharpScheme>)->Name("sharp_mhd")->Apply(once);
BENCHMARK(disc<false, SharpScheme>)->Name("sharp_disc")->Args({128, 100})->Apply(once);
BENCHMARK(disc<false, ImexScheme, m1rad::Ordinates<80>>)
    ->Name("ordinates_disc")
    ->Args({128, 100})
    ->Apply(once);

}  // namespace

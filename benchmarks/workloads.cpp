// Whole steps of the default scheme: the workloads TUBE, TORUS, PULSE, MHD and DISC of
// docs/performance.md. Each is one timed run without its set-up. It takes OMP_NUM_THREADS, and runs
// under mpirun too.
#include <benchmark/benchmark.h>

#include <atomic>
#include <chrono>
#include <cstdlib>
#include <new>

#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "problems/disc.hpp"
#include "problems/harm_torus.hpp"
#include "problems/pulse.hpp"
#include "problems/torus.hpp"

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

using namespace m1rad;
using Flat = Solver<Minkowski, M1, Minmod, OpacityPerMass>;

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

void tube(benchmark::State& state) {
  measure(state, 2000, [] {
    return Flat({.grid = {{800, -20, 20}}, .a_rad = 4 * 3.47e7, .opacity = {0.7, 0}, .cfl = 0.6},
                [](const Point& at) {
                  return at.x.x < 0 ? State{1, 6e-3, {0.69, 0, 0}, 0.18}
                                    : State{3.65, 3.59e-2, {0.189, 0, 0}, 1.3};
                });
  });
}

// The arguments of these two are the cells along an axis and the number of steps.
void torus(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  measure(state, static_cast<int>(state.range(1)), [n] {
    const problems::Torus problem;
    Solver<problems::Torus::Metric, M1, Minmod, decltype(problem.opacity())> solver(
        problem.setup(n, n, problem.opacity()),
        [&](const Point& at) { return problem.initial(at); });
    solver.set_floors(problems::Torus::floor);
    return solver;
  });
}

void pulse(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  measure(state, static_cast<int>(state.range(1)), [n] {
    return Flat({.grid = problems::pulse::cube({n, n, n}),
                 .a_rad = problems::pulse::a_rad,
                 .opacity = {0, 1e-6},
                 .cfl = 0.8},
                problems::pulse::at_rest);
  });
}

void mhd(benchmark::State& state) {
  const problems::HarmTorus problem;
  const double strength = problem.field_strength({128, 128, 1});
  measure(state, 200, [&] { return problem.solver({128, 128, 1}, 0.8, strength); });
}

template <bool local_steps>
void disc(benchmark::State& state) {
  const auto n = static_cast<int>(state.range(0));
  const problems::Disc problem{.local_steps = local_steps, .dynamo = false};
  const double strength = problem.field_strength({n, n, 1});
  measure(state, static_cast<int>(state.range(1)), [&] {
    return problem.solver({n, n, 1}, 0.8, strength);
  });
}

BENCHMARK(tube)->Iterations(1)->UseManualTime();
BENCHMARK(torus)->Args({128, 100})->Args({512, 10})->Iterations(1)->UseManualTime();
BENCHMARK(pulse)->Args({64, 20})->Args({160, 3})->Iterations(1)->UseManualTime();
BENCHMARK(mhd)->Iterations(1)->UseManualTime();
BENCHMARK(disc<false>)
    ->Name("disc")
    ->Args({128, 100})
    ->Args({512, 6})
    ->Iterations(1)
    ->UseManualTime();
BENCHMARK(disc<true>)
    ->Name("local")
    ->Args({128, 6})
    ->Args({512, 1})
    ->Iterations(1)
    ->UseManualTime();

}  // namespace

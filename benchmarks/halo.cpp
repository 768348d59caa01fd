// What ranks pay to talk: one exchange of a radiative solver's halo, and one reduction. Run it as
//   mpirun -n 2 build/benchmarks/halo
// Each figure is the fastest of a fixed number of calls, so that the ranks stay in step and other
// work on the machine does not count.
#include <benchmark/benchmark.h>

#include "m1rad/io/text/progress.hpp"
#include "m1rad/solver/mesh/halo.hpp"
#include "m1rad/solver/mesh/storage.hpp"
#include "m1rad/source/implicit.hpp"

namespace {

using namespace m1rad;

template <class Call>
void time_fastest(benchmark::State& state, const Call& call) {
  double fastest = std::numeric_limits<double>::max();
  for ([[maybe_unused]] auto _ : state) {
    const detail::Stopwatch watch;
    call();
    fastest = std::min(fastest, watch.seconds());
  }
  state.counters["fastest_us"] = 1e6 * fastest;
}

// A periodic column of cubes, one to a rank: each sends and receives two faces.
void halo(benchmark::State& state) {
  constexpr int ghosts = 2;
  const Ranks ranks;
  const int side = static_cast<int>(state.range(0));
  const Axis along{side * ranks.size(), 0, 1, Boundary::periodic, Boundary::periodic};
  detail::Domain domain({{side}, {side}, along}, ranks, ghosts);
  using System = detail::SystemOf<M1, Transparent, ImplicitExchange>;
  auto cells = detail::with_ghosts<System::Cell>(domain, detail::at_centres);
  detail::Halo exchange;
  time_fastest(state, [&] { exchange.share_along(domain, 2, cells, detail::at_centres, ghosts); });
  state.counters["ghost_cells"] = 2 * ghosts * detail::square(side + 2 * ghosts);
}
BENCHMARK(halo)->Arg(2)->Arg(16)->Arg(32)->Arg(64)->Iterations(300);

void reduction(benchmark::State& state) {
  const Ranks ranks;
  time_fastest(state, [&] { benchmark::DoNotOptimize(ranks.max(1)); });
}
BENCHMARK(reduction)->Iterations(300);

}  // namespace

// What ranks pay to talk: one exchange of a halo, one reduction, and the messages of a 3D disc's
// step. Run it as
//   mpirun -n 2 build/benchmarks/halo
// Each figure is the fastest of a fixed number of calls, so that the ranks stay in step and other
// work on the machine does not count.
#include <benchmark/benchmark.h>

#include "m1rad/block/cpu/memory.hpp"
#include "m1rad/io/text/progress.hpp"
#include "m1rad/solver/halos/ghosts.hpp"
#include "workloads.hpp"

namespace {

struct Traffic {
  double messages = 0, bytes = 0, waits = 0, reductions = 0;
} traffic;

}  // namespace

// MPI's profiling interface counts the library's calls.
#ifdef M1RAD_WITH_MPI
int MPI_Isend(const void* data, int count, MPI_Datatype type, int to, int tag, MPI_Comm ranks,
              MPI_Request* request) {
  ++traffic.messages, traffic.bytes += 8.0 * count;
  return PMPI_Isend(data, count, type, to, tag, ranks, request);
}

int MPI_Waitall(int count, MPI_Request* requests, MPI_Status* statuses) {
  return ++traffic.waits, PMPI_Waitall(count, requests, statuses);
}

int MPI_Allreduce(const void* from, void* to, int count, MPI_Datatype type, MPI_Op how,
                  MPI_Comm ranks) {
  return ++traffic.reductions, PMPI_Allreduce(from, to, count, type, how, ranks);
}
#endif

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
  constexpr int variables = 15;  // of gas and radiation
  const detail::CpuMemory memory;
  detail::Allocator allocate{&memory, 0};
  const auto cells =
      allocate(domain.places(detail::at_centres, ghosts), variables, detail::Layout::rows);
  const detail::Ghosts exchange(detail::SpacetimeOf<Minkowski>({}), domain, memory);
  time_fastest(state, [&] {
    exchange.share_along(cells, detail::at_centres, 2, ghosts), exchange.finish();
  });
  state.counters["ghost_cells"] = 2 * ghosts * detail::square(side + 2 * ghosts);
}
BENCHMARK(halo)->Arg(2)->Arg(16)->Arg(32)->Arg(64)->Iterations(300);

void reduction(benchmark::State& state) {
  const Ranks ranks;
  time_fastest(state, [&] { benchmark::DoNotOptimize(ranks.max(1)); });
}
BENCHMARK(reduction)->Iterations(300);

// Of the first rank. Among eight it lies at a pole, and has a neighbour beyond five of its faces.
void messages(benchmark::State& state) {
  const problems::Disc disc{.local_steps = false, .dynamo = false, .choices = {.coarsened = true}};
  auto solver = workloads::disc_with<Dynamo, RadiativeViscosity>({32, 32, 32}, disc)();
  traffic = {};
  for ([[maybe_unused]] auto _ : state) solver.step();
  state.counters = {{"messages", traffic.messages},
                    {"bytes", traffic.bytes},
                    {"waits", traffic.waits},
                    {"reductions", traffic.reductions},
                    {"side", solver.block().extent(0)}};
}
BENCHMARK(messages)->Iterations(1);

}  // namespace

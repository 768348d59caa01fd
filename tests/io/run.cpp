// Snapshots, checkpoints and Run, as a program with its own main uses them.
#if __has_include(<hdf5.h>)
#include "m1rad/io/run.hpp"

#include <fstream>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/catch.hpp"
#include "support/refusal.hpp"

namespace {

using namespace m1rad;
namespace fs = std::filesystem;

// Works in a new, empty folder, and removes it.
class Scratch {
 public:
  Scratch() {
    fs::create_directory(folder_);
    fs::current_path(folder_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    fs::current_path(earlier_, ignored);
    fs::remove_all(folder_, ignored);
  }

 private:
  fs::path earlier_ = fs::current_path();
  fs::path folder_ = fs::temp_directory_path() / fmt::format("m1rad-run-{}", ::getpid());
};

// Gas that falls into a black hole.
auto infall(double spin) {
  return Solver<KerrSchild, NoRadiation, Minmod>(
      {.grid = {{9, 3, 12}, {4, 1, 2}}, .metric = {spin}}, [](const Point& at) {
        return State{1 / at.x.x, 0.01};
      });
}

template <class AnySolver>
bool same_state(const AnySolver& a, const AnySolver& b) {
  bool same = a.time() == b.time() && a.steps() == b.steps();
  a.block().for_each([&](const Index& cell) {
    same = same && a.state(cell).rho == b.state(cell).rho && a.state(cell).u.z == b.state(cell).u.z;
  });
  return same;
}

// Changes the last bits of a number where it stands in a file.
void damage(const char* path, double number) {
  std::fstream file(path, std::ios::in | std::ios::out | std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  const auto wanted = std::bit_cast<std::array<char, sizeof number>>(number);
  const std::size_t place = bytes.find(wanted.data(), 0, wanted.size());
  REQUIRE(place != std::string::npos);
  file.seekp(static_cast<std::streamoff>(place)).put(static_cast<char>(~wanted[0]));
}

template <class AnySolver>
Stop documented_run(AnySolver& solver) {
  m1rad::RunPlan plan{.output = "infall", .t_end = 10, .checkpoint_every = 4, .wall_time = 3600};
  plan.metadata.parameters["model"] = "warm";
  if (std::filesystem::exists("infall/checkpoint.h5")) plan.restart = "infall/checkpoint.h5";

  m1rad::Run run(solver, plan);
  while (run.step()) {
    if (solver.steps() == 5) m1rad::write_snapshot(solver, "infall/early.h5", plan.metadata);
  }
  return run.stop();
}

}  // namespace

TEST_CASE("A restart from a snapshot arrives at the same state and ledger") {
  const Scratch scratch;
  auto whole = infall(0.5);
  REQUIRE(documented_run(whole) == Stop::t_end);
  REQUIRE(whole.steps() > 5);

  auto resumed = infall(0.5);
  restart(resumed, "infall/early.h5");
  CHECK(resumed.steps() == 5);
  resumed.advance(10);
  CHECK(same_state(resumed, whole));
  CHECK(resumed.ledger().inflow[0][0].mass ==
        Approx(whole.ledger().inflow[0][0].mass).epsilon(1e-12));

  auto finished = infall(0.5);
  CHECK(documented_run(finished) == Stop::t_end);
  CHECK(same_state(finished, whole));
}

TEST_CASE("A checkpoint that is refused leaves the solver as it was") {
  const Scratch scratch;
  auto solver = infall(0.5);
  solver.step();
  write_checkpoint(solver, "saved.h5", {{{"model", "warm"}}});

  auto other = infall(0.500001);
  CHECK(refusal([&] { restart(other, "saved.h5"); }).find("another metric") != std::string::npos);

  auto fresh = infall(0.5);
  CHECK(refusal([&] {
          restart(fresh, "saved.h5", {{{"model", "cold"}}});
        }).ends_with("model = warm (this run: cold)"));
  damage("saved.h5", solver.state({3, 2, 0}).rho);
  CHECK(refusal([&] { restart(fresh, "saved.h5"); }).find("checksum") != std::string::npos);
  CHECK(same_state(fresh, infall(0.5)));
}

TEST_CASE("A signal stops a Run, which then gives the handler back") {
  const Scratch scratch;
  auto solver = infall(0);
  const auto earlier = std::signal(SIGUSR1, SIG_IGN);
  {
    Run run(solver, {.t_end = 100});
    CHECK(run.step());
    std::raise(SIGUSR1);
    CHECK_FALSE(run.step());
    CHECK(run.stop() == Stop::signal);
  }
  CHECK(std::signal(SIGUSR1, earlier) == SIG_IGN);
  CHECK(fs::exists("output/checkpoint.h5"));
  CHECK_THROWS_AS(write_snapshot(solver, "absent/final.h5"), OutputError);
}
#endif

// Snapshots, checkpoints and Run, as a program with its own main uses them.
#if __has_include(<hdf5.h>)
#include "m1rad/io/run.hpp"

#include <fstream>

#include "io/scratch.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/catch.hpp"
#include "support/refusal.hpp"

namespace {

using namespace m1rad;
namespace fs = std::filesystem;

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

std::ptrdiff_t drafts_in(const fs::path& folder) {
  return std::count_if(fs::directory_iterator(folder), {},
                       [](const fs::path& path) { return path.extension() == ".part"; });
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

TEST_CASE("A plan or a name that cannot work is refused") {
  const Scratch scratch;
  auto solver = infall(0);
  const auto outcome = [&solver](const RunPlan& plan) {
    return refusal([&] { Run(solver, plan); });
  };
  CHECK_THAT(outcome({.t_end = -1}), containing("t_end is -1"));
  CHECK_THAT(outcome({.wall_time = 0}), containing("wall_time is 0"));
  CHECK_THAT(outcome({.last_step = -1}), containing("must not be negative"));
  CHECK_THAT(outcome({.checkpoint_every = -1}), containing("must not be negative"));
  fs::create_directories("blocked/trial.part");
  CHECK_THAT(outcome({.output = "blocked"}), containing("not writable"));
  CHECK_THAT(refusal([&] { write_snapshot(solver, "a.xdmf"); }), containing("end it in .h5"));
  fs::create_directory("taken.h5");
  CHECK_THROWS_AS(write_checkpoint(solver, "taken.h5"), OutputError);
  CHECK(drafts_in(".") == 0);
}

TEST_CASE("Drafts that a kill has left do not pile up") {
  const Scratch scratch;
  auto solver = infall(0);
  fs::create_directory("output");
  for (const char* name : {"a.h5.m1rad-00000001.part", "a.h5.m1rad-00000002.part",
                           "b.h5.m1rad-00000003.part", "users.part"})
    std::ofstream(fs::path("output") / name) << "cut short";
  write_checkpoint(solver, "output/a.h5");
  CHECK(drafts_in("output") == 2);
  const Run run(solver, {});
  CHECK(drafts_in("output") == 1);
  CHECK(fs::exists("output/users.part"));
}

TEST_CASE("A second Run goes on in the folder of the first, and one from the start does not") {
  const Scratch scratch;
  const auto continues = [](auto& solver, const RunPlan& plan) {
    Run run(solver, plan);
    while (run.step()) continue;
    return run.continues_output();
  };
  auto solver = infall(0), other = infall(0);
  CHECK_FALSE(continues(solver, {.t_end = 2, .snapshot_every = 1}));
  CHECK(continues(solver, {.t_end = 4, .snapshot_every = 1}));
  CHECK_THAT(refusal([&] { continues(other, {.t_end = 3, .snapshot_every = 1}); }),
             containing("snapshot_00004.h5 is another run's"));
  CHECK_FALSE(continues(other, {.t_end = 1, .overwrite = true}));
  CHECK(std::distance(fs::directory_iterator("output"), {}) == 2);  // final.h5 and its .xdmf
}

TEST_CASE("A restart does not go back behind the folder's checkpoint unless it may overwrite") {
  const Scratch scratch;
  auto whole = infall(0.5), solver = infall(0.5);
  documented_run(whole);
  RunPlan plan{.output = "infall",
               .t_end = 10,
               .restart = "infall/early.h5",
               .metadata = {{{"model", "warm"}}}};
  CHECK_THAT(refusal([&] { Run(solver, plan); }),
             containing("checkpoint.h5 is a later checkpoint"));
  CHECK(fs::exists("infall/final.h5"));
  plan.overwrite = true;
  CHECK(Run(solver, plan).continues_output());
  CHECK(std::distance(fs::directory_iterator("infall"), {}) == 2);  // early.h5 and its .xdmf
}

TEST_CASE("A boundary that fails is bad input in the first step, and a failed run later") {
  const Scratch scratch;
  Solver<Minkowski, NoRadiation, Minmod> solver({.grid = {{8, 0, 1, Boundary::user}}},
                                                [](const Point&) {
                                                  return State{1, 1, {0.5, 0, 0}};
                                                });
  double rho = -1;
  Run run(solver, {.t_end = 9}, [&rho](const Ghost&) { return State{rho, 1}; });
  CHECK_THROWS_AS(run.step(), InputError);
  rho = 1, run.step(), rho = -1;
  CHECK_THROWS_AS(run.step(), RunError);
  REQUIRE(solver.flow(0, 4).mass > 0);
  restart(solver, "output/failure.h5");
  CHECK(solver.flow(0, 4).mass == 0);
}

TEST_CASE("A run locks a regular file, and only the one that bears the name") {
  const Scratch scratch;
  std::optional<detail::FolderClaim> claim(std::in_place, "output", Ranks{});
  REQUIRE(fs::is_regular_file("output/.lock"));
  const detail::PosixFile waiting("output/.lock", O_RDWR);
  CHECK(waiting.try_lock() == EWOULDBLOCK);
  claim.reset();
  CHECK(fs::is_empty("output"));
  claim.emplace("output", Ranks{});
  CHECK(waiting.try_lock() == EWOULDBLOCK);
}

TEST_CASE("A run waits for one that is letting go of the folder") {
  const Scratch scratch;
  std::optional<detail::FolderClaim> claim(std::in_place, "output", Ranks{});
  std::thread ending([&claim] { ::usleep(200000), claim.reset(); });
  CHECK_NOTHROW(detail::FolderClaim("output", Ranks{}));
  ending.join();
}

TEST_CASE("An error without a message is still an error on all ranks") {
  CHECK(refusal([] { Ranks().together<InputError>([] { throw RunError(""); }); }) ==
        "unknown error");
}
#endif

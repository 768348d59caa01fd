// Run and the calls that write and read files, on gas without radiation. It writes into ./frozen.
#include <csignal>
#include <m1rad/io/run.hpp>
#include <m1rad/m1rad.hpp>

#include "check.h"
#include "read_file.hpp"

using namespace m1rad;
namespace fs = std::filesystem;

namespace {

using Pipe = Solver<Minkowski, NoRadiation, Mp5>;

// A wave of density that the flow carries at 0.6 c.
State wave(double x, double t) {
  return {.rho = 1 + 0.1 * std::sin(6.283185307179586 * (x - 0.6 * t)), .p = 1, .u = {0.75, 0, 0}};
}

State inlet(const Ghost& ghost) { return wave(ghost.point.x.x, ghost.time); }

Pipe new_pipe(int cells = 16) {
  return {{.grid = {{cells, 0, 1, Boundary::user, Boundary::user}}},
          [](const Point& at) { return wave(at.x.x, 0); }};
}

Stop run_to_the_end(Pipe& solver, const RunPlan& plan) {
  Run run(solver, plan, [](const Ghost& ghost) { return inlet(ghost); });
  CHECK(run.stop() == Stop::not_yet);
  while (run.step()) CHECK(run.zone_cycles_per_second() > 0);
  return run.stop();
}

void interrupted_run() {
  const Metadata metadata{{{"model", "wave"}}, Units{10, 1e-3, 0.5}};
  Pipe first = new_pipe();
  const RunPlan start{"frozen/run", 0.5, 5, 2, 3600, {}, false, false, false, metadata};
  CHECK(run_to_the_end(first, start) == Stop::last_step && first.steps() == 5);

  Pipe second = new_pipe();
  RunPlan plan{.output = "frozen/run",
               .t_end = 0.5,
               .last_step = 1000,
               .checkpoint_every = 4,
               .wall_time = 3600,
               .restart = "frozen/run/checkpoint.h5",
               .allow_changes = false,
               .overwrite = false,
               .show_progress = false,
               .metadata = {.parameters = {{"model", "other"}}, .units = metadata.units}};
  CHECK(throws<InputError>([&] { run_to_the_end(second, plan); }));
  plan.metadata.parameters["model"] = "wave";
  CHECK(run_to_the_end(second, plan) == Stop::t_end);

  first.advance(0.5, inlet);
  CHECK(second.time() == 0.5 && second.steps() == first.steps());
  const File file("frozen/run/final.h5");
  const auto x = file.dataset("fields/x");
  const auto rho = file.dataset("fields/rho");
  for (int i = 0; i < 16; ++i) {
    CHECK(rho.at(i) == first.state({i, 0, 0}).rho);
    NEAR(rho.at(i), wave(x.at(i), 0.5).rho, 0.01);
  }
  CHECK(file.attribute("time").at(0) == 0.5 && file.attribute("cells").at(0) == 16);
  NEAR(file.attribute("length_cm", "units").at(0), 1.4766e6, 1e-4);
  CHECK(file.dataset("mesh/nodes").size() == std::size_t{17} * 2 * 2 * 3);
  CHECK(fs::exists("frozen/run/final.xdmf"));
}

void signalled_run() {
  Pipe solver({.grid = {{16, 0, 1, Boundary::mirror, Boundary::outflow}}}, [](const Point&) {
    return State{1, 1};
  });
  Run run(solver, {.output = "frozen/signal", .t_end = 1, .show_progress = false});
  CHECK(run.step(1e-3) && solver.time() == 1e-3);
  std::raise(SIGUSR1);
  while (run.step()) continue;
  CHECK(run.stop() == Stop::signal && run.stop() != Stop::wall_time && solver.time() < 1);
  CHECK(fs::exists("frozen/signal/checkpoint.h5"));
}

void files_without_a_run() {
  Pipe solver = new_pipe();
  solver.advance(0.1, inlet);
  write_checkpoint(solver, "frozen/plain.h5");
  write_checkpoint(solver, "frozen/named.h5", Metadata{.parameters = {{"a", "1"}}});
  write_snapshot(solver, fs::path("frozen/snapshot.h5"));
  write_snapshot(solver, "frozen/named_snapshot.h5", Metadata{});
  for (const char* path : {"frozen/plain.h5", "frozen/named.h5", "frozen/snapshot.h5"}) {
    Pipe again = new_pipe();
    restart(again, path);
    CHECK(again.time() == 0.1 && again.state({3, 0, 0}).rho == solver.state({3, 0, 0}).rho);
  }
  Pipe finer = new_pipe(20);
  CHECK(throws<InputError>([&] { restart(finer, "frozen/plain.h5"); }));
  CHECK(throws<InputError>([&] { restart(solver, "frozen/named.h5", {{{"a", "2"}}}); }));
  CHECK(throws<OutputError>([&] { write_checkpoint(solver, "frozen/plain.h5/below.h5"); }));
}

}  // namespace

int main() {
  fs::remove_all("frozen");
  interrupted_run();
  signalled_run();
  files_without_a_run();
  return failures != 0;
}

// Optical depths, time averages and snapshots at intervals.
#if __has_include(<hdf5.h>)
#include <fstream>

#include "io/scratch.hpp"
#include "m1rad/io/run.hpp"
#include "m1rad/m1rad.hpp"
#include "support/catch.hpp"
#include "support/refusal.hpp"

namespace {

using namespace m1rad;
namespace fs = std::filesystem;
constexpr double pi = std::numbers::pi;

// Gas that falls into a hole, on a grid that reaches inside the horizon.
using Infall = Solver<KerrSchild, M1, Minmod, OpacityPerMass>;

// It starts at rest where it can, and has the extinction 1/2.
Infall hovering(int cells, double inner = 3) {
  return {
      {.grid = {{cells, inner, 12}, {8, 1, pi - 1}}, .opacity = {0, 0.5}}, [](const Point& at) {
        return State{1, 0.01, at.x.x > 2.5 ? at.zamo_velocity({0, 0, 0}) : Vec3<double>{}, 0.01};
      }};
}

// Schwarzschild's proper distance along r, from the horizon.
double distance(double r) { return std::sqrt(r * (r - 2)) + 2 * std::asinh(std::sqrt(r / 2 - 1)); }

// As docs/diagnostics.md has it.
TimeAverages documented_run(Infall& solver) {
  RunPlan plan{.output = "infall", .t_end = 10, .snapshot_every = 2.5, .average_from = 5};
  const auto heat = [](const Point&, const State& state) { return state.p / state.rho; };
  plan.quantities = {{"T", [&] { return cell_values(solver, heat); }},
                     {"tau", [&] { return optical_depth(solver, 0, Toward::upper); }}};
  Run run(solver, plan);
  while (run.step()) {
  }

  const TimeAverages& mean = run.averages();
  const Flow shell = mean.flows[0][nearest_layer(solver, 0, 6.0)];
  const double efficiency = -shell.energy() / shell.mass;
  const std::vector<Vec3<double>> surface = photosphere(solver, 0, Toward::upper);

  CHECK(std::isfinite(efficiency));
  CHECK(surface.size() == 8);
  return mean;
}

TimeAverages averages_of(Infall& solver, const RunPlan& plan) {
  Run run(solver, plan);
  while (run.step()) {
  }
  return run.averages();
}

std::string bytes_of(const fs::path& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

double time_in(const fs::path& path) { return detail::SavedState(path, Ranks{}).header.time; }

}  // namespace

TEST_CASE("The depth of gas at rest is its extinction times the proper length") {
  const Infall solver = hovering(90);
  const double r = solver.point({10, 2, 0}).x.x, theta = solver.point({10, 2, 0}).x.y;
  const auto depth = [&](int axis, Toward end) {
    return optical_depth(solver, axis, end)[{10, 2, 0}];
  };
  CHECK(depth(0, Toward::upper) == Approx((distance(12) - distance(r)) / 2).epsilon(2e-4));
  CHECK(depth(0, Toward::lower) == Approx((distance(r) - distance(3)) / 2).epsilon(2e-3));
  // Light that the infalling observer sends along theta drifts inward, and takes this much longer.
  const double W = 1 / std::sqrt(1 - 4 / (r * r));
  CHECK(depth(1, Toward::lower) == Approx(W * r * (theta - 1) / 2));
  CHECK(depth(1, Toward::upper) == Approx(W * r * (pi - 1 - theta) / 2));
  CHECK_THAT(refusal([&] { depth(2, Toward::upper); }), containing("no lines along axis 2"));

  const Infall inside = hovering(40, 1);
  for (const int axis : {0, 1}) {
    const CellValues all = optical_depth(inside, axis, Toward::upper);
    inside.block().for_each([&](const Index& cell) { REQUIRE(all[cell] > 0); });
    CHECK(std::isfinite(all[{0, 0, 0}]));
  }
}

// In Boyer-Lindquist coordinates on the equator, dl = r dr / sqrt(r^2 - 2 r + a^2).
TEST_CASE("The depth of gas at rest with the ZAMOs of Kerr is smooth through the ergosurface") {
  constexpr double a = 0.9;
  const Infall solver(
      {.grid = {{81, 1.6, 2.4}, {1, 1.5, pi - 1.5}}, .metric = {a}, .opacity = {0, 1}},
      [](const Point& at) {
        const double r = at.x.x, omega = 2 * a / (r * r * r + a * a * (r + 2));
        return State{1, 0.01, at.zamo_velocity({0, 0, omega}), 0.01};
      });
  const auto length = [](double r) {
    const double root = std::sqrt(r * r - 2 * r + a * a);
    return root + std::log(r - 1 + root);
  };
  CHECK(optical_depth(solver, 0, Toward::upper)[{20, 0, 0}] ==
        Approx(length(2.4) - length(solver.point({20, 0, 0}).x.x)).epsilon(1e-3));
}

TEST_CASE("Light meets less of the gas that moves with it") {
  const Infall still({.grid = {{4, 1e9, 1e9 + 8}, {1, 1, 2}}, .opacity = {0, 1}}, [](const Point&) {
    return State{1, 1, {0.75, 0, 0}, 1};
  });
  CHECK(optical_depth(still, 0, Toward::upper)[{0, 0, 0}] == Approx(7 * (1.25 - 0.75)));
  CHECK(optical_depth(still, 0, Toward::lower)[{3, 0, 0}] == Approx(7 * (1.25 + 0.75)));
}

TEST_CASE("The photosphere lies at its depth, on the lines that reach it") {
  const Infall solver = hovering(90);
  const auto outer = photosphere(solver, 0, Toward::upper, 2.0 / 3);
  REQUIRE(outer.size() == 8);
  CHECK(distance(12) - distance(outer[3].x) == Approx(4.0 / 3).epsilon(1e-4));
  CHECK(outer[3].y == Approx(solver.point({0, 3, 0}).x.y));

  const auto polar = photosphere(solver, 1, Toward::lower, 4);  // so deep from r = 6.69 on
  REQUIRE(polar.size() == 53);
  for (const Vec3<double>& x : polar)
    CHECK(x.x * (x.y - 1) / 2 == Approx(4 * std::sqrt(1 - 4 / (x.x * x.x))));
  CHECK_THAT(refusal([&] { photosphere(solver, 0, Toward::upper, 0); }), containing("positive"));
}

TEST_CASE("The nearest layer is found in physical coordinates") {
  struct Stretched {
    Setup<Mapped<KerrSchild, LogRadius>, Minmod, Transparent> parameters{
        .grid = {{10, 0, 10 * std::log(2.0)}}};
    [[nodiscard]] const auto& setup() const { return parameters; }
    [[nodiscard]] const Grid& grid() const { return parameters.grid; }
  };
  CHECK(nearest_layer(Stretched{}, 0, 30) == 5);
  CHECK(nearest_layer(Stretched{}, 0, 1e6) == 10);
}

TEST_CASE("The mean flows are what has crossed, and a mean field is its integral over the time") {
  const Scratch scratch;
  Infall solver = hovering(18);
  solver.advance(1);
  const auto mass_within = [&] { return solver.totals().mass; };
  const double before = mass_within();
  const auto clock = [&] {
    return cell_values(solver,
                       [&](const Point& at, const State&) { return at.x.x * solver.time(); });
  };
  const TimeAverages mean =
      averages_of(solver, {.t_end = 9, .average_from = 0, .quantities = {{"clock", clock}}});
  CHECK((mean.from == 1 && mean.until == 9));
  CHECK(8 * (mean.flows[0][0].mass - mean.flows[0][18].mass + mean.flows[1][0].mass -
             mean.flows[1][8].mass) ==
        Approx(mass_within() - before).epsilon(1e-12));
  // Each step counts with the value at its end, which is late by half a step.
  const double late = 4.0 / static_cast<double>(solver.steps());
  CHECK(mean.fields.at("clock")[{5, 1, 0}] / 5.75 == Approx(5 + late).margin(late / 2));
}

TEST_CASE("Averages and the numbers of snapshots go on after a restart") {
  const Scratch scratch;
  Infall whole = hovering(18);
  const TimeAverages expected = documented_run(whole);
  CHECK((expected.from == 5 && expected.until == 10));
  for (int n = 0; n <= 4; ++n)
    CHECK(time_in(fmt::format("infall/snapshot_{:05}.h5", n)) == 2.5 * n);
  CHECK_FALSE(fs::exists("infall/snapshot_00005.h5"));

  RunPlan plan{.t_end = 10, .restart = "infall/snapshot_00003.h5", .average_from = 5};
  const auto resumed = [&plan] {
    Infall solver = hovering(18);
    return averages_of(solver, plan);
  };
  const TimeAverages mean = resumed();
  CHECK(mean.from == 5);
  CHECK(mean.fields.at("rho")[{3, 3, 0}] == expected.fields.at("rho")[{3, 3, 0}]);
  CHECK(mean.flows[0][4].radiation_energy == expected.flows[0][4].radiation_energy);

  plan.average_from = RunPlan{}.average_from;
  CHECK(resumed().from == 5);

  plan.average_from = 8, plan.snapshot_every = 9;  // which would be number 1
  CHECK(resumed().from == 8);
  CHECK(time_in("output/snapshot_00004.h5") == 9);

  plan.overwrite = true, plan.average_from = 5,
  plan.quantities = {{"new", [&] { return CellValues(whole.block()); }}};
  Infall refused = hovering(18);
  CHECK_THAT(refusal([&] { averages_of(refused, plan); }),
             containing("time averages lack new. To start them anew, average from t = 7.5"));
  CHECK(refused.time() == 0);
}

TEST_CASE("A Run that is restarted at every step writes the files of the unbroken one") {
  const Scratch scratch;
  RunPlan plan{.output = "whole",
               .t_end = 4,
               .checkpoint_every = 100,
               .snapshot_every = 2,
               .average_from = 1,
               .average_every = 3};
  Infall whole = hovering(18);
  REQUIRE(averages_of(whole, plan).until > 2);
  plan.output = "broken";
  for (std::int64_t step = 0; step <= whole.steps(); ++step) {
    Infall solver = hovering(18);
    plan.last_step = step < whole.steps() ? step : RunPlan{}.last_step;
    averages_of(solver, plan);
    plan.restart = step % 2 == 0 ? "broken/checkpoint.h5" : "broken/final.h5";
  }
  for (const fs::path& path : fs::directory_iterator("whole")) {
    const bool same = bytes_of(path) == bytes_of("broken" / path.filename());
    INFO(path);
    CHECK(same);
  }
}

TEST_CASE("The averaged share gives the start of the averages, unless the restart file has one") {
  const Scratch scratch;
  Infall solver = hovering(18);
  RunPlan plan{.t_end = 1, .last_step = 0, .averaged_share = 0.25};
  Run(solver, plan).write_snapshot("first.h5");
  plan = {.t_end = 2, .restart = "first.h5", .averaged_share = 0.25};
  CHECK(averages_of(solver, plan).from == 0.75);
  plan.average_from = 0.5;
  CHECK(averages_of(solver, plan).from == 0.5);
  plan.averaged_share = 2;
  CHECK_THAT(refusal([&] { averages_of(solver, plan); }), containing("from 0 to 1"));
}

TEST_CASE("A folder holds the series of one run") {
  const Scratch scratch;
  const auto outcome = [](const RunPlan& plan) {
    Infall solver = hovering(18);
    return refusal([&] { averages_of(solver, plan); });
  };
  const std::string accepted = outcome({.t_end = 0.3, .snapshot_every = 0.1});
  CHECK(time_in("output/snapshot_00003.h5") == 0.3);
  CHECK(outcome({.t_end = 0.4, .restart = "output/snapshot_00001.h5", .snapshot_every = 0.1}) ==
        accepted);
  CHECK(time_in("output/snapshot_00004.h5") == 0.4);

  CHECK_THAT(outcome({.t_end = 0.4, .snapshot_every = 0.2}),
             containing("snapshot_00001.h5 is another run's"));
  CHECK_THAT(outcome({.metadata = {{{"model", "other"}}}, .snapshot_every = 0.1}),
             containing("another run's"));
  CHECK(time_in("output/snapshot_00001.h5") == 0.1);
  CHECK(outcome({.t_end = 0.4, .overwrite = true, .snapshot_every = 0.2}) == accepted);
  CHECK(time_in("output/snapshot_00002.h5") == 0.4);
  CHECK_FALSE(fs::exists("output/snapshot_00003.xdmf"));
}

TEST_CASE("A camera that is refused at the end of a Run does not cost its state") {
  const Scratch scratch;
  Infall solver = hovering(8), again = hovering(8);
  RunPlan plan{.output = "seen", .t_end = 1, .show_progress = false};
  plan.observations = []() -> std::vector<Observation> { throw InputError("no such camera"); };
  CHECK(refusal([&] { averages_of(solver, plan); }) == "no such camera");
  restart(again, "seen/final.h5");
  CHECK(again.time() == 1);
}

TEST_CASE("A plan's quantities and intervals are checked") {
  const Scratch scratch;
  Infall solver = hovering(18);
  const auto outcome = [&solver](const RunPlan& plan) {
    return refusal([&] { averages_of(solver, plan); });
  };
  const auto none = [] { return CellValues(); };
  CHECK_THAT(outcome({.snapshot_every = -1}), containing("snapshot_every is -1"));
  CHECK_THAT(outcome({.average_every = 0}), containing("at least 1"));
  CHECK_THAT(outcome({.quantities = {{"a/b", none}}}), containing("letters"));
  CHECK_THAT(outcome({.quantities = {{"rho", none}}}), containing("another field"));
  CHECK_THAT(outcome({.quantities = {{"theta", none}}}), containing("another field"));
  CHECK_THAT(outcome({.quantities = {{"empty", none}}}), containing("the solver's block"));
}
#endif

// Solver on the stand-in for a GPU, against the CPU. test_ranks.py runs the [ranks] cases under
// MPI.
#include "gpu/difference.hpp"
#include "gpu/furnace.hpp"
#include "gpu/stand_in.hpp"
#include "io/scratch.hpp"
#include "support/catch.hpp"
#include "support/refusal.hpp"
#include "workloads.hpp"
#if __has_include(<hdf5.h>)
#include "m1rad/io/checkpoint.hpp"
#endif

namespace {

using namespace m1rad;
using There = RunsOn<StandIn>;

template <class... On>
auto disc() {
  return workloads::disc_with<Dynamo, RadiativeViscosity, PhotonNumber, On...>({32, 12, 1}, {})();
}

TEST_CASE("A disc with photons, viscosity, a dynamo and subcycling runs on a device", "[ranks]") {
  const auto here = stepped(disc(), 2);
  const auto there = stepped(disc<There>(), 2);
  // On the CPU alone, a change of 1e-15 in the step grows to 6e-7 in this disc's polar radiation.
  CHECK(difference(here, there) < 1e-5);
  CHECK(there.zone_cycles() > 8 * 32 * 12);
  CHECK(there.ledger().repairs == here.ledger().repairs);
  CHECK(there.field_divergence() < 1e-13);
}

TEST_CASE("So does a disc under the sharp scheme") {
  const auto after = [](const auto& make) { return stepped(make(), 2); };
  const example::SharpScheme sharp;
  CHECK(difference(after(workloads::disc(24, true, sharp)),
                   after(workloads::disc<There>(24, true, sharp))) < device_tolerance);
}

TEST_CASE("So does a disc with ordinates", "[ranks]") {
  const auto after = [](const auto& make) { return stepped(make(), 2); };
  const example::ImexScheme scheme;
  CHECK(difference(after(workloads::disc(24, true, scheme, Ordinates<30>{})),
                   after(workloads::disc<There>(24, true, scheme, Ordinates<30>{}))) <
        device_tolerance);
}

TEST_CASE("A torus in 3D runs on a device, and a copy of it goes its own way", "[ranks]") {
  const Index cells{21, 8, 6};
  const auto start = workloads::mhd<There>(cells)();
  CHECK(difference(stepped(workloads::mhd(cells)(), 3), stepped(start, 3)) < device_tolerance);
  CHECK(difference(workloads::mhd(cells)(), start) == 0);
}

TEST_CASE("So does one whose poles are coarsened", "[ranks]") {
  const auto after = [](const auto& make) { return stepped(make(), 2); };
  const Index cells{9, 8, 32};
  const workloads::ImexScheme scheme;
  const problems::HarmTorus torus{.choices = {.coarsened = true}};
  CHECK(difference(after(workloads::mhd(cells, scheme, torus)),
                   after(workloads::mhd<There>(cells, scheme, torus))) < device_tolerance);
}

TEST_CASE("The state stays on the device between steps") {
  auto solver = stepped(workloads::mhd<There>({128, 96, 1})(), 1);
  const std::size_t before = StandIn::traffic;
  solver.step();
  CHECK(StandIn::traffic - before < 128 * 96 * sizeof(double));  // less than one variable
}

TEST_CASE("Tables, heating, a user's boundary and the rare paths work on a device", "[ranks]") {
  const auto here = furnace::after(12);
  const auto there = furnace::after<There>(12);
  CHECK(difference(here, there) < device_tolerance);
  const Ledger ledger = there.ledger();
  CHECK(ledger.repairs == here.ledger().repairs);
  CHECK(ledger.repairs.at("first_order") > 0);
  CHECK(ledger.supplied > 0);
}

TEST_CASE("A user's two boundaries may read the Solver's state on a device") {
  const auto run = [](auto on) {
    const Axis x{8, 3, 4, Boundary::user, Boundary::user};
    typename decltype(on)::type solver({.grid = {x, {4, 1, 2}}}, [](const Point&) {
      return State{1, 1};
    });
    const auto rising = [&](const Ghost& ghost) {
      return State{solver.state({4, 2, 0}).rho, 3 + 10 * ghost.time};
    };
    for (int n = 0; n < 3; ++n) solver.step(1, rising);
    return solver;
  };
  using Mhd = Solver<KerrSchild, NoRadiation, Minmod, Transparent>::With<MagneticField>;
  CHECK(difference(run(std::type_identity<Mhd>{}), run(std::type_identity<Mhd::With<There>>{})) <
        device_tolerance);
}

TEST_CASE("A lost cell on a device is named, and the state stays") {
  auto solver = furnace::after<There>(0);
  solver.set_heating([](const Point&, const State&, double) { return Heating{1e308, 1e308 / 2}; });
  const auto inflow = [](const Ghost& ghost) { return furnace::stream(ghost.point); };
  CHECK_THROWS_WITH(solver.step(1, inflow), containing("failed in cell ("));
  CHECK(solver.state({3, 3, 0}).rho == 1);
}

TEST_CASE("A grid that a device cannot hold is refused") {
  const auto make = [] {
    return Solver<KerrSchild, NoRadiation, Minmod, Transparent>::With<MagneticField, There>(
        {.grid = {{2000, 3, 9}, {2000, 1, 2}}}, [](const Point&) {
          return State{1, 1};
        });
  };
  CHECK_THAT(refusal(make), containing("out of memory"));
}

#if __has_include(<hdf5.h>)
TEST_CASE("Checkpoints pass between a device and the CPU") {
  const Scratch scratch;
  const auto first = stepped(disc<There>(), 1);
  write_checkpoint(first, "device.h5");
  auto here = disc();
  restart(here, "device.h5");
  CHECK(difference(first, here) < 1e-15);
  write_checkpoint(here, "cpu.h5");
  auto there = disc<There>();
  restart(there, "cpu.h5");
  CHECK(difference(stepped(first, 1), stepped(there, 1)) < 1e-15);
}

TEST_CASE("A device takes a 2D checkpoint into 3D, and its shells may be cut in r", "[ranks]") {
  const Scratch scratch;
  const problems::HarmTorus torus{.choices = {.mad = true}};
  const workloads::ImexScheme scheme;
  auto here = workloads::mhd({150, 3, 2}, scheme, torus)();
  auto there = workloads::mhd<There>({150, 3, 2}, scheme, torus)();
  const std::string path = here.ranks().first(std::filesystem::absolute("plane.h5"));
  write_checkpoint(workloads::mhd({64, 8, 1}, scheme, torus)(), path);
  regrid(here, path), regrid(there, path);
  here.step(0.1), there.step(0.1);
  CHECK(difference(here, there) < device_tolerance);
}
#endif

}  // namespace

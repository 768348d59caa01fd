// The program for a card. Its arguments choose among `checks`, `cells` and `rates`; none means all.
#include <algorithm>
#include <future>

#include "gpu/cuda/card.hpp"
#include "gpu/cuda/schemes.hpp"
#include "gpu/difference.hpp"
#include "gpu/wrong_cells.hpp"
#include "workloads.hpp"

namespace {

using namespace card;

template <class... On, class Scheme = example::ImexScheme>
auto photon_disc(Scheme scheme = {}, const Index& cells = {64, 48, 1}) {
  return workloads::disc_with<Dynamo, RadiativeViscosity, PhotonNumber, On...>(cells, {}, scheme)();
}

// Prints how far each workload's result is from the CPU's, and returns whether all agree.
bool agrees_with_cpu() {
  bool all = true;
  const auto report = [&](const char* name, double apart) {
    all = all && apart < device_tolerance;
    fmt::print("{:24} differs by {:8.2g}{}\n", name, apart,
               apart < device_tolerance ? "" : ": TOO MUCH");
  };
  const auto compare = [&](const char* name, int steps, const auto& here, const auto& there) {
    report(name, difference(stepped(here, steps), stepped(there, steps)));
  };
  using namespace workloads;
  const Index cells{48, 24, 8};
  compare("TUBE", 100, tube(), tube<There>());
  compare("TORUS", 10, torus(64), torus<There>(64));
  compare("PULSE", 5, pulse(32), pulse<There>(32));
  compare("MHD", 10, mhd(cells)(), mhd<There>(cells)());
  compare("DISC", 10, disc_in_3d(48, false)(), disc_in_3d<There>(48, false)());
  compare("DISC, coarsened poles", 1, disc_in_3d(32, true)(), disc_in_3d<There>(32, true)());
  compare("DISC with all parts, 2D", 2, photon_disc(), photon_disc<There>());
  const example::SharpScheme sharp;
  compare("The same, sharp", 2, photon_disc(sharp), photon_disc<There>(sharp));
  const ImexScheme imex;
  compare("DISC with ordinates", 2, disc(64, true, imex, Ordinates<80>{})(),
          disc<There>(64, true, imex, Ordinates<80>{})());
  report("Tables and boundaries", difference(furnace::after(12), furnace::after<There>(12)));
  report("A host's pack", pack_host::difference(pack_host::result_on<Cpu>(), pack_result()));
  return all;
}

bool solves_random_cells() {
  constexpr int batches = 10, batch_size = 100'000;
  std::vector<std::future<long>> counts;  // the CPU's check takes far longer than the solve
  counts.reserve(cells::groups.size());
  for (const cells::Group& group : cells::groups)
    counts.push_back(std::async([&] { return wrong_cells(solved, group, batches, batch_size); }));
  long all = 0;
  for (std::size_t n = 0; n < counts.size(); ++n) {
    const long wrong = counts[n].get();
    fmt::print("{:24} {} of {} cells are wrong\n", cells::groups[n].name, wrong,
               batches * batch_size);
    all += wrong;
  }
  return all == 0;
}

// Each rate, and what the card could move or compute in the time of one zone-cycle.
void print_rates() {
  const double bytes = bytes_per_second(), operations = operations_per_second();
  fmt::print("The card moves {:.0f} GB/s and does {:.1f} TFLOP/s in double precision.\n",
             bytes / 1e9, operations / 1e12);
  const auto measure = [&](const char* name, int steps, auto solver) {
    solver.step();
    const double before = solver.zone_cycles();
    const double seconds = seconds_of([&] {
      for (int n = 0; n < steps; ++n) solver.step();
    });
    const double rate = (solver.zone_cycles() - before) / seconds;
    fmt::print("{:24} {:6.1f} million zone-cycles/s, or the time of {:.0f} bytes or {:.0f} FLOP\n",
               name, rate / 1e6, bytes / rate, operations / rate);
  };
  using namespace workloads;
  const auto later = [](const auto& make) { return std::async(make); };  // set-up takes a minute
  auto gas = later(mhd<There>({256, 128, 128}));
  auto disc = later(disc_in_3d<There>(256, false)), subcycled = later(disc_in_3d<There>(256, true));
  gas.wait(), disc.wait(), subcycled.wait();
  measure("TORUS, 1024^2", 50, torus<There>(1024));
  measure("DISC, 86 ordinates, 512^2", 20,
          workloads::disc<There>(512, false, ImexScheme{}, Ordinates<80>{})());
  measure("PULSE, 160^3", 20, pulse<There>(160));
  measure("MHD, 256 x 128^2", 20, gas.get());
  measure("DISC, 256 x 128^2", 20, disc.get());
  measure("DISC with subcycling", 1, subcycled.get());
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> all{"checks", "cells", "rates"};
  const auto chosen = argc > 1 ? std::vector<std::string>(argv + 1, argv + argc) : all;
  for (const std::string& part : chosen) {
    if (std::ranges::count(all, part) == 0)
      throw std::runtime_error(fmt::format("'{}' is none of checks, cells and rates", part));
  }
  std::setvbuf(stdout, nullptr, _IOLBF, BUFSIZ);
  fmt::print("{}\n", card::name());
  bool passed = true;
  for (const std::string& part : chosen) try {
      if (part == "checks") passed = agrees_with_cpu() && passed;
      if (part == "cells") passed = solves_random_cells() && passed;
      if (part == "rates") print_rates();
    } catch (const std::exception& error) {
      fmt::print("{} stopped: {}\n", part, error.what()), passed = false;
    }
  return passed ? 0 : 1;
} catch (const std::exception& error) {
  return std::fprintf(stderr, "%s\n", error.what()), 2;
}

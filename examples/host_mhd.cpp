// A small GRMHD code with radiation added through the block calls, on a linear radiation-MHD wave.
// The code is in host/: mhd.hpp and code.hpp are the host, and their lines marked "m1rad" are new.
#include "host/output.hpp"
#include "problems/linear_mode.hpp"

namespace {

using example::Driver, example::LinearMode;

mhd::Matrix minkowski(double /*x*/) {
  return {{{-1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
}

int problem(Driver& driver) {
  LinearMode mode(driver, 15);
  bool imex = true;
  driver.choice("--scheme", imex, "The host's step: second order in the exchange, or HARM's own",
                {{"imex", true}, {"midpoint", false}});
  driver.parse("A GRMHD code with radiation added, on one period of a linear wave.",
               {.cells = {256}, .cfl = 0.8});
  if (driver.ranks().size() > 1) throw m1rad::InputError("this host code runs on one rank only");
  mode.read(driver);

  const mhd::Radiation radiation{mode.medium, m1rad::host::harm};
  const auto initial = [&](double x, const mhd::Geometry& at) {
    const LinearMode::State s = mode(x, 0);
    const auto [E, f] = radiation.from_fluid_frame(m1rad::host::geometry(at.gcov), {s.ux, s.uy, 0},
                                                   s.Ehat, {s.Fhatx, s.Fhaty, 0});
    return mhd::Variables{s.rho, s.u, s.ux, s.uy, 0, s.Bx, s.By, 0, E, f.x, f.y, f.z};
  };
  mhd::Code code({.cells = driver.cells()[0],
                  .lower = 0,
                  .upper = 1,
                  .periodic = true,
                  .metric = minkowski,
                  .radiation = radiation,
                  .scheme = imex ? mhd::imex : mhd::midpoint,
                  .cfl = driver.cfl()},
                 initial);
  example::run_host(driver, code);
  mode.check(driver, code.time, imex ? 2e-3 : 2e-2);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "host_mhd", problem); }

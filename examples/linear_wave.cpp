// A sound wave that radiation modifies and damps, over one period, at any optical depth.
#include "problems/linear_mode.hpp"
#include "support/choices.hpp"

namespace {

using namespace m1rad;
using example::Driver, example::LinearMode;

template <class Scheme>
void solve(Driver& driver, const LinearMode& mode, Scheme /*scheme*/) {
  example::SolverOf<Scheme, Minkowski, M1, Minmod, OpacityPerLength> solver(
      {.grid = {{driver.cells()[0], 0, 1, Boundary::periodic, Boundary::periodic}},
       .gas = mode.medium.gas,
       .a_rad = mode.medium.a_rad,
       .opacity = mode.medium.opacity,
       .cfl = driver.cfl()},
      [&mode](const Point& at) {
        const LinearMode::State s = mode(at.x.x, 0);
        return State{s.rho,
                     (mode.medium.gas.gamma - 1) * s.u,
                     {s.ux, s.uy, 0},
                     s.Ehat,
                     {s.Fhatx, s.Fhaty, 0}};
      });
  driver.run(solver);

  // The paper's scheme is of first order in the exchange, and is held to no tolerance here.
  mode.check(driver, solver.time(), 1e-3, std::is_same_v<Scheme, example::ImexScheme>);
}

int problem(Driver& driver) {
  LinearMode mode(driver, 2);
  example::AnyScheme scheme = example::ImexScheme{};
  example::scheme_option(driver, scheme);
  driver.parse("A linear sound wave in radiating gas.", {.cells = {256}, .t_end = 1});
  mode.read(driver);
  if (mode(0, 0).Bx != 0 || mode(0, 0).By != 0) {
    throw InputError(
        "--row names a mode with a magnetic field, which Solver lacks: give it to host_mhd");
  }
  std::visit([&](auto policy) { solve(driver, mode, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "linear_wave", problem); }

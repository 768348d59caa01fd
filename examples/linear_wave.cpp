// A sound or magnetosonic wave that radiation modifies and damps, over one period, at any optical
// depth.
#include "problems/linear_mode.hpp"
#include "support/choices.hpp"

namespace {

using namespace m1rad;
using example::Driver, example::LinearMode;

template <class... Field, class Scheme>
void solve(Driver& driver, const LinearMode& mode, Scheme /*scheme*/) {
  using Plain = example::SolverOf<Scheme, Minkowski, M1, Minmod, OpacityPerLength>;
  typename Plain::template With<Field...> solver(
      {.grid = {{driver.cells()[0], 0, 1, Boundary::periodic, Boundary::periodic}},
       .gas = mode.medium.gas,
       .a_rad = mode.medium.a_rad,
       .opacity = mode.medium.opacity,
       .cfl = driver.cfl()},
      [&mode](const Point& at) {
        const LinearMode::State s = mode(at.x.x, 0);
        return State{.rho = s.rho,
                     .p = (mode.medium.gas.gamma - 1) * s.u,
                     .u = {s.ux, s.uy, 0},
                     .Ehat = s.Ehat,
                     .Fhat = {s.Fhatx, s.Fhaty, 0},
                     .B = {s.Bx, s.By, 0}};
      });
  driver.run(solver);

  // The paper's scheme is of first order in the four-force, and has no tolerance here.
  mode.check(driver, solver.time(), 1e-3, !std::is_same_v<Scheme, example::PaperScheme>);
}

int problem(Driver& driver) {
  LinearMode mode(driver, 2);
  example::AnyScheme scheme = example::ImexScheme{};
  example::scheme_option(driver, scheme);
  driver.parse("A linear wave in radiating gas.", {.cells = {256}, .t_end = 1});
  mode.read(driver);
  const bool magnetised = mode(0, 0).Bx != 0 || mode(0, 0).By != 0;
  std::visit(
      [&](auto policy) {
        magnetised ? solve<MagneticField>(driver, mode, policy) : solve(driver, mode, policy);
      },
      scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "linear_wave", problem); }

// Solver from outside the checkout: gas and radiation in equilibrium stay as they are.
#include <m1rad/opacity/simple.hpp>
#include <m1rad/solver/solver.hpp>

int main() {
  using namespace m1rad;
  Solver<Minkowski, M1, Minmod, OpacityPerMass> solver({.grid = {{8}}, .opacity = {1, 1}},
                                                       [](const Point&) {
                                                         return State{1, 1, {}, 1, {}};
                                                       });
  solver.step();
  return std::abs(solver.state({3, 0, 0}).Ehat - 1) < 1e-12 ? 0 : 1;
}

// A flat problem with what the workloads lack: a user's boundary, heating, both kinds of table, a
// tracer, Mp5, a conducting wall, a lit end, and streams that collide hard enough for FOFC.
#pragma once

#include "m1rad/m1rad.hpp"

namespace furnace {

using namespace m1rad;
using Tables = JoinedOpacity<TabulatedOpacity, RaggedOpacity>;

template <class... On>
using Furnace = Solver<Minkowski, M1, Mp5, Tables>::With<MagneticField, Tracers<1>, On...>;

inline State stream(const Point& at) {
  const bool left = at.x.x + 0.2 * at.x.y < 0.6;
  return {left ? 1 : 0.01,    left ? 1e-3 : 1.0, {left ? 4.0 : -1.0, 0, 0}, 0.1, {},
          {left ? 1.0 : 0.0}, {0, 0.3, 0.1}};
}

// Its tables lie on the heap, as those of a file do.
template <class... On>
Furnace<On...> after(int steps) {
  static const std::vector<double> ln{-12, 0, 8};
  static const std::vector<Opacities<double>> values{{1, 2}, {0, 2}, {-1, 1}, {2, 3}, {1, 3},
                                                     {0, 2}, {3, 4}, {2, 4},  {1, 3}};
  static const std::vector<int> starts{0, 2, 4, 6};
  static const std::vector<IsothermNode> nodes{{-9, {0, 1}, false}, {9, {2, 3}, false},
                                               {-9, {1, 2}, false}, {9, {1, 4}, false},
                                               {-9, {0, 0}, false}, {9, {0, 2}, false}};
  const TableAxis axis = detail::axis_of(ln.data(), ln.size());
  const Axis x{24, 0, 1, Boundary::user, Boundary::outflow, {}, RadiationBoundary::temperature(1)};
  Furnace<On...> solver(
      {.grid = {x, {10, 0, 0.5, Boundary::conductor, Boundary::fixed}},
       .opacity = {{axis, axis, values.data()}, {axis, starts.data(), nodes.data(), 0}, 0.01, 0.1},
       .cfl = 0.9,
       .tracers = {{"ash"}}},
      stream);
  solver.set_heating([](const Point& at, const State& s, double t) {
    return Heating{s.rho * at.x.y * (1 + t), 0.1 * s.rho};
  });
  for (int n = 0; n < steps; ++n) {
    solver.step(1, [](const Ghost& ghost) {
      State state = stream(ghost.point);
      return state.Ehat = ghost.nearest.Ehat, state;
    });
  }
  return solver;
}

}  // namespace furnace

// The Solvers of the workloads in docs/performance.md. `On` is nothing, or RunsOn<Device>.
#pragma once

#include "problems/disc.hpp"
#include "problems/harm_torus.hpp"
#include "problems/pulse.hpp"
#include "problems/torus.hpp"

namespace workloads {

using namespace m1rad;

using example::ImexScheme;

template <class Scheme, class... On>
using Flat =
    typename example::SolverOf<Scheme, Minkowski, M1, Minmod, OpacityPerMass>::template With<On...>;

template <class... On, class Scheme = ImexScheme>
auto tube(Scheme /*scheme*/ = {}) {
  return Flat<Scheme, On...>(
      {.grid = {{800, -20, 20}}, .a_rad = 4 * 3.47e7, .opacity = {0.7, 0}, .cfl = 0.6},
      [](const Point& at) {
        return at.x.x < 0 ? State{1, 6e-3, {0.69, 0, 0}, 0.18}
                          : State{3.65, 3.59e-2, {0.189, 0, 0}, 1.3};
      });
}

template <class... On, class Scheme = ImexScheme>
auto torus(int n, Scheme scheme = {}) {
  const problems::Torus problem;
  return problem.solver<On...>(n, n, problem.opacity(), 0.8, scheme);
}

template <class... On, class Scheme = ImexScheme>
auto pulse(int n, Scheme /*scheme*/ = {}) {
  return Flat<Scheme, On...>({.grid = problems::pulse::cube({n, n, n}),
                              .a_rad = problems::pulse::a_rad,
                              .opacity = {0, 1e-6},
                              .cfl = 0.8},
                             problems::pulse::at_rest);
}

// These return a function that makes the Solver, since finding its field's strength takes another.
template <class... On, class Scheme = ImexScheme>
auto mhd(const Index& cells, Scheme scheme = {}, const problems::HarmTorus& problem = {}) {
  const double strength = problem.field_strength(cells);
  return [=] { return problem.solver<On...>(cells, 0.8, strength, scheme); };
}

template <class... Parts, class Scheme = ImexScheme, class Closure = M1>
auto disc_with(const Index& cells, const problems::Disc& problem, Scheme scheme = {},
               Closure closure = {}) {
  const double strength = problem.field_strength(cells);
  return [=] { return problem.solver_with<Parts...>(cells, 0.8, strength, scheme, closure); };
}

template <class... On, class Scheme = ImexScheme, class Closure = M1>
auto disc(int n, bool local_steps, Scheme scheme = {}, Closure closure = {}) {
  return disc_with<Dynamo, RadiativeViscosity, On...>(
      {n, n, 1}, {.local_steps = local_steps, .dynamo = false}, scheme, closure);
}

// On n x n/2 x n/2 cells, with coarsened poles if it has subcycling.
template <class... On>
auto disc_in_3d(int n, bool local_steps) {
  return disc_with<Dynamo, RadiativeViscosity, On...>(
      {n, n / 2, n / 2},
      {.local_steps = local_steps, .dynamo = false, .choices = {.coarsened = local_steps}});
}

}  // namespace workloads

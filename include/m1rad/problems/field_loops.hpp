// Vector potentials A_i of poloidal loops in a PolytropicTorus, and their strength. See
// docs/problems.md.
#pragma once

#include <algorithm>

#include "m1rad/problems/torus.hpp"
#include "m1rad/solver/grid.hpp"

namespace m1rad {

// A_phi = max(rho - 0.2, 0), which has too little flux to arrest a disc (Porth et al. 2019).
template <class Torus>
Vec3<double> sane_loop(const Torus& torus, const Point& at) {
  const double rho = torus.density(at.x.x, torus.tilt.theta(at.x));
  return torus.tilt.potential(at.x, std::max(rho - 0.2, 0.0));
}

// A_phi = max(rho (r sin(theta)/r_in)^3 exp(-r/400) - 0.2, 0), whose flux grows far into a large
// torus, and arrests it (Wong et al. 2022).
template <class Torus>
Vec3<double> mad_loop(const Torus& torus, const Point& at) {
  const double r = at.x.x, theta = torus.tilt.theta(at.x);
  const double weight = std::pow(r * std::sin(theta) / torus.shape.r_in, 3) * std::exp(-r / 400);
  return torus.tilt.potential(at.x, std::max(torus.density(r, theta) * weight - 0.2, 0.0));
}

// So many loops of alternating sense between two radii, evenly in ln r. They fill the gas that has
// a fifth of the midplane's pressure p0 or more, and their own pressure follows that:
//   A_phi = r^2 sqrt(p0) max(p/p0 - 0.2, 0) sin(pi count ln(r/r_from) / ln(r_to/r_from)).
template <class Torus>
Vec3<double> alternating_loops(const Torus& torus, const Point& at, int count, double r_from,
                               double r_to) {
  const double r = at.x.x;
  const double p0 = r > r_from && r < r_to ? torus.pressure(r) : 0;
  if (p0 == 0) return {};
  const double depth = std::max(torus.pressure(r, torus.tilt.theta(at.x)) / p0 - 0.2, 0.0);
  const double phase = std::numbers::pi * count * std::log(r / r_from) / std::log(r_to / r_from);
  return torus.tilt.potential(at.x, r * r * std::sqrt(p0) * depth * std::sin(phase));
}

// The factor on a solver's field with which the least pressure(Point) / (b^2/2) is beta. It is 0
// if there is no field. It is collective.
template <class Solver, class Pressure>
double field_strength(const Solver& solver, double beta, const Pressure& pressure) {
  double most = 0;
  solver.block().for_each([&](const Index& cell) {
    const double b2 = comoving_field2(solver.state(cell));
    if (b2 > 0) most = std::max(most, b2 / (2 * pressure(solver.point(cell))));
  });
  most = solver.ranks().max(most);
  return most > 0 ? 1 / std::sqrt(beta * most) : 0;
}

}  // namespace m1rad

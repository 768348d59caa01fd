// How far a Solver on a device is from the CPU's.
#pragma once

#include "m1rad/solver/solver.hpp"

// The two round differently. Beyond that, this allows for a threshold that one of them passes a
// little sooner.
inline constexpr double device_tolerance = 1e-7;

// The sum of the mean relative differences of each part of the state, and of those of the time,
// a flow and the ledger. It is collective.
template <class First, class Second>
double difference(const First& first, const Second& second) {
  using namespace m1rad;
  const auto apart = [](double a, double b) {
    return a == b ? 0 : std::abs(a - b) / (std::abs(a) + std::abs(b));
  };
  const auto length = [](const Vec3<double>& a) { return std::hypot(a.x, a.y, a.z); };
  double sum = 0, field = 0, field_error = 0;
  first.block().for_each([&](const Index& cell) {
    const State a = first.state(cell), b = second.state(cell);
    sum += apart(a.rho, b.rho) + apart(a.p, b.p) + length(a.u - b.u) + apart(a.Ehat, b.Ehat) +
           length(a.Fhat - b.Fhat) / (a.Ehat + DBL_MIN) + apart(a.T_colour, b.T_colour) +
           std::abs(a.tracers[0] - b.tracers[0]);
    field += length(a.B), field_error += length(a.B - b.B);
  });
  const Ledger a = first.ledger(), b = second.ledger();
  const int middle = first.grid().x.cells / 2 + 1;
  const double energy = std::abs(first.totals().energy);
  const double all =
      sum / static_cast<double>(first.block().size()) + field_error / (field + DBL_MIN) +
      apart(first.time(), second.time()) +
      apart(first.flow(0, middle).energy(), second.flow(0, middle).energy()) +
      (std::abs(a.added.energy - b.added.energy) + std::abs(a.supplied - b.supplied) +
       std::abs(a.inflow[0][0].energy - b.inflow[0][0].energy)) /
          energy;
  return first.ranks().sum(all);
}

template <class AnySolver>
AnySolver stepped(AnySolver solver, int steps) {
  for (int n = 0; n < steps; ++n) solver.step();
  return solver;
}

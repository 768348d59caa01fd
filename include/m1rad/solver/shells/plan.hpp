// Where the shells of local time steps lie, and how long their steps are.
#pragma once

#include <numeric>
#include <vector>

#include "m1rad/solver/mesh/geometry.hpp"

namespace m1rad::detail {

// A shell is a multiple of this many cells thick, which fills packs of any width. The last one has
// the rest too.
inline constexpr int least_shell = 8;

// The shortest step is the whole one, halved at most so often. More would save little, since most
// of the work is in the shells with short steps, and a step that is taken again would cost more.
inline constexpr int most_levels = 6;

// The cells with from <= first index < to.
struct Pace {
  int from, to;
  double rate = 0;  // the largest sum over axes of (signal speed / cell width)
  int level = 0;    // they take 2^level steps for the grid's one
};

// Gives each the least level that keeps the Courant number in a whole step of dt, and that is
// within 1 of its neighbours'. Returns the cells that are advanced, per unit of time.
inline double set_levels(std::vector<Pace>& paces, double dt, double cfl, bool periodic) {
  constexpr double round_off = 1e-12;
  for (Pace& pace : paces) {
    pace.level = 0;
    while (dt * pace.rate > std::ldexp(cfl * (1 + round_off), pace.level)) ++pace.level;
  }
  const int count = static_cast<int>(paces.size());
  double work = 0;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      const int apart = periodic ? std::min(abs(i - j), count - abs(i - j)) : abs(i - j);
      paces[i].level = std::max(paces[i].level, paces[j].level - apart);
    }
    work += std::ldexp(paces[i].to - paces[i].from, paces[i].level) / dt;
  }
  return work;
}

// Sets the levels, and returns the whole step, of at most `most`, that takes the least work. Unless
// it is that long, one of the shells is then just at its Courant limit.
inline double planned_step(std::vector<Pace>& paces, double most, double cfl, bool periodic) {
  const auto [slowest, fastest] = std::ranges::minmax(paces, {}, &Pace::rate);
  const double longest = cfl / std::max(slowest.rate, std::ldexp(fastest.rate, -most_levels));
  double best = longest;
  double least = set_levels(paces, best, cfl, periodic);
  for (const Pace& pace : paces) {
    if (!(pace.rate * longest > cfl)) continue;
    const double dt = std::ldexp(cfl / pace.rate, std::ilogb(longest * pace.rate / cfl));
    const double work = set_levels(paces, dt, cfl, periodic);
    if (work < least) least = work, best = dt;
  }
  best = std::min(best, most);
  set_levels(paces, best, cfl, periodic);
  return best;
}

// The largest sum over axes of (speed of light / cell width) in some cells.
template <class Metric>
double light_rate(const Metric& metric, const Domain& domain, const Box& cells) {
  double most = 0;
  Geometry<Metric, BalancedSources>::distinct(cells).for_each([&](const Index& cell) {
    const Frame<double> frame = checked_frame(metric, domain.grid.centre(cell));
    double rate = 0;
    for (const int d : domain.directions) {
      const Face<double> face = face_of(frame, d);
      rate += (1 + abs(face.speed)) * face.rate * domain.inverse_spacing[d];
    }
    most = std::max(most, rate);
  });
  return most;
}

// The shells in each of which light would take steps of one length. They depend on nothing but the
// grid and the metric. It is collective, and throws InputError.
template <class Metric>
std::vector<Pace> shells_of(const Metric& metric, const Domain& domain) {
  const int cells = domain.grid.x.cells;
  if (symmetry_of<Metric>.x || cells < 2 * least_shell) return {{0, cells}};
  std::vector<Pace> slices, shells;
  for (int from = 0; from + least_shell <= cells; from += least_shell)
    slices.push_back({from, from + least_shell});
  slices.back().to = cells;
  domain.ranks.together<InputError>([&] {
    for (Pace& slice : slices)
      slice.rate = light_rate(metric, domain, domain.shell(slice.from, slice.to).block);
  });
  for (Pace& slice : slices) slice.rate = domain.ranks.max(slice.rate);
  planned_step(slices, DBL_MAX, 1, domain.edge(0, false) == Boundary::periodic);
  for (const Pace& slice : slices) {
    if (shells.empty() || shells.back().level != slice.level) shells.push_back(slice);
    shells.back().to = slice.to;
  }
  return shells;
}

}  // namespace m1rad::detail

// Where the patches of subcycling lie, and the levels of their steps.
#pragma once

#include <vector>

#include "m1rad/solver/driver/coarsening.hpp"
#include "m1rad/solver/driver/geometry.hpp"

namespace m1rad::detail {

// The shortest step is the whole one, halved at most so often. More would save little, since most
// of the work is in the patches with short steps, and a step that is taken again would cost more.
inline constexpr int most_levels = 6;

// A patch has the cells with from <= first index < to: whole tiles, and in the last one the rest.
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
// it is that long, one of the patches is then just at its Courant limit.
inline double planned_step(std::vector<Pace>& paces, double most, double cfl, bool periodic) {
  if (paces.size() == 1) return std::min(cfl / paces[0].rate, most);
  double slowest = DBL_MAX, fastest = 0;
  for (const Pace& pace : paces)
    slowest = std::min(slowest, pace.rate), fastest = std::max(fastest, pace.rate);
  const double longest = cfl / std::max(slowest, std::ldexp(fastest, -most_levels));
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
inline double light_crossing_rate(const Spacetime& metric, const Domain& domain, const Box& cells) {
  double most = 0;
  distinct(metric, cells).for_each([&](const Index& cell) {
    const Vec3<double> rates = light_rates(metric, domain.grid, cell);
    const double rate = rates.x + rates.y + rates.z / domain.coarsening.group(cell[1]);
    most = std::max(most, rate);
  });
  return most;
}

inline bool can_subcycle(const Spacetime& metric, const Domain& domain) {
  return metric.varies(0) && domain.extent[0] >= 2 * tile_width;
}

// The patches in each of which the speed of light gives one level. They depend on nothing but the
// grid and the metric. It is collective, and throws InputError.
M1RAD_COLD inline std::vector<Pace> patches_of(const Spacetime& metric, const Domain& domain) {
  const int cells = domain.extent[0];
  std::vector<Pace> slices, patches;
  for (int from = 0; from + tile_width <= cells; from += tile_width)
    slices.push_back({from, from + tile_width});
  slices.back().to = cells;
  domain.ranks.together<InputError>([&] {
    for (Pace& slice : slices) {
      const Box shell = layers(domain.block, 0, slice.from, slice.to - slice.from);
      slice.rate = light_crossing_rate(metric, domain, intersection(domain.block, shell));
    }
  });
  for (Pace& slice : slices) slice.rate = domain.ranks.max(slice.rate);
  planned_step(slices, DBL_MAX, 1, domain.periodic[0]);
  for (const Pace& slice : slices) {
    if (patches.empty() || patches.back().level != slice.level) patches.push_back(slice);
    patches.back().to = slice.to;
  }
  return patches;
}

}  // namespace m1rad::detail

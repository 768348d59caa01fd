// Coarsening in phi toward the poles (compare Zhang et al. 2019). In each update a group of cells
// keeps only its mean, and takes the rest of its profile from its neighbours' means.
#pragma once

#include "m1rad/block/passes/update.hpp"

namespace m1rad::detail {

// A cell's departure from its group's mean, in the profile a + b cos(phi) + c sin(phi) that has
// three groups' means. That is exact for a uniform vector across the pole, whose error would be
// divided by theta.
class GroupProfile {
 public:
  // For cell n of a group of so many, each `angle` wide.
  M1RAD_HD GroupProfile(int n, int cells, double angle) {
    const double half = cells * angle / 2, phi = (n + 0.5) * angle - half;
    const double mean_cos = std::sin(half) / (cells * std::sin(angle / 2));
    slope_ = std::sin(phi) / (2 * mean_cos * std::sin(2 * half));
    bend_ = (mean_cos - std::cos(phi)) / (4 * mean_cos * square(std::sin(half)));
  }

  template <class Real>
  M1RAD_HD Real operator()(const Real& below, const Real& own, const Real& above) const {
    return slope_ * (above - below) + bend_ * ((above - own) + (below - own));
  }

 private:
  double slope_, bend_;
};

// The share of that profile which keeps a density positive, and its overshoot at a jump under 9%.
template <class Real>
M1RAD_HD inline Real safe_share(const Real& below, const Real& own, const Real& above) {
  const Real least = min(own, min(below, above)), most = max(own, max(below, above));
  return min(2 * max(least, Real(0.0)) / max(most, tiny<Real>()), Real(1.0));
}

// Stores the mean of f(cell) in a group's first and last cell, where its neighbours read it.
template <class Means, class Real, class F>
M1RAD_HD inline void store_mean(const Means& means, const Site<Real>& at, int cells, const F& f) {
  if (cells == 1 || at.k % cells != 0) return;
  auto sum = f(at);
  for (int n = 1; n < cells; ++n) sum = sum + f(at.moved(2, n));
  for (int n = 0; n < cells; n += cells - 1)
    means.store(at.moved(2, n), at.live(), Real(1.0 / cells) * sum);
}

// The field on the faces across r or theta. One between two rows has the finer row's group.
template <bool averages>
struct CoarsenFaces {
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const int own = b.mesh.group(at), below = b.mesh.group(at.moved(1, -d));
    const int cells = own < below ? own : below, n = at.k % cells;
    const View<Number, Layout::rows> faces(b.latest.faces[d]),
        means(b.group_means_at(at).slice(d, 1));
    if constexpr (averages) {
      store_mean(means, at, cells, [&](const Site<Real>& face) { return faces.load(face); });
    } else if (cells > 1) {
      const GroupProfile profile(n, cells, b.mesh.coarsening.angle);
      const Real mean = means.load(at, 2, -n);
      faces.store(at, at.live(),
                  mean + profile(means.load(at, 2, -n - 1), mean, means.load(at, 2, cells - n)));
    }
  }
};

// The faces inside a group follow from div B = 0.
struct RebuildInnerFaces {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const int cells = b.mesh.group(at);
    if (at.k % cells != 0) return;
    const View<Number, Layout::rows> faces(b.latest.faces[2]);
    Real B = faces.load(at);
    for (int n = 1; n < cells; ++n) {
      const Site<Real> cell = at.moved(2, n - 1);
      for (int d = 0; d < 2; ++d) {
        if (!b.mesh.evolves(d)) continue;
        B = B - (b.mesh.spacing[2] * b.mesh.inverse_spacing[d]) *
                    (b.latest.faces[d].load(cell, d, 1).B - b.latest.faces[d].load(cell).B);
      }
      faces.store(at.moved(2, n), at.live(), B);
    }
  }
};

// B.B / 2. A group's profile of tau leaves it out, or its error would be the gas's heat.
template <class Block, class Real>
M1RAD_HD inline Real static_field_energy(const Block& b, const Site<Real>& at) {
  if constexpr (Block::System::magnetised) return norm2(field_in_cells(b, at)) / 2;
  return Real(0.0);
}

template <class Block>
using GroupMeans = View<Block::System::template Conserved, Layout::rows>;

struct AverageGroups {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    store_mean(GroupMeans<Block>(b.group_means_at(at)), at, b.mesh.group(at),
               [&b](const Site<Real>& cell) {
                 auto U = transported(b, cell);
                 return U.gas.energy = U.gas.energy - static_field_energy(b, cell), U;
               });
  }
};

// The U that the update starts from. All variables have one share of their profile.
// A `specific` amount has no profile, and so stays in its bounds.
struct ProlongGroups {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const GroupMeans<Block> means(b.group_means_at(at));
    const int cells = b.mesh.group(at), n = at.k % cells;
    const auto below = means.load(at, 2, -n - 1), above = means.load(at, 2, cells - n);
    auto U = means.load(at, 2, -n);
    Real share = min(safe_share(below.gas.energy, U.gas.energy, above.gas.energy),
                     safe_share(below.entropy, U.entropy, above.entropy));
    const auto limit = [&share](const Variable& variable, const auto&... mean) {
      if (variable.is(is::positive)) share = min(share, safe_share(mean...));
    };
    for_each_variable(limit, below, U, above);
    const GroupProfile profile(n, cells, b.mesh.coarsening.angle);
    const Real denser = profile(below.gas.mass, U.gas.mass, above.gas.mass) / U.gas.mass;
    const auto prolong = [&](const Variable& variable, Real& x, const Real& low, const Real& high) {
      const Real departure = variable.is(is::specific) ? denser * x : profile(low, x, high);
      x = select(share > Real(0.0), x + share * departure, x);
    };
    for_each_variable(prolong, U, below, above);
    U.gas.energy = U.gas.energy + static_field_energy(b, at);
    b.latest.conserved.store(at, at.live(), U);
  }
};

// A group fails, and takes FOFC, as a whole.
struct SpreadMarks {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const int cells = b.mesh.group(at);
    if (at.k % cells != 0) return;
    Real worst(0.0);
    for (int n = 0; n < cells; ++n) worst = max(worst, b.marks.load(at, 2, n));
    for (int n = 0; n < cells; ++n) b.marks.store(at.moved(2, n), at.live(), worst);
  }
};

// Runs a kernel in the coarsened rows of a box, at both poles.
template <class Executor, class Block, class Kernel>
void run_coarsened(const Executor& exec, const Block& b, const Box& box, const Kernel& kernel) {
  if constexpr (!Block::flat) {
    for (const bool south : {false, true}) {
      if (const Box cap = b.mesh.coarsening.cap(box, south); cap.size() > 0)
        exec.run(b, over(cap, kernel));
    }
  }
}

template <bool averages, class Executor, class Block>
void coarsen_faces(const Executor& exec, const Block& b) {
  for (int d = 0; d < 2; ++d)
    run_coarsened(exec, b, b.mesh.places(on_faces(d)), CoarsenFaces<averages>{d});
}

}  // namespace m1rad::detail

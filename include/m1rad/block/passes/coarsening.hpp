// Coarsening in phi toward the poles. A group of cells is one coarse cell: the update gives each of
// them the mean of all. These passes make their faces' field agree with that, and give their
// primitives a slope.
#pragma once

#include "m1rad/block/passes/update.hpp"
#include "m1rad/recon/minmod.hpp"
#include "m1rad/scheme/radiation_part.hpp"

namespace m1rad::detail {

// The faces across r or theta take their group's mean. One between two rows has the finer's group.
struct AverageFaces {
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const int own = b.mesh.group(at), below = d == 1 ? b.mesh.group(at.moved(1, -1)) : own;
    const int cells = own < below ? own : below;
    if (at.k % cells != 0) return;
    const View<Number, Layout::rows> faces(b.latest.faces[d]);
    Real sum(0.0);
    for (int n = 0; n < cells; ++n) sum = sum + faces.load(at, 2, n);
    for (int n = 0; n < cells; ++n) faces.store(at.moved(2, n), at.live(), (1.0 / cells) * sum);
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

// Before the update, which reads these means.
struct AverageGroups {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    using Means = GroupMean<typename Block::System>;
    if (at.k % b.mesh.group(at) != 0) return;
    auto sum = filled<typename Means::template Of<Real>>(Real(0.0));
    b.mesh.for_each_in_group(at, [&](const Site<Real>& cell) {
      sum.U = sum.U + transported(b, cell);
      if constexpr (Block::System::magnetised) sum.B = sum.B + field_of_faces(b, cell);
    });
    typename Means::Stored(b.group_means_at(at)).store(at, Real(1.0 / b.mesh.group(at)) * sum);
  }
};

// A group fails, and takes FOFC, as a whole.
struct SpreadMarks {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    if (at.k % b.mesh.group(at) != 0) return;
    Real worst(0.0);
    b.mesh.for_each_in_group(
        at, [&](const Site<Real>& cell) { worst = max(worst, b.marks.load(cell)); });
    b.mesh.for_each_in_group(
        at, [&](const Site<Real>& cell) { b.marks.store(cell, at.live(), worst); });
  }
};

// The primitives take the limited slope between the groups' means. Without it, a stream across the
// pole has several times the error.
struct SlopeGroups {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    using Closure = typename Block::System::Closure;
    const typename Block::Cells from(b.group_means_at(at));
    const int count = b.mesh.group(at), n = at.k % count;
    const Real offset((2 * n + 1.0) / count - 1);
    const auto sloped = [&offset](const Real& below, const Real& own, const Real& above) {
      return own + offset * (Minmod{}(below, own, above) - own);
    };
    auto cell =
        map_members(sloped, from.load(at, 2, -1 - n), from.load(at), from.load(at, 2, count - n));
    if constexpr (is_radiative<Closure>) {
      cell.zamo.f = realizable(Closure{}, cell.zamo.f);
      cell.radiation.f = realizable(Closure{}, cell.radiation.f);
    }
    b.latest.cells.store(at, at.live(), cell);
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

template <class Executor, class Block>
void coarsen_field(const Executor& exec, const Block& b) {
  for (int d = 0; d < 2; ++d) run_coarsened(exec, b, b.mesh.places(on_faces(d)), AverageFaces{d});
  run_coarsened(exec, b, b.mesh.block, RebuildInnerFaces{});
}

}  // namespace m1rad::detail

// A grid is far larger than a core's cache, and a pass reads a dozen streams of it in bursts, which
// the processor does not foresee. So the kernels that mostly compute ask for what comes later, each
// for a like share: a core waits when some twenty lines are on their way.
#pragma once

#include "m1rad/block/passes/constrained_transport.hpp"

namespace m1rad::detail {

// A block of more cells than this does not fit a core's own cache.
inline constexpr int most_cached_cells = 1000;

// Asks for a view's record four tiles after a site's, or in the next row. It need not exist.
template <template <class> class Record, Layout layout, unsigned needed, unsigned excluded,
          class Real>
void prefetch_next([[maybe_unused]] const View<Record, layout, needed, excluded>& view,
                   [[maybe_unused]] const Site<Real>& at) {
#ifdef __GNUC__
  if (view.empty()) return;
  const std::ptrdiff_t ahead = layout == Layout::tiles ? 4 * view.tile : view.stride[1];
  auto next = reinterpret_cast<std::uintptr_t>(view.address(at)) + ahead * sizeof(double);
  const std::uintptr_t step = (layout == Layout::tiles ? tile_width : view.pitch) * sizeof(double);
  Record<double> unused;
  const auto fetch = [&](double& /*x*/) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): a pointer may not leave its array
    __builtin_prefetch(reinterpret_cast<const void*>(next), 0, 2);
    next += step;
  };
  view.for_each_held(unused, host_only(fetch));
  asm volatile("");  // or GCC drops a call of this function, in which it sees no effect
#endif
}

template <class Real, class... Views>
void ask(const Site<Real>& at, const Views&... views) {
  (prefetch_next(views, at), ...);
}

template <class Kernel, class Block, class Real>
void prefetch(const Kernel& /*kernel*/, const Block& /*b*/, const Site<Real>& /*at*/) {}

// The rows that the stencil will add to those in the cache.
template <class Recon, class Block, class Real>
void prefetch(const Reconstruct<Recon>& kernel, const Block& b, const Site<Real>& at) {
  const int d = kernel.d;
  if (Recon::reach == 0) return;
  ask(at, b.before.faces[d]);
  if (d > 0) ask(at.moved(d, Recon::reach), b.before.cells);
  for (int k = -1 - Recon::reach; d == 2 && k < 0; ++k) ask(at.moved(2, k), b.before.cells);
  if (d == 0 && Block::has_sources) ask(at, b.source);
  if (d == 0 && Block::System::magnetised) ask(at, b.mesh.cells);
}

template <class Block, class Real>
void prefetch(const SetColumn& kernel, const Block& b, const Site<Real>& at) {
  ask(at, b.mesh.gravity[kernel.d], b.columns[kernel.d]);
}

template <class Recon, class Block, class Real>
void prefetch(const BalanceSides<Recon>& kernel, const Block& b, const Site<Real>& at) {
  if (Recon::reach > 0)
    ask(at.moved(kernel.d, kernel.d > 0 ? Recon::reach : 0), b.columns[kernel.d], b.ram);
}

template <class Block, class Real>
void prefetch(const CompleteSides& kernel, const Block& b, const Site<Real>& at) {
  if (!Block::flat) ask(at, b.mesh.faces[kernel.d]);
}

template <class Block, class Real>
void prefetch(const SignalSpeeds& kernel, const Block& b, const Site<Real>& at) {
  if (Block::System::magnetised) ask(at, b.face_emf[kernel.d]);
  if (Block::imported) ask(at, b.mesh.face_sizes[kernel.d], b.speeds[kernel.d]);
}

template <class Policy, bool raw, class Block, class Real>
void prefetch(const RiemannFlux<Policy, raw>& kernel, const Block& b, const Site<Real>& at) {
  ask(at, b.flux[kernel.d]);
  if (!Block::flat) ask(at, b.mesh.connections[kernel.d]);
}

template <class Block, class Real>
void prefetch(const ExplicitSources& /*kernel*/, const Block& b, const Site<Real>& at) {
  if (Block::imported) ask(at, b.mesh.cell_sizes);
  if (Block::System::magnetised) ask(at, b.cell_emf);
}

template <class Recon, class Block, class Real>
void prefetch(const IntensityRates<Recon>& /*kernel*/, const Block& b, const Site<Real>& at) {
  ask(at, b.mesh.cells, b.mesh.connections[0], b.mesh.connections[1], b.mesh.faces[0]);
  ask(at.moved(1, 1), b.mesh.faces[1], b.emergence[0], b.emergence[1]);
}

template <class Block, class Real>
void prefetch(const EdgeEmf& /*kernel*/, const Block& b, const Site<Real>& at) {
  ask(at.moved(1, 1), b.face_emf[0], b.face_emf[1], b.face_emf[2], b.cell_emf, b.emf);
}

template <int d, class Block, class Real>
void prefetch(const Induction<d>& /*kernel*/, const Block& b, const Site<Real>& at) {
  ask(at.moved(1, 1), b.start.faces[d], b.latest.faces[d]);
  if (d == 0) ask(at.moved(1, 1).moved(2, 1), b.emf);
}

// What Begin reads.
template <class Block, class Real>
void prefetch(const Solve<false>& /*kernel*/, const Block& b, const Site<Real>& at) {
  if (Block::imported) return ask(at, b.mesh.cells, b.mesh.cell_sizes, b.transfers, b.flags);
  ask(at, b.flux[0], b.flux[2], b.start.conserved);
  ask(at.moved(1, 1), b.flux[1]), ask(at.moved(2, 1), b.flux[2]);
  if (Block::has_sources) ask(at, b.source, b.mesh.cells);
  ask(at.moved(1, 1), b.latest.faces[0], b.latest.faces[1]);
  ask(at.moved(2, 1), b.latest.faces[2]);
  if (b.step.number > 0) return ask(at, b.earlier);
  ask(at, View<GasState, Layout::rows>(b.before.cells));
}

template <class Block, class Real>
void prefetch(const ApplyFloors& /*kernel*/, const Block& b, const Site<Real>& at) {
  ask(at, b.floors, b.flags, b.marks);
  if (b.step.last && any(b.flags.load(at).has(flag::events))) ask(at, b.added);
}

template <class Block, class Real>
void prefetch(const Finish<Store>& /*kernel*/, const Block& b, const Site<Real>& at) {
  b.step.last ? ask(at, b.latest.conserved) : ask(at, b.transfers);
  ask(at, b.latest.cells);
}

}  // namespace m1rad::detail

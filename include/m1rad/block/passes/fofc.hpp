// First-order flux correction (FOFC; Lemaster & Stone 2009). On every face of a cell that a stage
// left unphysical, Phi is replaced by t F1(U0): one Euler step with first-order fluxes, from the
// start of the step to the stage's time t. So is the cell's source. Both cells of a face see the
// same flux, so it conserves; and unlike the stage, that step keeps densities positive.
#pragma once

#include "m1rad/block/passes/update.hpp"

namespace m1rad::detail {

// Selects the sites where a cell has a mark: their own, or that below them along d.
struct Marked {
  int d = 0, below = 0;

  template <class Block, class Real>
  M1RAD_HD unsigned operator()(const Block& b, const Site<Real>& at) const {
    return bits_of(b.marks.load(at) != Real(0.0) || b.marks.load(at, d, -below) != Real(0.0));
  }
};

// The lanes that share a face with a marked cell.
template <class Block, class Real>
M1RAD_HD inline Mask<Real> beside_mark(const Block& b, const Site<Real>& at) {
  Mask<Real> near(false);
  b.mesh.for_each_axis([&](int d) {
    near = near || b.marks.load(at, d, -1) != Real(0.0) || b.marks.load(at, d, 1) != Real(0.0);
  });
  return near;
}

// Failed cells and their neighbours are updated again. A neighbour that is already of first order
// has no face that changes. Coarsened cells always are, since they depend on many.
struct FlagForRedo {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    Flags<Real> flags = b.flags.load(at);
    flags.set(flag::redo, (beside_mark(b, at) && !flags.has(flag::first_order)) ||
                              Mask<Real>(b.mesh.group(at) > 1));
    flags.set(flag::redo | flag::first_order, b.marks.load(at) != Real(0.0));
    b.flags.store(at, flags);
  }
};

// The first-order fluxes along d, about the cells that are marked.
template <class Riemann, class Block>
auto fofc_fluxes(const Block& b, int d) {
  return fluxes_over<typename Block::System, Riemann>(b.mesh.faces_across(d), FirstOrder{}, d)
      .where(Marked{d, 1});
}

template <class Riemann, class Executor, class Block>
void correct_to_first_order(const Executor& exec, Block b) {
  b.before = b.start;
  exec.run(b, fofc_fluxes<Riemann>(b, 0), fofc_fluxes<Riemann>(b, 1), fofc_fluxes<Riemann>(b, 2),
           over(b.mesh.block, ExplicitSources{true}).where(Marked{}),
           over(b.mesh.block, FlagForRedo{}));
}

// A host owns its update, so its FOFC is predictive: each cell tries an Euler step of the radiation
// from its own primitives. Where that is unphysical its source is limited, or else it is marked.
struct PredictFailure {
  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    using System = typename Block::System;
    Cell<System, Real> cell = b.start.cells.load(at);
    Conserved<System, Real> U = conserved_of(b.system, cell);
    U.radiation = row_of(cell.zamo);
    U = U + b.mesh.change_over(b.step.dt, b.system, at, net_rate(b, at));
    Mask<Real> failed(false);
    View<System::template Conserved, Layout::rows, is::radiative | is::positive>::for_each_held(
        U, [&failed](const Real& x) { failed = failed || !(x > Real(0.0)); });
    Input<System, Real> tried;
    tried.radiation = U.radiation, tried.dt = b.step.dt * b.mesh.lapse(at);
    Flags<Real> flags = b.flags.load(at);
    Mask<Real> unrealizable = is_unrealizable(
        b.system, [&cell] { return cell; }, tried);
    if (any(unrealizable)) {
      if (b.limits.repairs.source_limiter)
        flags.set(flag::limited_source, scale_source(b, at, unrealizable, U.radiation));
      unrealizable = unrealizable && !flags.has(flag::limited_source);
      failed = failed ||
               limit_flux(unrealizable, Mask<Real>(false), largest_energy_near(b, at), U.radiation)
                   .waiting;
    }
    const Mask<Real> forced = flags.has(flag::always_first_order);
    failed = failed && !forced && Mask<Real>(b.limits.repairs.fofc);
    flags.set(flag::first_order, failed);
    b.flags.store(at, flags);
    b.marks.store(at, indicator(failed || forced));
  }

 private:
  // Scales the stored source where that is enough to keep |F| <= E, and returns those lanes.
  template <class Block, class Real>
  M1RAD_HD static Mask<Real> scale_source(const Block& b, const Site<Real>& at,
                                          const Mask<Real>& unrealizable,
                                          const FourMomentum<Real>& before) {
    FourMomentum<Real> step = source_over_step(b, at), row = before;
    const Mask<Real> limited = limit_source(unrealizable, step, row);
    const Real scale =
        1 + inner((row - before).momentum, step.momentum) / max(norm2(step.momentum), tiny<Real>());
    auto S = b.source.load(at);
    S.radiation = scale * S.radiation;
    b.source.store(at, limited, S);
    return limited;
  }
};

}  // namespace m1rad::detail

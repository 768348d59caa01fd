// What stands before and after the shared passes of the explicit half of a stage, for a host.
#pragma once

#include "m1rad/block/passes/fofc.hpp"
#include "m1rad/flux/optical_depth.hpp"
#include "m1rad/host/block/arrays.hpp"

namespace m1rad::detail::blocks {

// It clears the flags, and sets that of a cell that is not physical.
struct ImportCells {
  HostArrays arrays;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    auto [cell, physical] = arrays.cell(b, at);
    if constexpr (Block::System::has_ordinates)
      cell.departure = import_intensities(b, at, arrays.P.radiation, cell);
    b.start.cells.store(at, cell);
    const Real sum =
        cell.gas.rho + cell.entropy + cell.radiation.f.x + cell.extinction + norm2(cell.B);
    Flags<Real> flags = b.flags.load(at).only(flag::lasting);
    flags.set(flag::invalid_input,
              mask_of<Real>(lanes_to_retry(physical && cell.extinction >= Real(0.0), sum)));
    b.flags.store(at, flags);
  }
};

// The sum over axes of the fastest signal's speed over the spacing.
struct CrossingRate {
  template <class Block, class Real>
  M1RAD_HD Real operator()(const Block& b, const Site<Real>& at) const {
    Real sum(0.0);
    b.mesh.for_each_axis([&](int d) {
      sum = sum + max(b.speeds[d].load(at).crossings, b.speeds[d].load(at, d, 1).crossings);
    });
    return sum;
  }
};

// Off a slice, the host's energy is R^t_t, which is negative.
struct ExportFlux {
  host::PackField to;
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    auto flux = b.flux[d].load(at);
    if (!b.mesh.sliced) flux.radiation.energy = -flux.radiation.energy;
    radiation_view<typename Block::System>(to).store(at, flux);
  }
};

struct ExportTrappedSpeed {
  host::PackField to;
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    view_of(to).store(at, b.speeds[d].load(at).trapped);
  }
};

// to <- source, or if it `adds`, to + dt source.
struct ExportSource {
  host::PackField to;
  bool adds;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const auto view = radiation_view<typename Block::System>(to);
    Conserved<typename Block::System, Real> S = b.source.load(at);
    view.store(at, adds ? view.load(at) + Real(b.step.dt) * S : S);
    if constexpr (Block::System::has_ordinates) {
      if (view.empty()) return;
      const HostIntensities<Real> I(b, to, at);
      const ByDirection<Real> rates = scratch_in(b, b.intensity_rates, at);
      const Real scale = (adds ? b.step.dt : 1) * b.mesh.volume(at);
      for (int i = 0; i < b.system.quadrature.count; ++i)
        I.set(i, (adds ? I[i] : Real(0.0)) + scale * rates[i]);
    }
  }
};

// The host's flux of mass, times the entropy per mass on its upwind side. So gas on one adiabat
// stays on it, whatever the host's scheme.
struct EntropyFlux {
  Minmod recon;
  host::PackFields::Faces fields;
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const auto per_mass = [cell = stencil(b, at, d)](int i) {
      return cell(i).entropy / cell(i).gas.rho;
    };
    const Real mass = view_of(fields.mass).load(at), below = per_mass(0), above = per_mass(1);
    view_of(fields.entropy)
        .store(at, mass * select(mass > Real(0.0), recon(per_mass(-1), below, above),
                                 recon(per_mass(2), above, below)));
  }
};

// Each cell's own optical depth, for radiation that crosses it toward one end.
struct CellDepth {
  HostArrays arrays;
  host::PackField depth;
  int d;
  bool upper;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const auto cell = arrays.cell(b, at).cell;
    view_of(depth).store(
        at, depth_across(b.mesh.frame(at), d, upper, b.mesh.cell_sizes.load(at).spacing[d],
                         cell.extinction, cell.gas.u));
  }
};

// On the cells at that end. It replaces those of each line by the depth from their centres.
struct IntegrateDepth {
  host::PackField depth;
  int d;
  bool upper;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    double beyond = 0;
    for (int n = 0; n < b.mesh.extent[d]; ++n) {
      double& here = *view_of(depth).address(at.moved(d, upper ? -n : n));
      const double across = here;
      here = beyond + across / 2, beyond += across;
    }
  }
};

}  // namespace m1rad::detail::blocks

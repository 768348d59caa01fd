// Under Ordinates, a host's intensities: the last components of each of its fields of radiation.
// The primitives are I, and the conserved variables are that times the cell's weight.
#pragma once

#include "m1rad/block/passes/intensities.hpp"
#include "m1rad/host/block/pack_fields.hpp"

namespace m1rad::detail::blocks {

template <class Real>
struct HostIntensities {
  double* first;
  std::ptrdiff_t component, stride;
  unsigned lanes;

  template <class Block>
  M1RAD_HD HostIntensities(const Block& /*b*/, const host::PackField& f, const Site<Real>& at)
      : first(f.data + (Block::System::counts_photons ? 5 : 4) * f.component + at.i * f.stride[0] +
              at.j * f.stride[1] + at.k * f.stride[2] + at.block * f.block_stride),
        component(f.component),
        stride(f.stride[0]),
        lanes(at.lanes) {}

  M1RAD_HD Real operator[](int i) const {
    return load_strided<Real>(first + i * component, stride, lanes);
  }

  M1RAD_HD void set(int i, const Real& x) const {
    store_strided(x, first + i * component, stride, lanes);
  }

  // What is negative or NaN counts as 0.
  [[nodiscard]] M1RAD_HD Real positive(int i) const {
    const Real x = (*this)[i];
    return select(x > Real(0.0), x, Real(0.0));
  }
};

// Copies a host's primitives into the block's own cells, scaled to the cell's E. Where they are all
// 0, those of M1 stand in.
template <class Block, class Real, class AnyCell>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN Departure<Real> import_intensities(
    const Block& b, const Site<Real>& at, const host::PackField& field, const AnyCell& cell) {
  const Quadrature q = b.system.quadrature;
  const HostIntensities<Real> given(b, field, at);
  const ByDirection<Real> I = intensities_in(q, b.start.cells, at);
  AngularMoments<Real> own =
      assign_each(q, I, [&](int i, const Vec3<Real>& /*n*/) { return given.positive(i); });
  for_each_lane(~bits_of(own.E > Real(0.0) && own.E < Real(DBL_MAX)) & at.lanes, [&](int lane) {
    Reduced<double> one{};
    get_lane(cell.zamo, lane, one);
    set_lane(own, lane, set_from_moments(q, {I.first + lane, I.pitch}, one));
  });
  normalise(q, I, own.E, cell.zamo.E);
  return departure_of(q, own, cell);
}

// From the block's own cells to a host's primitives and conserved variables.
template <class Block, class Real>
M1RAD_HD inline void export_intensities(const Block& b, const Site<Real>& at,
                                        const host::PackField& primitives,
                                        const host::PackField& conserved) {
  const ByDirection<Real> I = intensities_in(b.system.quadrature, b.start.cells, at);
  const HostIntensities<Real> P(b, primitives, at), U(b, conserved, at);
  const Real volume = b.mesh.volume(at);
  for (int i = 0; i < b.system.quadrature.count; ++i) P.set(i, I[i]), U.set(i, volume * I[i]);
}

// After the implicit solve. Before it the moments had the energy `unsolved`.
template <class Block, class Real, class AnyCell>
M1RAD_HD M1RAD_NOINLINE M1RAD_FLATTEN void exchange_intensities(
    const Block& b, const Site<Real>& at, const host::PackField& primitives,
    const host::PackField& conserved, double time, const Real& unsolved, AnyCell& cell) {
  const HostIntensities<Real> P(b, primitives, at), U(b, conserved, at);
  const Real per_volume = 1 / b.mesh.volume(at);
  update_intensities(
      b, at, time, [&](int i) { return per_volume * U.positive(i); },
      [&](int i) { return P.positive(i); }, unsolved,
      intensities_in(b.system.quadrature, b.start.cells, at), [](int /*i*/, int /*loop*/) {}, cell);
  export_intensities(b, at, primitives, conserved);
}

template <class Recon>
struct ExportIntensityFlux {
  Recon recon;
  host::PackField to;
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const Quadrature q = b.system.quadrature;
    const ByDirection<Real> I = intensities_in(q, b.start.cells, at);
    const HostIntensities<Real> flux(b, to, at);
    Face<Real> face = b.mesh.faces[d].load(at).weight * b.mesh.face(at, d);
    Emergence<Real> factor = b.emergence[d].load(at);
    for (int i = 0; i < q.count; ++i) {
      const Real speed = speed_across(face, spread<Real>(q.directions[i].n));
      flux.set(i, speed * emergent(recon, speed, factor, I, i, b.start.cells.stride[d]));
    }
  }
};

}  // namespace m1rad::detail::blocks

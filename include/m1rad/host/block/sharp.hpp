// What a host's block adds for WenoZ and Hllc: their place among its parts, the gravity in each
// cell, and the export of the gas's fluxes.
#pragma once

#include "m1rad/block/passes/hydrostatic.hpp"
#include "m1rad/host/block/arrays.hpp"
#include "m1rad/host/slice.hpp"
#include "m1rad/recon/weno_z.hpp"

namespace m1rad {
namespace host {

// Where `gas_fluxes` writes. B takes the flux of the conserved field's three components, and
// `source` the geometric source of the momentum. Any may be null.
struct GasFluxFields {
  struct Faces {
    PackField mass{}, energy{}, momentum{}, B{};
  } fluxes[3]{};
  PackField source{};
};

}  // namespace host

namespace detail::blocks {

template <class Policy>
using PartOf = std::conditional_t<std::is_same_v<Policy, Hllc>, ContactWave,
                                  PartIf<!std::is_same_v<Policy, WenoZ>, Policy>>;

// In all cells, from the metrics of their two faces across d. An excised cell's may be singular.
template <class GeometryAt>
struct SetGravity {
  GeometryAt geometry_at;
  int d;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    const auto face = [&](const Site<double>& cell) {
      return slice_of(
          host::Geometry<double>(geometry_at(d, cell.block, cell.i, cell.j, cell.k)).frame);
    };
    const Frame<double> frame = b.mesh.frame(at);
    const Gravity<double> g =
        gravity_of(0.5 * force_gradient(frame, face(at.moved(d, 1)) - face(at)), frame, d,
                   b.mesh.cell_sizes.load(at).spacing[d]);
    b.mesh.gravity[d].store(at, all_finite(g) ? g : Gravity<double>{});
  }
};

// The flux of sqrt(gamma) B^i along d is epsilon^{idk} EMF_k.
struct ExportGasFlux {
  host::GasFluxFields::Faces to;
  host::Conventions conventions;
  int d;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    const GasConserved<Real> F = b.flux[d].load(at).gas;
    view_of(to.mass).store(at, F.mass), view_of<Vec3>(to.momentum).store(at, F.momentum);
    view_of(to.energy).store(at,
                             rest_energy(conventions, host::Geometry<Real>{}, F.mass) - F.energy);
    const FaceGeometry<Real> g = b.mesh.faces[d].load(at);
    const Real root = g.cotriad.xx * g.cotriad.yy * g.cotriad.zz;
    const Real weight = g.weight / max(g.face.rate * root, tiny<Real>());
    const EmfSample<Real> emf = b.face_emf[d].load(at);
    auto B = filled<Vec3<Real>>(Real(0.0));
    B[(d + 1) % 3] = -weight * emf.E[1], B[(d + 2) % 3] = weight * emf.E[0];
    view_of<Vec3>(to.B).store(at, B);
  }
};

struct ExportGasSource {
  host::PackField to;

  template <class Block, class Real>
  M1RAD_HD void operator()(const Block& b, const Site<Real>& at) const {
    view_of<Vec3>(to).store(at, b.source.load(at).gas.momentum);
  }
};

}  // namespace detail::blocks
}  // namespace m1rad

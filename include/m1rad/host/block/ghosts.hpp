// The radiation's primitives in the ghost cells beyond one end of a block.
#pragma once

#include "m1rad/block/passes/boundaries.hpp"
#include "m1rad/host/block/arrays.hpp"

namespace m1rad::detail::blocks {

// It runs on the cells beside that end, and on the ghost cells of the other axes there.
struct FillGhosts : End {
  host::PackField radiation;
  bool mirror;

  template <class Block>
  M1RAD_HD void operator()(const Block& b, const Site<double>& at) const {
    using System = typename Block::System;
    const Face<double> face = b.mesh.face(face_of(at), d);
    const auto flip = [this](const Variable& v, double& x) {
      if (v.parity == Parity::axial && v.component != d) x = -x;
    };
    for (int layer = 0; layer < ghosts; ++layer) {
      const Site<double> image = at.moved(d, mirror ? -outward() * layer : 0);
      const Site<double> ghost = at.moved(d, outward() * (layer + 1));
      auto cell = further_view<System>(radiation).load(image);
      Reduced<double>& own = cell.zamo = view_of<Reduced>(radiation).load(image);
      own.f = orthonormal(b.mesh.frame(image), own.f);
      if (mirror) {
        own.f = own.f - (2 * inner(own.f, face.normal)) * face.normal;
        for_each_variable(flip, cell);
      } else {
        reflect_incoming<typename System::Closure>(upper ? -face : face, cell);
      }
      view_of<Reduced>(radiation).store(ghost, {own.E, contravariant(b.mesh.frame(ghost), own.f)});
      further_view<System>(radiation).store(ghost, cell);
      if constexpr (System::has_ordinates) {
        const Quadrature& q = b.system.quadrature;
        const HostIntensities<double> from(b, radiation, image), to(b, radiation, ghost);
        for (int i = 0; i < q.count; ++i) to.set(i, from[q.image(i, mirror ? 1 << d : 0)]);
        if (!mirror) bar_net_inflow(q, upper ? -face : face, {to.first, to.component});
      }
    }
  }
};

}  // namespace m1rad::detail::blocks

// The ghost cells of a Boundary::diode. They start as copies of the nearest cell. Gas or light that
// would enter then bounces off the face, as off a wall that moves with it, so that its flux
// vanishes.
#pragma once

#include <vector>

#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/regularity.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

class Diodes {
 public:
  Diodes() = default;

  template <class Metric>
  Diodes(const Metric& metric, const Domain& domain) {
    for_each_edge(domain, Boundary::diode, [&](int d, bool upper) {
      layers(domain.block, d, upper ? domain.block.upper[d] - 1 : 0)
          .for_each([&](const Index& nearest) {
            const Vec3<double> x =
                face_position(domain.grid, d, shifted(nearest, d, upper ? 1 : 0), 0);
            const Face<double> face = face_of(frame_of(metric(x)), d);
            columns_.push_back({nearest, d, upper ? 1 : -1, upper ? -face : face});
          });
    });
  }

  template <class AnySystem>
  void fill(const AnySystem& system, int ghosts, CellArray<AnySystem>& cells) const {
    for (const auto& [nearest, d, outward, face] : columns_) {
      Cell<AnySystem, double> cell = cells.get(nearest);
      bool turned = false;
      const auto bounce = [&turned, &at = face](const FourMomentum<double>& a) {
        const double entering = inner(a.momentum, at.normal) - at.speed * a.energy;
        if (entering <= 0 || abs(at.speed) >= 1) return a;
        turned = true;
        return a -
               (2 * entering / (1 - square(at.speed))) * FourMomentum<double>{at.speed, at.normal};
      };
      system.for_each_part([&](const auto& part) { part.turn_back(bounce, cell); });
      for (int layer = 1; turned && layer <= ghosts; ++layer)
        cells.set(shifted(nearest, d, outward * layer), cell);
    }
  }

 private:
  // The ghost cells beyond one cell.
  struct Column {
    Index nearest;
    int d, outward;
    Face<double> face;  // with its normal inward
  };

  std::vector<Column> columns_;
};

}  // namespace m1rad::detail

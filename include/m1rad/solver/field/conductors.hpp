// Conducting walls that field lines cross. The EMF along such a wall is zero (mirrors.hpp), which
// keeps its normal field B_n and ties the lines to it. Where B_n = 0 it is a plain mirror.
#pragma once

#include <vector>

#include "m1rad/scheme/field/conductor.hpp"
#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/regularity.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

class Conductors {
 public:
  Conductors() = default;

  template <class Metric>
  Conductors(const Metric& metric, const Domain& domain, const Ghosts& ghosts) {
    for_each_edge(domain, reflects, [&](int d, bool upper) {
      if (ghosts.symmetry_planes[d][upper ? 1 : 0] || ends_in_pole(metric, domain.grid, d, upper))
        return;
      const Axis& axis = domain.grid[d];
      const bool radiates = (upper ? axis.upper_radiation : axis.lower_radiation).kind !=
                            RadiationBoundary::Kind::as_gas;
      layers(domain.block, d, upper ? axis.cells : 0).for_each([&](const Index& face) {
        const Frame<double> frame = frame_of(metric(face_position(domain.grid, d, face, 0)));
        const double area = volume_element(frame) * face_of(frame, d).rate / frame.lapse;
        walls_.push_back({face, d, upper, radiates, area, (1 / frame.lapse) * frame.shift});
      });
    });
  }

  // The ghost cells start as mirror images.
  template <class AnySystem>
  void fill(int ghosts, GridState<AnySystem>& state) const {
    for_each_threaded(state, [&](const Wall& wall, double flux) {
      for (int layer = 0; layer < ghosts; ++layer) {
        const Index ghost = shifted(wall.face, wall.d, wall.upper ? layer : -1 - layer);
        state.cells.set(
            ghost, tied_image(state.cells.get(ghost), wall.d, flux / wall.area, wall.velocity));
      }
    });
  }

  // B_n is odd about the wall's on the face beyond it too, which a flux correction reads.
  template <class AnySystem>
  void fill_faces(GridState<AnySystem>& state) const {
    for_each_threaded(state, [&](const Wall& wall, double flux) {
      const Index ghost = shifted(wall.face, wall.d, wall.upper ? 1 : -1);
      auto record = state.faces[wall.d].get(ghost);
      record.B += 2 * flux;
      state.faces[wall.d].set(ghost, record);
    });
  }

  template <class AnySystem>
  void close(const GridState<AnySystem>& state, StageSums<AnySystem>& sums) const {
    for_each_threaded(state, [&](const Wall& wall, double /*flux*/) {
      auto& Phi = sums.flux[wall.d];
      Phi.set(wall.face, flux_into_wall<AnySystem>(Phi.get(wall.face), wall.radiates));
    });
  }

 private:
  struct Wall {
    Index face;
    int d;
    bool upper;
    bool radiates;          // it has a RadiationBoundary of its own
    double area;            // of a unit coordinate square
    Vec3<double> velocity;  // as the normal observer sees it
  };

  // Calls f(wall, sqrt(gamma) B^d) for each face that has a flux.
  template <class AnySystem, class F>
  void for_each_threaded(const GridState<AnySystem>& state, const F& f) const {
    for (const Wall& wall : walls_) {
      if (const double flux = state.faces[wall.d].get(wall.face).B; flux != 0) f(wall, flux);
    }
  }

  std::vector<Wall> walls_;
};

}  // namespace m1rad::detail

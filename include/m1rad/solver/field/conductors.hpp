// Conducting walls that field lines cross. The EMF along such a wall is zero (mirrors.hpp), which
// keeps its normal field B_n and ties the lines to it. Where B_n = 0 it is a plain mirror.
#pragma once

#include <vector>

#include "m1rad/solver/mesh/ghosts.hpp"
#include "m1rad/solver/mesh/regularity.hpp"
#include "m1rad/solver/mesh/storage.hpp"

namespace m1rad::detail {

// The share of its slip along a wall that gas loses there. The true drag is an Alfven wave's,
// sqrt(rho) |B_n| v_t, but a Riemann flux damps a jump at c_s or faster. So the share fades where
// that wave is over a hundred times slower than sound, and a trace of flux does not hold the gas.
inline double line_tying(double Bn, double p) { return min(100 * abs(Bn) / sqrt(p), 1.0); }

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

  // Makes B_n and the velocity in the mirror images odd about their values on the wall.
  template <class AnySystem>
  void fill(int ghosts, GridState<AnySystem>& state) const {
    for_each_threaded(state, [&](const Wall& wall, double flux) {
      for (int layer = 0; layer < ghosts; ++layer) {
        const Index ghost = shifted(wall.face, wall.d, wall.upper ? layer : -1 - layer);
        auto cell = state.cells.get(ghost);
        Vec3<double> slip = cell.gas.u - lorentz_factor(cell.gas.u) * wall.velocity;
        slip[wall.d] = 0;
        cell.gas.u = cell.gas.u - (2 * line_tying(flux / wall.area, cell.gas.p)) * slip;
        cell.B[wall.d] += 2 * flux / wall.area;
        state.cells.set(ghost, cell);
      }
    });
  }

  // The same for the face beyond the wall, which a flux correction reads.
  template <class AnySystem>
  void fill_faces(GridState<AnySystem>& state) const {
    for_each_threaded(state, [&](const Wall& wall, double flux) {
      const Index ghost = shifted(wall.face, wall.d, wall.upper ? 1 : -1);
      auto record = state.faces[wall.d].get(ghost);
      record.B += 2 * flux;
      state.faces[wall.d].set(ghost, record);
    });
  }

  // A wall at rest takes up momentum, and passes no scalar: no mass, and no energy at infinity.
  template <class AnySystem>
  void close(const GridState<AnySystem>& state, StageSums<AnySystem>& sums) const {
    for_each_threaded(state, [&](const Wall& wall, double /*flux*/) {
      const auto open = sums.flux[wall.d].get(wall.face);
      auto closed = open;
      for_each_variable([](const Variable& v, double& x) { x = v.parity == Parity::even ? 0 : x; },
                        closed);
      if constexpr (is_radiative<typename AnySystem::Closure>) {
        if (wall.radiates) closed.radiation = open.radiation;
      }
      if constexpr (AnySystem::counts_photons) {
        if (wall.radiates) closed.photons = open.photons;
      }
      sums.flux[wall.d].set(wall.face, closed);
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

// The luminosity of a disc's inner part.
#pragma once

#include "m1rad/diagnostics/layers.hpp"
#include "m1rad/diagnostics/optical_depth.hpp"

namespace example {

// The integral of -sqrt(-g) R^r_t over the part of the sphere at r that lies above the photosphere,
// as seen from the axis: the radiation that has left the photosphere inside r, and not fallen in.
template <class Solver>
double luminosity_inside(const Solver& solver, double r) {
  using namespace m1rad;
  using namespace m1rad::detail;
  const CellValues north = optical_depth(solver, 1, Toward::lower);
  const CellValues south = optical_depth(solver, 1, Toward::upper);
  const Grid& grid = solver.grid();
  double sum = 0;
  intersection(solver.block(), layers(grid.box(), 0, nearest_layer(solver, 0, r) - 1, 2))
      .for_each([&](const Index& cell) {
        if (std::min(north[cell], south[cell]) > 1) return;
        const State s = solver.state(cell);
        const Frame<double> frame = frame_of(solver.setup().metric(grid.centre(cell)));
        const Face<double> face = face_of(frame, 0);
        const auto R = stress(M1{}, radiation_of(s), s.u, lorentz_factor(s.u));
        sum += volume_element(frame) * face.rate *
               killing_energy(frame, shared_flux({1, -face.speed}, R, face.normal), 0.0);
      });
  return solver.ranks().sum(sum) / 2 * grid.y.spacing() * grid.z.spacing();
}

}  // namespace example

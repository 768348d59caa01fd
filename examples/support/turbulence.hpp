// How turbulent a disc is, and how well its MRI is resolved.
#pragma once

#include "support/accounts.hpp"

namespace example {

// Over 10 < r < 30, with the density as the weight and P = p + Ehat/3:
//   alpha = -<b_r b_phi>/<P>,   magnetic_share = <b^2/2>/<P>,   poloidal_share = <b_p^2>/<b^2>,
// and the cells in a wavelength of the MRI (Hawley et al. 2011),
//   Q_i = <2 pi |b_i| / (sqrt(rho + 4 P + b^2) Omega dl_i)>.
template <class Solver>
Row turbulence_of(const Solver& solver) {
  using namespace m1rad;
  using namespace m1rad::detail;
  const Grid& grid = solver.grid();
  const int from = nearest_layer(solver, 0, 10), to = nearest_layer(solver, 0, 30);
  std::vector<double> sums(7);
  intersection(solver.block(), layers(grid.box(), 0, from, to - from))
      .for_each([&](const Index& cell) {
        const State s = solver.state(cell);
        const Frame<double> frame = frame_of(solver.setup().metric(grid.centre(cell)));
        const Vec3<double> b = s.B;  // to O(v^2)
        const double r = solver.setup().metric.physical(grid.centre(cell)).x;
        const double P = s.p + s.Ehat / 3, b2 = comoving_field2(s);
        const double wavelength = 2 * std::numbers::pi * r * sqrt(r / (s.rho + 4 * P + b2));
        const double terms[]{1,
                             P,
                             -b.x * b.z,
                             b2,
                             b.x * b.x + b.y * b.y,
                             wavelength * abs(b.y) / (frame.cotriad.yy * grid.y.spacing()),
                             wavelength * abs(b.z) / (frame.cotriad.zz * grid.z.spacing())};
        for (std::size_t n = 0; n < sums.size(); ++n)
          sums[n] += volume_element(frame) * s.rho * terms[n];
      });
  solver.ranks().sum_each(sums);
  return {{"alpha", ratio(sums[2], sums[1])},
          {"magnetic_share", ratio(sums[3] / 2, sums[1])},
          {"poloidal_share", ratio(sums[4], sums[3])},
          {"Q_theta", ratio(sums[5], sums[0])},
          {"Q_phi", ratio(sums[6], sums[0])}};
}

}  // namespace example

// A hard, perfectly conducting wall at rest on the grid, which field lines cross.
#pragma once

#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// The share of its slip along the wall that gas loses there. The true drag is an Alfven wave's,
// sqrt(rho) |B_n| v_t, but a Riemann flux damps a jump at c_s or faster. So the share fades where
// that wave is over a hundred times slower than sound, and a trace of flux does not hold the gas.
M1RAD_HD inline double line_tying(double Bn, double p) { return min(100 * abs(Bn) / sqrt(p), 1.0); }

// A mirror image in a wall across axis d, with its B_n and its velocity made odd about the wall's.
template <class Cell>
M1RAD_HD inline Cell tied_image(Cell image, int d, double Bn, const Vec3<double>& wall_velocity) {
  Vec3<double> slip = image.gas.u - lorentz_factor(image.gas.u) * wall_velocity;
  slip[d] = 0;
  image.gas.u = image.gas.u - (2 * line_tying(Bn, image.gas.p)) * slip;
  image.B[d] += 2 * Bn;
  return image;
}

// The wall takes up momentum, and passes no scalar: no mass, and no energy at infinity. Radiation
// passes if it has a boundary condition of its own.
template <class AnyRates>
M1RAD_HD inline AnyRates flux_into_wall(AnyRates flux, bool radiates) {
  const auto close = [radiates](const Variable& v, double& x) {
    if (v.parity == Parity::even && !(radiates && v.is(is::radiative))) x = 0;
  };
  for_each_variable(close, flux);
  return flux;
}

}  // namespace m1rad::detail

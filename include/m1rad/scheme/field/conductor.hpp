// A hard, perfectly conducting wall at rest on the grid, which field lines cross.
#pragma once

#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// The share of its slip along the wall that gas loses there. The true drag is an Alfven wave's,
// sqrt(rho) |B_n| v_t, but a Riemann flux damps a jump at c_s or faster. So the share fades where
// that wave is over a hundred times slower than sound, and a trace of flux does not hold the gas.
inline double line_tying(double Bn, double p) { return min(100 * abs(Bn) / sqrt(p), 1.0); }

// A mirror image in a wall across axis d, with its B_n and its velocity made odd about the wall's.
template <class Cell>
Cell tied_image(Cell image, int d, double Bn, const Vec3<double>& wall_velocity) {
  Vec3<double> slip = image.gas.u - lorentz_factor(image.gas.u) * wall_velocity;
  slip[d] = 0;
  image.gas.u = image.gas.u - (2 * line_tying(Bn, image.gas.p)) * slip;
  image.B[d] += 2 * Bn;
  return image;
}

// The wall takes up momentum, and passes no scalar: no mass, and no energy at infinity. Radiation
// passes if it has a boundary condition of its own.
template <class AnySystem>
Rates<AnySystem, double> flux_into_wall(const Rates<AnySystem, double>& open,
                                        [[maybe_unused]] bool radiates) {
  auto closed = open;
  for_each_variable([](const Variable& v, double& x) { x = v.parity == Parity::even ? 0 : x; },
                    closed);
  if constexpr (is_radiative<typename AnySystem::Closure>) {
    if (radiates) closed.radiation = open.radiation;
  }
  if constexpr (AnySystem::counts_photons) {
    if (radiates) closed.photons = open.photons;
  }
  return closed;
}

}  // namespace m1rad::detail

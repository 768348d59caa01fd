// The radiation in ghost cells.
#pragma once

#include "m1rad/scheme/radiation_part.hpp"

namespace m1rad::detail {

// The cell whose radiation has this (E, F) in the normal frame.
template <class Closure, class Cell, class Real>
M1RAD_HD inline Cell with_radiation(Cell cell, const FourMomentum<Real>& row) {
  cell.radiation = comoving(Closure{}, row, cell.gas.u, lorentz_factor(cell.gas.u));
  cell.zamo = reduced(row);
  return cell;
}

// Reflects radiation that would cross a face along its normal, F_n - w E > 0, in the frame of that
// face. Returns whether it would have.
template <class Closure, class Cell>
M1RAD_HD inline bool reflect_incoming(const Face<double>& face, Cell& cell) {
  if constexpr (is_radiative<Closure>) {
    const FourMomentum<double> row = row_of(cell.zamo);
    const double entering = inner(row.momentum, face.normal) - face.speed * row.energy;
    if (entering <= 0 || abs(face.speed) >= 1) return false;
    cell = with_radiation<Closure>(cell, row - (2 * entering / (1 - square(face.speed))) *
                                                   FourMomentum<double>{face.speed, face.normal});
    return true;
  } else {
    return false;
  }
}

// What enters through a boundary: a black body's energy density, a beam's flux, or neither.
struct Irradiation {
  double energy, flux, T_colour;
};

// A vacuum is this much fainter than the nearest cell. It has that cell's F/E, and so adds no
// signal speed: radiation that runs along the boundary does not leak through it.
inline constexpr double vacuum_contrast = 0x1p-100;
inline constexpr double least_scaled_energy = 1e-250;  // below which that would underflow

// The (E, F) beyond a boundary whose inward unit normal is n. A wave that only enters has F = E
// times its speed.
template <class Closure>
M1RAD_HD inline FourMomentum<double> radiation_beyond(const Irradiation& incoming,
                                                      const Vec3<double>& n,
                                                      const FourMomentum<double>& nearest) {
  if (incoming.energy > 0) return {incoming.energy, {}};
  if (incoming.flux > 0) return {incoming.flux / fastest_wave(Closure{}), incoming.flux * n};
  return (nearest.energy > least_scaled_energy ? vacuum_contrast : 1) * nearest;
}

}  // namespace m1rad::detail

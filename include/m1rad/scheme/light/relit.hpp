// A cell with other light than its own, as boundaries need it.
#pragma once

#include "m1rad/scheme/radiation_part.hpp"

namespace m1rad::detail {

// The cell in which the normal observer sees this light.
template <class Closure, class Cell, class Real>
M1RAD_HD inline Cell lit_by(Cell cell, const FourMomentum<Real>& light) {
  cell.radiation = comoving(Closure{}, light, cell.gas.u, lorentz_factor(cell.gas.u));
  cell.light = reduced(light);
  return cell;
}

// Reflects light that would cross a face along its normal, in the frame of that face. Returns
// whether it would have.
template <class Closure, class Cell>
bool turn_back([[maybe_unused]] const Face<double>& face, [[maybe_unused]] Cell& cell) {
  if constexpr (is_radiative<Closure>) {
    const FourMomentum<double> row = row_of(cell.light);
    const double entering = inner(row.momentum, face.normal) - face.speed * row.energy;
    if (entering <= 0 || abs(face.speed) >= 1) return false;
    cell = lit_by<Closure>(cell, row - (2 * entering / (1 - square(face.speed))) *
                                           FourMomentum<double>{face.speed, face.normal});
    return true;
  } else {
    return false;
  }
}

}  // namespace m1rad::detail

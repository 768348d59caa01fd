// How radiation pushes the gas: by its pressure as far as it is trapped, and otherwise by chi F.
#pragma once

#include "m1rad/scheme/system.hpp"

namespace m1rad::detail {

// The pressure t J/3 of the radiation that a cell of this width traps.
template <class System, class AnyCell, class Real>
M1RAD_HD inline Real trapped_in(const AnyCell& cell, const Real& width) {
  if constexpr (is_radiative<typename System::Closure>) {
    return trapped_pressure(opaqueness(cell.extinction * width), cell.radiation.J);
  } else {
    return Real(0);
  }
}

// The same for a side or a cell, with the t of a face.
template <class System, class Primitives, class Shared>
M1RAD_HD inline RealOf<Primitives> trapped_at(const Primitives& P, const Shared& face) {
  if constexpr (is_radiative<typename System::Closure>) {
    return trapped_pressure(face.trapping, P.radiation.J);
  } else {
    return RealOf<Primitives>(0);
  }
}

// The force along d of the rest, (1 - t) chi F, times half the width.
template <class System, class AnyCell, class Real>
M1RAD_HD inline Real lift_in(const AnyCell& cell, int d, const Real& width) {
  if constexpr (is_radiative<typename System::Closure>) {
    const Real depth = cell.extinction * width;
    return (1 - opaqueness(depth)) * (depth / 2) * (cell.radiation.J * cell.radiation.f[d]);
  } else {
    return Real(0);
  }
}

}  // namespace m1rad::detail

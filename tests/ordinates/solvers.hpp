// The Solvers that these tests share.
#pragma once

#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

namespace ordinates {

using namespace m1rad;
using detail::cross, detail::inner, detail::norm2;
using std::numbers::pi;

template <int N>
using Slab = Solver<Minkowski, Ordinates<N>, Minmod, OpacityPerMass>;

template <class Metric, int N>
using Lamp = typename Solver<Metric, Ordinates<N>, Minmod,
                             OpacityPerMass>::template With<FixedGasAndTemperature>;

// Flat space that does not say so, and so needs no Scheme of its own for fixed gas.
struct Cartesian {
  template <class Real>
  Sym4<Real> operator()(const Vec3<Real>& x) const {
    return Minkowski{}(x);
  }
};

inline const Axis equator{1, pi / 2 - 1, pi / 2 + 1}, around{1, 0, 2 * pi};
inline const Axis periodic{8, 0, 1, Boundary::periodic, Boundary::periodic};

inline State dark(const Point& /*at*/) { return {.rho = 1, .p = 1e-3, .Ehat = 1e-10}; }

}  // namespace ordinates

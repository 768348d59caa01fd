// The host's side of m1rad: four more variables, and one function for each place where its step
// needs them. These and the lines marked "m1rad" in code.hpp are all that radiation adds.
#pragma once

#include "host/mhd.hpp"
#include "m1rad/host.hpp"

namespace mhd {

// Primitives: E, f^i. Conserved: sqrt(-g) (R^t_t, R^t_i).
enum : int { ER = NMHD, F1, F2, F3, NVAR };

using Radiation = m1rad::host::Radiation<m1rad::OpacityPerLength>;
using Seen = m1rad::host::FluidFrame<double>;

inline auto frame(const Geometry& at) { return m1rad::host::geometry(at.gcov, at.gdet); }
inline m1rad::Vec3<double> vec3(const double* x) { return {x[0], x[1], x[2]}; }

inline m1rad::host::Primitives<double> primitives(const double* P) {
  return {{P[RHO], P[UU], vec3(P + U1)}, {P[ER], vec3(P + F1)}};
}

template <class Four>
void put(const Four& four, double* to) {
  const auto& [first, rest] = four;
  to[0] = first, to[1] = rest.x, to[2] = rest.y, to[3] = rest.z;
}

// Returns the radiation's signal speeds.
inline auto radiation_flux(const Radiation& radiation, const Geometry& at, double dx,
                           const double* left, const double* right, const Seen* cells, double* F) {
  const auto flux = radiation.flux(frame(at), 0, dx, primitives(left), primitives(right), cells);
  put(flux.radiation, F + ER);
  return flux;
}

inline void radiation_source(const Radiation& radiation, const Geometry& at, const Matrix& dg,
                             const double* P, double* S) {
  const auto slopes = [&dg](int d, int m, int n) { return d == 0 ? dg[m][n] : 0.0; };
  put(radiation.source(frame(at), primitives(P), m1rad::host::MetricDerivatives{slopes}), S + ER);
}

// Updates U and the radiation's primitives, and sets `change` to what the exchange did to U.
inline m1rad::Status exchange(const Radiation& radiation, const Geometry& at, double dt, double* U,
                              double* P, double* change) {
  const auto result = radiation.exchange(
      frame(at), {U[RHO], {U[UU], vec3(U + U1)}, vec3(U + B1), {U[ER], vec3(U + F1)}},
      primitives(P), dt);
  put(result.conserved.gas, U + UU);
  put(result.conserved.radiation, U + ER);
  put(result.primitives.radiation, P + ER);
  put(result.handed, change + UU);
  put(-result.handed, change + ER);
  return result.status;
}

}  // namespace mhd

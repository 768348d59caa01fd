// The geometric source terms of a stationary metric, in two forms.
#pragma once

#include "m1rad/metric/frame.hpp"

namespace m1rad {

// Well-balanced and conservative. sqrt(-g) stays inside the derivative, and the source along x^i is
//   sqrt(-g) T^{mu nu} d_i g_{mu nu} / 2 + p (Delta sqrt(-g) / Delta x^i - d_i sqrt(-g)),
// with Delta the difference between the cell's faces, so that uniform pressure exerts no force.
struct BalancedSources {};

// sqrt(-g) is taken outside the derivative (Sadowski et al. 2013, eqs. 23-25). Uniform pressure
// exerts no force, but in curved coordinates nothing is conserved exactly.
struct PaperSources {};

namespace detail {

// The source of the momentum along one coordinate is  gradient_ab T^ab + balance p.
template <class Real>
struct Connection {
  Sym4<Real> gradient;  // d_i g_{mu nu} / 2 in frame components, times sqrt(-g) if that is inside
  Real balance;         // the well-balancing term, Delta sqrt(-g) / Delta x^i - d_i sqrt(-g)
  M1RAD_RECORD(gradient, balance)
};

// eta^ab m_ab. For m = d_i g / 2 it is d_i ln sqrt(-g).
template <class Real>
M1RAD_HD inline Real trace(const Sym4<Real>& m) {
  return m.ss.xx + m.ss.yy + m.ss.zz - m.tt;
}

template <class Real>
M1RAD_HD inline Real momentum_source(const Connection<Real>& connection, const Stress<Real>& T) {
  return contract(connection.gradient, T) + connection.balance * T.p;
}

template <class Real>
M1RAD_HD inline Real momentum_source(const Connection<Real>& connection, const Sym3<Real>& T) {
  return contract(connection.gradient.ss, T);
}

}  // namespace detail
}  // namespace m1rad

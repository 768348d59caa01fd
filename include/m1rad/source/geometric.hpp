// The geometric source terms of a stationary metric, in two forms.
#pragma once

#include "m1rad/metric/frame.hpp"

namespace m1rad {

// sqrt(-g) stays inside the derivative, so mass, energy and the momentum along any symmetry are
// conserved exactly. The source takes the gradient of sqrt(-g) from the differences of the faces'
// own values, so uniform pressure exerts no force.
struct BalancedSources {};

// sqrt(-g) is taken outside the derivative (Sadowski et al. 2013, section 2.1). Uniform pressure
// exerts no force, but in curved coordinates nothing is conserved exactly.
struct PaperSources {};

namespace detail {

// The source of the momentum along one coordinate is  gradient_ab T^ab + balance p.
template <class Real>
struct Connection {
  using real_type = Real;
  Sym4<Real> gradient;  // d_i g_{mu nu} / 2 in frame components, times sqrt(-g) if that is inside
  Real balance;         // the faces' difference of sqrt(-g), less its exact derivative

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.gradient...), f(s.balance...);
  }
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

// That of a purely spatial stress.
template <class Real>
M1RAD_HD inline Real momentum_source(const Connection<Real>& connection, const Sym3<Real>& T) {
  return contract(connection.gradient.ss, T);
}

}  // namespace detail
}  // namespace m1rad

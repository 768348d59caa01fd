// Forward-mode automatic differentiation: a value with its N partial derivatives.
// Duals nest, and hold packs. Their functions are found through their arguments.
#pragma once

#include "m1rad/core/real.hpp"

namespace m1rad::detail {

template <class Real, int N>
struct Dual {  // NOLINT(bugprone-reserved-identifier): Clang's own index, in the implicit copy
  using value_type = Real;
  Real value;
  Real slope[N];  // NOLINT(modernize-avoid-c-arrays): std::array is not callable on a GPU

  Dual() = default;

  // A constant: of type Real, or a built-in number.
  template <class T, class = std::enable_if_t<std::is_same_v<T, Real> || std::is_arithmetic_v<T>>>
  M1RAD_HD Dual(const T& x) : value(as_real(x)) {  // NOLINT(google-explicit-constructor)
    M1RAD_UNROLL
    for (Real& s : slope) s = Real(0);
  }

  // The i-th independent variable.
  M1RAD_HD static Dual variable(const Real& x, int i) {
    Dual result(x);
    result.slope[i] = Real(1);
    return result;
  }

  // f(a), from f and f' at a's value.
  M1RAD_HD static Dual chain(const Real& f, const Real& df, const Dual& a) {
    Dual result(f);
    M1RAD_UNROLL
    for (int i = 0; i < N; ++i) result.slope[i] = df * a.slope[i];
    return result;
  }

  // f(a, b), from f and its two partial derivatives.
  M1RAD_HD static Dual chain(const Real& f, const Real& dfa, const Dual& a, const Real& dfb,
                             const Dual& b) {
    Dual result(f);
    M1RAD_UNROLL
    for (int i = 0; i < N; ++i) result.slope[i] = dfa * a.slope[i] + dfb * b.slope[i];
    return result;
  }

  template <class T>
  using IfConstant = std::enable_if_t<std::is_same_v<T, Real> || std::is_arithmetic_v<T>, Dual>;

  M1RAD_HD friend Dual operator-(const Dual& a) { return chain(-a.value, Real(-1), a); }
  M1RAD_HD friend Dual operator+(const Dual& a, const Dual& b) {
    return chain(a.value + b.value, Real(1), a, Real(1), b);
  }
  M1RAD_HD friend Dual operator-(const Dual& a, const Dual& b) {
    return chain(a.value - b.value, Real(1), a, Real(-1), b);
  }
  M1RAD_HD friend Dual operator*(const Dual& a, const Dual& b) {
    return chain(a.value * b.value, b.value, a, a.value, b);
  }
  M1RAD_HD friend Dual operator/(const Dual& a, const Dual& b) {
    const Real inverse = 1 / b.value;
    const Real ratio = a.value * inverse;
    return chain(ratio, inverse, a, -ratio * inverse, b);
  }

  // With a constant, no derivative of zero is carried along.
  template <class T>
  M1RAD_HD friend IfConstant<T> operator+(const Dual& a, const T& c) {
    return chain(a.value + as_real(c), Real(1), a);
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator+(const T& c, const Dual& a) {
    return a + c;
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator-(const Dual& a, const T& c) {
    return a + (-c);
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator-(const T& c, const Dual& a) {
    return (-a) + c;
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator*(const Dual& a, const T& c) {
    return chain(a.value * as_real(c), as_real(c), a);
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator*(const T& c, const Dual& a) {
    return a * c;
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator/(const Dual& a, const T& c) {
    return a * Real(1 / as_real(c));
  }
  template <class T>
  M1RAD_HD friend IfConstant<T> operator/(const T& c, const Dual& a) {
    const Real inverse = 1 / a.value;
    const Real ratio = as_real(c) * inverse;
    return chain(ratio, -ratio * inverse, a);
  }

  M1RAD_HD friend auto operator<(const Dual& a, const Dual& b) { return a.value < b.value; }
  M1RAD_HD friend auto operator>(const Dual& a, const Dual& b) { return a.value > b.value; }
  M1RAD_HD friend auto operator<=(const Dual& a, const Dual& b) { return a.value <= b.value; }
  M1RAD_HD friend auto operator>=(const Dual& a, const Dual& b) { return a.value >= b.value; }

 private:
  template <class T>
  M1RAD_HD static Real as_real(const T& x) {
    if constexpr (std::is_same_v<T, Real>) {
      return x;
    } else {
      return constant<Real>(static_cast<double>(x));
    }
  }
};

using std::acos;
using std::asinh;
using std::atan;
using std::cos;
using std::cosh;
using std::sin;
using std::sinh;
using std::tan;
using std::tanh;

template <class Real, int N>
M1RAD_HD inline Dual<Real, N> select(const Mask<Real>& mask, const Dual<Real, N>& a,
                                     const Dual<Real, N>& b) {
  Dual<Real, N> result(select(mask, a.value, b.value));
  M1RAD_UNROLL
  for (int i = 0; i < N; ++i) result.slope[i] = select(mask, a.slope[i], b.slope[i]);
  return result;
}

template <class Real, int N>
M1RAD_HD inline Dual<Real, N> min(const Dual<Real, N>& a, const Dual<Real, N>& b) {
  return select(b < a, b, a);
}

template <class Real, int N>
M1RAD_HD inline Dual<Real, N> max(const Dual<Real, N>& a, const Dual<Real, N>& b) {
  return select(a < b, b, a);
}

template <class Real, int N>
M1RAD_HD inline Dual<Real, N> abs(const Dual<Real, N>& a) {
  return max(a, -a);
}

// A function f(x) = y, with its derivative.
#define M1RAD_DERIVATIVE(f, derivative)                     \
  template <class Real, int N>                              \
  M1RAD_HD inline Dual<Real, N> f(const Dual<Real, N>& a) { \
    const Real x = a.value, y = f(x);                       \
    return Dual<Real, N>::chain(y, derivative, a);          \
  }
M1RAD_DERIVATIVE(sqrt, 1 / (2 * y))
M1RAD_DERIVATIVE(exp, y)
M1RAD_DERIVATIVE(log, 1 / x)
M1RAD_DERIVATIVE(sin, cos(x))
M1RAD_DERIVATIVE(cos, -sin(x))
M1RAD_DERIVATIVE(acos, -1 / sqrt(1 - square(x)))
M1RAD_DERIVATIVE(atan, 1 / (1 + square(x)))
M1RAD_DERIVATIVE(tan, 1 + square(y))
M1RAD_DERIVATIVE(sinh, cosh(x))
M1RAD_DERIVATIVE(cosh, sinh(x))
M1RAD_DERIVATIVE(tanh, 1 - square(y))
M1RAD_DERIVATIVE(asinh, 1 / sqrt(1 + square(x)))
#undef M1RAD_DERIVATIVE

// a^b, for a > 0.
template <class Real, int N>
M1RAD_HD inline Dual<Real, N> pow(const Dual<Real, N>& a, const Dual<Real, N>& b) {
  return exp(b * log(a));
}

template <class Real, int N>
M1RAD_HD inline Dual<Real, N> pow(const Dual<Real, N>& a, double b) {
  if (b == 0) return Dual<Real, N>(1);
  const auto slope = constant<Real>(b) * static_cast<Real>(pow(a.value, b - 1));
  return Dual<Real, N>::chain(static_cast<Real>(pow(a.value, b)), slope, a);
}

}  // namespace m1rad::detail

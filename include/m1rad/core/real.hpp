// What a formula may ask of its real type: float, double, a SIMD pack or a dual number.
// The overloads here serve the built-in types; the others are found through their arguments.
#pragma once

#include <cfloat>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#include "m1rad/core/config.hpp"

namespace m1rad::detail {

using std::abs;
using std::exp;
using std::log;
using std::pow;
using std::sqrt;

template <class Real, class = void>
struct ScalarOf {
  using type = Real;
};

template <class Real>
struct ScalarOf<Real, std::void_t<typename Real::value_type>>
    : ScalarOf<typename Real::value_type> {};

// The built-in type in one lane of Real.
template <class Real>
using Scalar = typename ScalarOf<Real>::type;

// The number of doubles in a real, or in a record of doubles.
template <class Real>  // NOLINTNEXTLINE(bugprone-sizeof-expression)
inline constexpr int width_of = sizeof(Real) / sizeof(double);

// The result of a comparison: bool, or one bit a lane.
template <class Real>
using Mask = decltype(std::declval<Real>() < std::declval<Real>());

template <class Real>
using IfBuiltIn = std::enable_if_t<std::is_floating_point_v<Real>, Real>;

template <class Real>
inline constexpr bool is_single = std::is_same_v<Scalar<Real>, float>;

// A double-precision constant in every lane.
template <class Real>
M1RAD_HD inline Real constant(double value) {
  return Real(static_cast<Scalar<Real>>(value));
}

// The spacing of numbers near 1.
template <class Real>
M1RAD_HD inline Real epsilon() {
  return constant<Real>(is_single<Real> ? FLT_EPSILON : DBL_EPSILON);
}

// The least normal number. It keeps 0/0 from a quotient and is no physical threshold.
template <class Real>
M1RAD_HD inline Real tiny() {
  return constant<Real>(is_single<Real> ? FLT_MIN : DBL_MIN);
}

template <class Real>
M1RAD_HD inline IfBuiltIn<Real> select(bool mask, Real a, Real b) {
  return mask ? a : b;
}

template <class Real>
M1RAD_HD inline IfBuiltIn<Real> min(Real a, Real b) {
  return b < a ? b : a;
}

template <class Real>
M1RAD_HD inline IfBuiltIn<Real> max(Real a, Real b) {
  return a < b ? b : a;
}

M1RAD_HD inline bool any(bool mask) { return mask; }
M1RAD_HD inline bool all(bool mask) { return mask; }

template <class Real>
M1RAD_HD inline Real square(const Real& x) {
  return x * x;
}

// The same bits as another type. HIP has no std::memcpy for a device.
template <class To, class From>
M1RAD_HD inline To bit_cast(const From& from) {
  To to;
  return __builtin_memcpy(&to, &from, sizeof to), to;
}

// Neither infinite nor NaN. It reads the exponent's bits, which -ffast-math cannot assume away.
template <class Real, class = IfBuiltIn<Real>>
M1RAD_HD inline bool is_finite(Real x) {
  return ((bit_cast<std::uint64_t>(static_cast<double>(x)) >> 52U) & 0x7ffU) != 0x7ffU;
}

}  // namespace m1rad::detail

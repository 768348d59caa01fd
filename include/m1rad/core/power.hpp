// x^a for x > 0. Every cell's entropy takes one, and exp(a log x) on a pack is a long chain.
#pragma once

#include "m1rad/core/pack.hpp"

namespace m1rad::detail {

template <class Real>
M1RAD_HD inline Real power(const Real& x, double a) {
  return exp(constant<Real>(a) * log(x));
}

#ifdef M1RAD_HAS_AVX512

// The sum of coefficient(first + i) x^i over i < count, as a tree of halves (Estrin 1960).
template <int count, int first = 0, class Coefficient>
inline Pack series(const Pack& x, const Coefficient& coefficient) {
  if constexpr (count == 1) {
    constexpr double c = Coefficient::of(first);
    return c;
  } else {
    constexpr int half = count > 8 ? 8 : (count > 4 ? 4 : (count > 2 ? 2 : 1));
    Pack shift = x;
    for (int n = 1; n < half; n *= 2) shift = shift * shift;
    return series<half, first>(x, coefficient) +
           shift * series<count - half, first + half>(x, coefficient);
  }
}

struct AtanhTerm {
  static constexpr double of(int i) { return 1.0 / (2 * i + 1); }
};

struct ExpTerm {
  static constexpr double of(int i) { return i == 0 ? 1 : of(i - 1) / i; }
};

// With x = 2^e m and m in [3/4, 3/2), ln m = 2 atanh((m - 1)/(m + 1)). Then 2^y = 2^n exp((y - n)
// ln 2) for the integer n nearest y. Both series end below the round-off.
inline Pack power(const Pack& x, double a) {
  constexpr double ln2 = 0.6931471805599453;
  constexpr __mmask8 every = 0xff;
  const auto scaled = [](const Pack& m, const Pack& e) {
    return Pack(Pack::Register(_mm512_maskz_scalef_pd(every, m.lanes, e.lanes)));
  };
  const Pack e(Pack::Register(_mm512_maskz_getexp_pd(every, (x * (4.0 / 3)).lanes)));
  const Pack m = scaled(x, -e);
  const Pack s = (m - 1) / (m + 1);
  const Pack y = a * e + (2 * a / ln2 * s) * series<11>(s * s, AtanhTerm{});
  const Pack n(xsimd::nearbyint(y.lanes));
  return scaled(series<14>((y - n) * ln2, ExpTerm{}), n);
}

#endif

}  // namespace m1rad::detail

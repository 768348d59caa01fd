// x^a for x > 0. Every cell's entropy takes one, and exp(a log x) on a pack is a long chain.
#pragma once

#include "m1rad/core/pack.hpp"

namespace m1rad::detail {

template <class Real>
M1RAD_HD inline Real power(const Real& x, double a) {
  return exp(constant<Real>(a) * log(x));
}

// 1/x within a factor of 4, for a normal x > 0. It serves to keep products of x in range.
template <class Real>
M1RAD_HD inline Real rough_inverse(const Real& x) {
  return 1 / x;
}

#ifdef M1RAD_HAS_XSIMD
// A pack takes the complement of its exponent's bits.
inline Pack rough_inverse(const Pack& x) {
  const Pack exponent(bit_cast<double>(std::uint64_t{0x7ff} << 52U));
  return Pack((x.batch() & exponent.batch()) ^ exponent.batch());
}
#endif

#ifdef M1RAD_HAS_AVX512

inline constexpr __mmask8 every_lane = 0xff;

// The integer e for which x/2^e is in [1, 2).
inline Pack exponent_of(const Pack& x) {
  return Pack(Pack::Register(_mm512_maskz_getexp_pd(every_lane, x.lanes)));
}

// m 2^e, for an integer e.
inline Pack scaled(const Pack& m, const Pack& e) {
  return Pack(Pack::Register(_mm512_maskz_scalef_pd(every_lane, m.lanes, e.lanes)));
}

#elif defined(M1RAD_HAS_AVX2)

// The same from the bits of normal numbers. The last bits of 2^52 + n are those of the integer n.
inline Pack exponent_of(const Pack& x) {
  const __m256i biased = _mm256_srli_epi64(_mm256_castpd_si256(x.lanes), 52);
  return Pack(Pack::Register(_mm256_or_pd(_mm256_castsi256_pd(biased), Pack(0x1p52).lanes))) -
         (0x1p52 + 1023);
}

inline Pack scaled(const Pack& m, const Pack& e) {
  const Pack biased = min(max(e, Pack(-1023.0)), Pack(1024.0)) + (0x1p52 + 1023);
  const __m256i bits = _mm256_slli_epi64(_mm256_castpd_si256(biased.lanes), 52);
  return m * Pack(Pack::Register(_mm256_castsi256_pd(bits)));
}

#endif

#if defined(M1RAD_HAS_AVX512) || defined(M1RAD_HAS_AVX2)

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
#ifdef M1RAD_HAS_AVX2
  if (reorders_sums()) return power<Pack>(x, a);
#endif
  const Pack e = exponent_of(x * (4.0 / 3));
  const Pack m = scaled(x, -e);
  const Pack s = (m - 1) / (m + 1);
  const Pack y = a * e + (2 * a / ln2 * s) * series<11>(s * s, AtanhTerm{});
  const Pack n(xsimd::nearbyint(y.batch()));
  return scaled(series<14>((y - n) * ln2, ExpTerm{}), n);
}

#endif

}  // namespace m1rad::detail

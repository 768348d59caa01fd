// A pack of doubles in an xsimd register, and the mask that comparing two packs gives.
//
// These wrap xsimd's types for one reason: their copies are written out. GCC copies a struct of
// trivial types with memcpy, or sixteen bytes at a time, and a wide load of what narrow stores
// wrote stalls. A record of Packs is copied register by register, or not at all.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>

#include "m1rad/core/config.hpp"

// Without optimisation GCC makes macros of two intrinsics, to which xsimd 8 cannot pass its types.
#if defined(__AVX512BW__) && !defined(__OPTIMIZE__)
#include <immintrin.h>
#ifdef _mm512_mask_blend_epi8
inline __m512i(_mm512_mask_blend_epi8)(__mmask64 mask, __m512i a, __m512i b) {
  return _mm512_mask_blend_epi8(mask, a, b);
}
inline __m512i(_mm512_mask_blend_epi16)(__mmask32 mask, __m512i a, __m512i b) {
  return _mm512_mask_blend_epi16(mask, a, b);
}
#undef _mm512_mask_blend_epi8
#undef _mm512_mask_blend_epi16
#endif
#endif

// GCC 12 warns about the undefined operand of its own AVX-512 intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#else
#include <xsimd/xsimd.hpp>
#endif

namespace m1rad::detail {

// Whether the compiler may take (x + c) - c for x, as under -ffast-math. That is how xsimd rounds
// and converts, so its sin, exp, log and the rest are then wrong in the first digit.
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__)
constexpr bool reorders_sums() { return true; }
#elif defined(__clang__)
// Clang has no macro for it once NaN is allowed again. The optimiser answers, and leaves no code.
inline double unknown_to_the_compiler = 0.25;
__attribute__((always_inline)) inline bool reorders_sums() {
  const double x = unknown_to_the_compiler;
  const bool same = __builtin_bit_cast(std::uint64_t, (x + 0x1p52) - 0x1p52) ==
                    __builtin_bit_cast(std::uint64_t, x);
  return __builtin_constant_p(same) && same;
}
#else
constexpr bool reorders_sums() { return false; }
#endif

// Files that are compiled for different vector units can share a program.
#if XSIMD_WITH_AVX512F
inline namespace lanes8 {
#elif XSIMD_WITH_AVX
inline namespace lanes4 {
#else
inline namespace lanes2 {
#endif

class PackMask {
 public:
  using Register = xsimd::batch_bool<double>;

  PackMask() = default;
  explicit PackMask(bool everywhere) : bits(everywhere) {}
  explicit PackMask(const Register& value) : bits(value) {}

  friend PackMask operator&&(const PackMask& a, const PackMask& b) {
    return PackMask(a.bits & b.bits);
  }
  friend PackMask operator||(const PackMask& a, const PackMask& b) {
    return PackMask(a.bits | b.bits);
  }
  friend PackMask operator!(const PackMask& a) { return PackMask(~a.bits); }
  friend bool any(const PackMask& a) { return xsimd::any(a.bits); }
  friend bool all(const PackMask& a) { return xsimd::all(a.bits); }

  Register bits;
};

class Pack {
 public:
  using Register = xsimd::batch<double>;
  using value_type = double;
  static constexpr std::size_t size = Register::size;

  Pack() = default;
  Pack(double everywhere) : Pack(Register(everywhere)) {}  // NOLINT(google-explicit-constructor)
  explicit Pack(const Register& value) : lanes(value.data) {}
  Pack(const Pack& other) : lanes(other.lanes) {}
  Pack& operator=(const Pack& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    lanes = other.lanes;
    return *this;
  }

  static Pack load_unaligned(const double* from) {
    Pack pack;
    return pack.lanes = *reinterpret_cast<const Unaligned*>(from), pack;
  }

  void store_aligned(double* to) const { *reinterpret_cast<Vector*>(to) = lanes; }
  void store_unaligned(double* to) const { *reinterpret_cast<Unaligned*>(to) = lanes; }
  [[nodiscard]] Register batch() const { return Register::register_type(lanes); }

  [[nodiscard]] double get(std::size_t lane) const { return lanes[lane]; }

  friend Pack operator-(const Pack& a) { return of(-a.lanes); }
  friend Pack operator+(const Pack& a, const Pack& b) { return of(a.lanes + b.lanes); }
  friend Pack operator-(const Pack& a, const Pack& b) { return of(a.lanes - b.lanes); }
  friend Pack operator*(const Pack& a, const Pack& b) { return of(a.lanes * b.lanes); }
  friend Pack operator/(const Pack& a, const Pack& b) { return of(a.lanes / b.lanes); }

  friend PackMask operator<(const Pack& a, const Pack& b) {
    return PackMask(a.batch() < b.batch());
  }
  friend PackMask operator<=(const Pack& a, const Pack& b) {
    return PackMask(a.batch() <= b.batch());
  }
  friend PackMask operator>(const Pack& a, const Pack& b) { return b < a; }
  friend PackMask operator>=(const Pack& a, const Pack& b) { return b <= a; }
  friend PackMask operator==(const Pack& a, const Pack& b) {
    return PackMask(a.batch() == b.batch());
  }
  friend PackMask operator!=(const Pack& a, const Pack& b) { return !(a == b); }

  friend Pack select(const PackMask& mask, const Pack& a, const Pack& b) {
    return Pack(xsimd::select(mask.bits, a.batch(), b.batch()));
  }
  friend Pack min(const Pack& a, const Pack& b) { return Pack(xsimd::min(a.batch(), b.batch())); }
  friend Pack max(const Pack& a, const Pack& b) { return Pack(xsimd::max(a.batch(), b.batch())); }
  friend Pack abs(const Pack& a) { return Pack(xsimd::abs(a.batch())); }
  friend Pack sqrt(const Pack& a) { return Pack(xsimd::sqrt(a.batch())); }

// AVX-512 has instructions that round and convert, which is all that exp and log need.
#define M1RAD_PACK_FUNCTION(f, safe)                                                       \
  friend Pack f(const Pack& a) {                                                           \
    if (!(safe) && reorders_sums()) return by_lane([](double x) { return std::f(x); }, a); \
    return Pack(xsimd::f(a.batch()));                                                      \
  }
  M1RAD_PACK_FUNCTION(exp, XSIMD_WITH_AVX512DQ)
  M1RAD_PACK_FUNCTION(log, XSIMD_WITH_AVX512DQ)
  M1RAD_PACK_FUNCTION(sin, false)
  M1RAD_PACK_FUNCTION(cos, false)
  M1RAD_PACK_FUNCTION(acos, false)
  M1RAD_PACK_FUNCTION(atan, false)
  M1RAD_PACK_FUNCTION(tan, false)
  M1RAD_PACK_FUNCTION(sinh, false)
  M1RAD_PACK_FUNCTION(cosh, false)
  M1RAD_PACK_FUNCTION(tanh, false)
  M1RAD_PACK_FUNCTION(asinh, false)
#undef M1RAD_PACK_FUNCTION

  friend Pack pow(const Pack& a, const Pack& b) {
    if (reorders_sums()) return by_lane([](double x, double y) { return std::pow(x, y); }, a, b);
    return Pack(xsimd::pow(a.batch(), b.batch()));
  }

  // Unlike the intrinsics' types, these alias only doubles. So a store of a pack does not make the
  // compiler load every pointer and stride again.
  using Vector [[gnu::vector_size(sizeof(Register))]] = double;
  using Unaligned [[gnu::vector_size(sizeof(Register)), gnu::aligned(sizeof(double))]] = double;
  Vector lanes;

 private:
  static Pack of(const Vector& x) {
    Pack pack;
    return pack.lanes = x, pack;
  }

  // Out of line, the loop is one that GCC hands to glibc's vector functions.
  template <class F, class... Packs>
  M1RAD_NOINLINE static Pack by_lane(const F& f, Packs... packs) {
    double results[size];
    for (std::size_t i = 0; i < size; ++i)
      results[i] = f(reinterpret_cast<const double*>(&packs)[i]...);
    return load_unaligned(results);
  }
};

}  // namespace lanes
}  // namespace m1rad::detail

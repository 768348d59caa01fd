// The lanes of a real type: one double, or a SIMD pack of them. `Pack` is the widest at hand.
#pragma once

#include <array>

#include "m1rad/core/record.hpp"

#if !defined(M1RAD_NO_XSIMD) && defined(__GNUC__) && !defined(M1RAD_GPU_COMPILER) && \
    __has_include(<xsimd/xsimd.hpp>)
#include <xsimd/config/xsimd_config.hpp>
// xsimd may not know the processor, and on 32-bit Arm it has no packs of doubles.
#if !defined(XSIMD_NO_SUPPORTED_ARCHITECTURE) && (XSIMD_WITH_NEON64 || !XSIMD_WITH_NEON)
#include "m1rad/core/simd.hpp"
#define M1RAD_HAS_XSIMD
#if XSIMD_WITH_AVX512F
#define M1RAD_HAS_AVX512
#elif XSIMD_WITH_AVX2
#define M1RAD_HAS_AVX2
#endif
#endif
#endif

namespace m1rad::detail {

#ifndef M1RAD_HAS_XSIMD
using Pack = double;
#endif

constexpr int pack_width = width_of<Pack>;

template <class Real = Pack>
M1RAD_HD inline Real load_pack(const double* from) {
  if constexpr (std::is_same_v<Real, double>) {
    return *from;
  } else {
    return Real::load_unaligned(from);
  }
}

template <bool aligned = false, class Real>
M1RAD_HD inline void store_pack(const Real& x, double* to) {
  if constexpr (std::is_same_v<Real, double>) {
    *to = x;
  } else {
    aligned ? x.store_aligned(to) : x.store_unaligned(to);
  }
}

// One lane of a real in memory.
template <class Real>
M1RAD_HD inline auto& lane_in(Real& x, int lane) {
  using Number = std::conditional_t<std::is_const_v<Real>, const double, double>;
  return reinterpret_cast<Number*>(&x)[lane];
}

using Lanes = std::array<double, pack_width>;

template <class Real>
std::array<double, width_of<Real>> lanes_of(const Real& x) {
  std::array<double, width_of<Real>> lanes{};
  store_pack(x, lanes.data());
  return lanes;
}

// A set of lanes is a Mask, or an unsigned with a bit for each. These are the first `count`.
template <class Real = Pack>
M1RAD_HD constexpr unsigned first_bits(int count) {
  return (1U << (count < 0 ? 0 : (count < width_of<Real> ? count : width_of<Real>))) - 1;
}

template <class Real>
inline constexpr unsigned all_lanes = (1U << width_of<Real>)-1;

template <class Real = Pack>
M1RAD_HD inline Mask<Real> mask_of(unsigned bits) {
  if constexpr (std::is_same_v<Real, double>) {
    return bits != 0;
  } else {
#ifdef M1RAD_HAS_AVX512
    return Mask<Real>(typename Mask<Real>::Register(static_cast<__mmask8>(bits)));
#elif defined(M1RAD_HAS_XSIMD)
    static constexpr auto table = [] {
      std::array<Lanes, 1U << pack_width> rows{};
      for (unsigned row = 0; row < rows.size(); ++row) {
        for (int lane = 0; lane < pack_width; ++lane) rows[row][lane] = (row >> lane) & 1U;
      }
      return rows;
    }();
    return load_pack<Real>(table[bits].data()) > Real(0.0);
#endif
  }
}

// 1 in the lanes where the mask is set, and 0 elsewhere.
M1RAD_HD inline double indicator(bool mask) { return mask ? 1 : 0; }
M1RAD_HD inline unsigned bits_of(bool mask) { return mask ? 1 : 0; }

// The bitwise AND, or OR, of two numbers.
template <bool conjunction>
M1RAD_HD inline double bitwise(double a, double b) {
  const auto x = bit_cast<std::uint64_t>(a), y = bit_cast<std::uint64_t>(b);
  return bit_cast<double>(conjunction ? x & y : x | y);
}

#ifdef M1RAD_HAS_XSIMD
inline Pack indicator(const PackMask& mask) { return select(mask, Pack(1.0), Pack(0.0)); }

inline unsigned bits_of(const PackMask& mask) {
#ifdef M1RAD_HAS_AVX512
  return mask.bits.data;
#elif defined(M1RAD_HAS_AVX2)
  return _mm256_movemask_pd(mask.bits.data);
#else
  unsigned bits = 0;
  if (!any(mask)) return bits;
  const Lanes set = lanes_of(indicator(mask));
  for (int lane = 0; lane < pack_width; ++lane) bits |= set[lane] != 0 ? 1U << lane : 0U;
  return bits;
#endif
}

template <bool conjunction>
inline Pack bitwise(const Pack& a, const Pack& b) {
  return Pack(conjunction ? a.batch() & b.batch() : a.batch() | b.batch());
}
#endif

M1RAD_HD inline int lowest_bit(unsigned bits) {
#if defined(__GNUC__) && !defined(M1RAD_ON_GPU)
  return __builtin_ctz(bits);
#else
  int n = 0;
  while ((bits >> n & 1U) == 0) ++n;
  return n;
#endif
}

// Calls f(lane) for each lane whose bit is set.
template <class F>
M1RAD_HD inline void for_each_lane(unsigned bits, const F& f) {
  for (; bits != 0; bits &= bits - 1) f(lowest_bit(bits));
}

// Copies one lane of a record into a record of doubles.
template <class Packs, class Doubles>
M1RAD_HD inline void get_lane(const Packs& packs, int lane, Doubles& doubles) {
  for_each_member([lane](const auto& p, double& x) { x = lane_in(p, lane); }, packs, doubles);
}

// Copies a record of doubles into one lane of a record.
template <class Packs, class Doubles>
M1RAD_HD inline void set_lane(Packs& packs, int lane, const Doubles& doubles) {
  for_each_member([lane](auto& p, double x) { lane_in(p, lane) = x; }, packs, doubles);
}

// The first `lanes` from numbers that lie a stride apart. The spare lanes repeat the last one.
// This and `scatter` stay out of line: a host's cell has up to a hundred loads.
template <class Real>
M1RAD_NOINLINE Real gathered(const double* from, std::ptrdiff_t stride, unsigned lanes) {
  double x[width_of<Real>];
  for (int i = 0; i < width_of<Real>; ++i) x[i] = (lanes >> i) != 0 ? from[i * stride] : x[i - 1];
  return load_pack<Real>(x);
}

template <class Real>
M1RAD_NOINLINE void scatter(Real x, double* to, std::ptrdiff_t stride, unsigned lanes) {
  for_each_lane(lanes, [&](int i) { to[i * stride] = lane_in(x, i); });
}

template <class Real>
M1RAD_HD inline Real load_strided(const double* from, std::ptrdiff_t stride, unsigned lanes) {
  if constexpr (width_of<Real> != 1) {
    if (stride != 1 || lanes != all_lanes<Real>) return gathered<Real>(from, stride, lanes);
  }
  return load_pack<Real>(from);
}

template <class Real>
M1RAD_HD inline void store_strided(const Real& x, double* to, std::ptrdiff_t stride,
                                   unsigned lanes) {
  if constexpr (width_of<Real> != 1) {
    if (stride != 1 || lanes != all_lanes<Real>) return scatter(x, to, stride, lanes);
  }
  store_pack(x, to);
}

}  // namespace m1rad::detail

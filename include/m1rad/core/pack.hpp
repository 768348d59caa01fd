// The widest real type at hand: an xsimd pack of doubles, or else one double.
#pragma once

#include <array>

#include "m1rad/core/record.hpp"

#if !defined(M1RAD_NO_XSIMD) && !defined(__CUDACC__) && __has_include(<xsimd/xsimd.hpp>)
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

#ifdef M1RAD_HAS_XSIMD
inline Pack load_pack(const double* from) { return Pack::load_unaligned(from); }
inline void store_pack(const Pack& pack, double* to) { pack.store_unaligned(to); }

#else
using Pack = double;
inline Pack load_pack(const double* from) { return *from; }
inline void store_pack(const Pack& pack, double* to) { *to = pack; }

#endif

inline constexpr int pack_width = sizeof(Pack) / sizeof(double);

using Lanes = std::array<double, pack_width>;

inline Lanes lanes_of(const Pack& pack) {
  Lanes lanes{};
  store_pack(pack, lanes.data());
  return lanes;
}

// 1 in the lanes where the mask is set, and 0 elsewhere.
inline Pack indicator(const Mask<Pack>& mask) { return select(mask, Pack(1.0), Pack(0.0)); }

// One lane of a pack in memory.
inline double& lane_in(Pack& pack, int lane) { return reinterpret_cast<double*>(&pack)[lane]; }
inline const double& lane_in(const Pack& pack, int lane) {
  return reinterpret_cast<const double*>(&pack)[lane];
}

// The bits of the first `count` lanes, or of all.
constexpr unsigned first_bits(int count) {
  return (1U << (count < pack_width ? count : pack_width)) - 1;
}

// Set in the lanes whose bit is set.
inline Mask<Pack> mask_of(unsigned bits) {
#ifdef M1RAD_HAS_AVX512
  return PackMask(PackMask::Register(static_cast<__mmask8>(bits)));
#else
  static constexpr auto table = [] {
    std::array<Lanes, 1U << pack_width> rows{};
    for (unsigned row = 0; row < rows.size(); ++row) {
      for (int lane = 0; lane < pack_width; ++lane) rows[row][lane] = (row >> lane) & 1U;
    }
    return rows;
  }();
  return load_pack(table[bits].data()) > Pack(0.0);
#endif
}

// Set in the first `count` lanes.
inline Mask<Pack> first_lanes(int count) { return mask_of(first_bits(count)); }

// A bit for each lane where the mask is set.
inline unsigned bits_of(const Mask<Pack>& mask) {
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

// Calls f(lane) for each lane whose bit is set.
template <class F>
inline void for_each_lane(unsigned bits, const F& f) {
  for (int lane = 0; bits >> lane != 0; ++lane) {
    if (((bits >> lane) & 1U) != 0) f(lane);
  }
}

template <class F>
inline void for_each_lane(const Mask<Pack>& mask, const F& f) {
  for_each_lane(bits_of(mask), f);
}

// Copies one lane of a record of packs into a record of doubles.
template <class Packs, class Doubles>
inline void get_lane(const Packs& packs, int lane, Doubles& doubles) {
  for_each_member([lane](const Pack& p, double& x) { x = lane_in(p, lane); }, packs, doubles);
}

// Copies a record of doubles into one lane of a record of packs.
template <class Packs, class Doubles>
inline void set_lane(Packs& packs, int lane, const Doubles& doubles) {
  for_each_member([lane](Pack& p, double x) { lane_in(p, lane) = x; }, packs, doubles);
}

}  // namespace m1rad::detail

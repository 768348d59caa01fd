// A dataset's checksum: the sum over its points, modulo 2^64, of a hash of each point's place and
// components. It does not depend on how the points are shared among ranks.
#pragma once

#include <bit>

#include "m1rad/io/hdf5/arrays.hpp"
#include "m1rad/solver/ranks.hpp"

namespace m1rad::detail {

using Checksums = std::map<std::string, std::int64_t>;  // by the datasets' paths

// One point's term of the sum.
inline std::uint64_t hash_of(std::int64_t place, const double* values, int components) {
  std::uint64_t hash = 1 + place;
  for (int c = 0; c < components; ++c) {
    hash = (hash ^ std::bit_cast<std::uint64_t>(values[c])) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 32U;
  }
  return hash;
}

// The sum of all ranks' parts. Ranks sum doubles, which hold a sum of 32-bit halves exactly.
inline std::int64_t checksum_from(std::uint64_t part, const Ranks& ranks) {
  std::vector halves{static_cast<double>(part >> 32U), static_cast<double>(part & 0xFFFFFFFFU)};
  ranks.sum_each(halves);
  return static_cast<std::int64_t>((static_cast<std::uint64_t>(halves[0]) << 32U) +
                                   static_cast<std::uint64_t>(halves[1]));
}

// The checksums of what is to be written. It is collective.
inline Checksums checksums_of(const std::vector<Arrays>& all, const Ranks& ranks) {
  Checksums checksums;
  for (const Arrays& arrays : all) {
    std::vector<double> values(arrays.width());
    std::vector<std::uint64_t> parts(arrays.names.size());
    arrays.local.for_each([&](const Index& point) {
      arrays.fill(point, values.data());
      const std::int64_t place = place_in(arrays.whole, point);
      for (std::size_t n = 0; n < parts.size(); ++n)
        parts[n] += hash_of(place, &values[n * arrays.components], arrays.components);
    });
    for (std::size_t n = 0; n < parts.size(); ++n)
      checksums[arrays.names[n]] = checksum_from(parts[n], ranks);
  }
  return checksums;
}

// This rank's part of a stored dataset's checksum. Ranks take whole tiles in turn, so that each
// reads long runs of the file.
inline std::uint64_t part_of_checksum(const StoredArray& array, const Ranks& ranks) {
  std::uint64_t part = 0;
  std::int64_t turn = 0;
  for_each_tile(array.whole, [&](const Box& tile) {
    if (turn++ % ranks.size() != ranks.rank()) return;
    array.read(tile, [&](const Index& point, const double* values) {
      part += hash_of(place_in(array.whole, point), values, array.components);
    });
  });
  return part;
}

}  // namespace m1rad::detail

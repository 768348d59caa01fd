// The status that a cell's implicit solve or primitive recovery returns. Kernels never throw.
#pragma once

#include "m1rad/core/config.hpp"

namespace m1rad {

// Flags, combined with |. The values are stable.
enum class Status : unsigned {
  ok = 0,
  // The answer solves the equations.
  safe_path = 1U << 0U,      // Newton's method failed, and a slower search found the root
  outside_table = 1U << 1U,  // the new state lies outside an opacity table
  // The equations had no physical solution, and a fix-up was applied.
  flux_limited = 1U << 2U,        // |F| was cut to E, or chi raised until |F| = E
  radiation_repaired = 1U << 3U,  // E <= 0 was raised
  gas_repaired = 1U << 4U,        // an internal energy <= 0 was raised
  approximate = 1U << 5U,         // the analytic step, or G = 0, replaced the implicit solve
  // There is no answer, and the input comes back.
  invalid_input = 1U << 6U,  // not finite, D <= 0, a negative dt or a negative opacity
  failed = 1U << 7U,         // no physical state has this four-momentum, or none was found
};

M1RAD_HD constexpr Status operator|(Status a, Status b) {
  return static_cast<Status>(static_cast<unsigned>(a) | static_cast<unsigned>(b));
}

// Whether `status` has any of `flags`.
M1RAD_HD constexpr bool has(Status status, Status flags) {
  return (static_cast<unsigned>(status) & static_cast<unsigned>(flags)) != 0;
}

// Whether the returned state is physical.
M1RAD_HD constexpr bool is_usable(Status status) {
  return !has(status, Status::invalid_input | Status::failed);
}

// Whether the returned state solves the equations as they were given.
M1RAD_HD constexpr bool is_solved(Status status) {
  return is_usable(status) && !has(status, Status::flux_limited | Status::radiation_repaired |
                                               Status::gas_repaired | Status::approximate);
}

}  // namespace m1rad

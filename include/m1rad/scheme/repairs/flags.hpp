// A cell's word of flags: what befell it in a stage, and what the repairs remember of it.
#pragma once

#include "m1rad/core/pack.hpp"
#include "m1rad/core/status.hpp"

namespace m1rad::detail {

namespace flag {
enum : unsigned {
  // Events, which are counted. The first eleven are a host's flags too.
  safe_path = static_cast<unsigned>(Status::safe_path),
  outside_table = static_cast<unsigned>(Status::outside_table),
  flux_limited = static_cast<unsigned>(Status::flux_limited),
  radiation_repaired = static_cast<unsigned>(Status::radiation_repaired),
  gas_repaired = static_cast<unsigned>(Status::gas_repaired),
  approximate = static_cast<unsigned>(Status::approximate),
  invalid_input = static_cast<unsigned>(Status::invalid_input),
  failed = static_cast<unsigned>(Status::failed),
  floor = 1U << 8U,
  cold_gas = 1U << 9U,
  entropy_fallback = 1U << 10U,
  limited_source = 1U << 11U,
  photons_repaired = 1U << 12U,
  borrowed_heat = 1U << 13U,
  first_order = 1U << 14U,
  events = (1U << 15U) - 1,
  energy_repaired = radiation_repaired | gas_repaired,

  // The entropy switch, which is set once a step: see SwitchState.
  cold = 1U << 15U,
  near_shock = 1U << 16U,
  trapped = 1U << 17U,

  deficit = 1U << 18U,  // the entropy switch has made energy that the cell could not supply
  redo = 1U << 19U,     // FOFC has changed its fluxes or field, or its solve was deferred

  // These belong to a place.
  inside_horizon = 1U << 20U,
  always_first_order = 1U << 21U,
  excised = 1U << 22U,
  lasting = inside_horizon | always_first_order | excised,
};
}  // namespace flag

// The repairs that may add mass or energy.
namespace cause {
enum { entropy_fallback, energy_repaired, flux_limited, approximate, cold_gas, floor, count };
}

// The bits lie in the mantissa of a number from 1 to 2, so that they are stored, copied and tested
// as all other values are. 0 has none.
template <class Real>
struct Flags {
  Real word;

  // The lanes that have any of these.
  [[nodiscard]] M1RAD_HD Mask<Real> has(unsigned bits) const { return only(bits).word > Real(1); }

  [[nodiscard]] M1RAD_HD Flags only(unsigned bits) const {
    return {bitwise<true>(word, number(bits))};
  }

  M1RAD_HD void set(unsigned bits, const Mask<Real>& lanes) {
    word = select(lanes, bitwise<false>(word, number(bits)), word);
  }

  M1RAD_HD void clear(unsigned bits) { *this = only(~bits); }

  [[nodiscard]] M1RAD_HD unsigned in_any_lane() const {
    std::uint64_t all = 0;
    for (int lane = 0; lane < width_of<Real>; ++lane)
      all |= bit_cast<std::uint64_t>(lane_in(word, lane));
    return static_cast<unsigned>(all);
  }

  // The bits as a whole number.
  [[nodiscard]] M1RAD_HD Real value() const { return (max(word, Real(1)) - 1) * 0x1p52; }

  M1RAD_RECORD(word)

 private:
  M1RAD_HD static Real number(unsigned bits) { return Real(1 + bits * 0x1p-52); }
};

// How a cell's update has ended, from harmless to fatal.
namespace outcome {
inline constexpr double plain = 0;       // 1 if it has any event
inline constexpr double unphysical = 2;  // it needs FOFC
inline constexpr double lost = 3;        // it has no state even with that
}  // namespace outcome

}  // namespace m1rad::detail

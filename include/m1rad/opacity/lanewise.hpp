// Look-ups and foreign functions work on one double at a time. This runs them for any real type.
#pragma once

#include "m1rad/core/dual.hpp"
#include "m1rad/core/record.hpp"

namespace m1rad::detail {

template <class Real>
inline constexpr bool is_dual_number = false;

template <class Real, int N>
inline constexpr bool is_dual_number<Dual<Real, N>> = true;

// The Record<Real> that holds the Record<double> f(x...) in each lane, with no derivatives.
template <template <class> class Record, class F, class Real, class... Rest>
M1RAD_HD inline Record<Real> lanewise(const F& f, const Real& x, const Rest&... rest) {
  Record<Real> result;
  if constexpr (std::is_floating_point_v<Real>) {
    const Record<double> wide = f(static_cast<double>(x), static_cast<double>(rest)...);
    for_each_member([](Real& out, double in) { out = static_cast<Real>(in); }, result, wide);
  } else if constexpr (is_dual_number<Real>) {
    const auto values = lanewise<Record>(f, x.value, rest.value...);
    for_each_member([](Real& out, const auto& in) { out = Real(in); }, result, values);
  } else {
    Scalar<Real> lanes[width_of<Record<double>>][Real::size];
    for (unsigned lane = 0; lane < Real::size; ++lane) {
      const auto one = lanewise<Record>(f, x.get(lane), rest.get(lane)...);
      int member = 0;
      for_each_member([&](Scalar<Real> in) { lanes[member++][lane] = in; }, one);
    }
    int member = 0;
    for_each_member([&](Real& out) { out = Real::load_unaligned(lanes[member++]); }, result);
  }
  return result;
}

}  // namespace m1rad::detail

// Whether a state lies outside what an opacity law covers. A law with a range says so through
//   template <class Real> Mask<Real> outside_table(const Conditions<Real>& at) const;
#pragma once

#include "m1rad/opacity/law.hpp"

namespace m1rad::detail {

template <class Law, class = void>
inline constexpr bool has_range = false;

template <class Law>
inline constexpr bool has_range<
    Law, std::void_t<decltype(std::declval<const Law&>().outside_table(Conditions<double>{}))>> =
    true;

// Set where `law`, or any term of it, has a table that does not reach `at`.
template <class Law, class Real>
M1RAD_HD inline Mask<Real> outside_table(const Law& law, const Conditions<Real>& at) {
  if constexpr (has_range<Law>) {
    return law.outside_table(at);
  } else {
    return Mask<Real>(false);
  }
}

}  // namespace m1rad::detail

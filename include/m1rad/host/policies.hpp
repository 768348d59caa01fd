// What a host's closure and opacity must be. A wrong one is named by a static_assert and replaced
// here by a right one, so that no other error follows.
#pragma once

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/ordinates.hpp"
#include "m1rad/opacity/surrounded.hpp"
#include "m1rad/opacity/terms.hpp"

namespace m1rad::detail {

template <class Closure>
inline constexpr bool is_host_closure =
    std::is_same_v<MomentClosure<Closure>, M1> || std::is_same_v<Closure, Eddington>;

template <class Law, class Real>
inline constexpr bool is_law_for =
    !is_plain<Law> || std::is_invocable_r_v<Opacities<Real>, const Law&, const Conditions<Real>&>;

template <class Law>
inline constexpr bool is_generic_law = is_law_for<Law, double>&& is_law_for<Law, Dual<double, 3>>;

template <class Closure>
using ValidClosure = std::conditional_t<is_host_closure<Closure>, MomentClosure<Closure>, M1>;

// Binds a law that is not plain to these surroundings, with hardness = T_colour / T_rad.
template <class Law, class Real = double>
M1RAD_HD inline decltype(auto) valid_medium(const Medium<Law>& medium,
                                            const Surroundings<Real>& around = {},
                                            const Real& hardness = 1) {
  if constexpr (is_generic_law<Law>) require_device_callable(medium.opacity);
  if constexpr (!is_plain<Law>) {
    return surrounded(medium, around, hardness);
  } else if constexpr (is_generic_law<Law>) {
    return (medium);
  } else {
    return Medium<Transparent>{};
  }
}

}  // namespace m1rad::detail

// Opacities add: law + law is a law. Either term may be a user's own, or a generic lambda.
#pragma once

#include "m1rad/opacity/means.hpp"
#include "m1rad/opacity/range.hpp"

namespace m1rad {

template <class First, class Second>
struct OpacitySum {
  First first;
  Second second;

  template <class Self, class F>
  M1RAD_HD static void terms(Self& self, const F& f) {
    f(self.first), f(self.second);
  }

  template <class Real, class Law = First,
            class = std::enable_if_t<detail::is_plain<Law> && detail::is_plain<Second>>>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return detail::operator+<Opacities<Real>>(first(at), second(at));
  }

  template <class Real>
  M1RAD_HD auto operator()(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    if constexpr (detail::returns_means<First> || detail::returns_means<Second>) {
      return means(at, around);
    } else {
      return detail::operator+<Opacities<Real>>(detail::evaluated(first, at, around),
                                                detail::evaluated(second, at, around));
    }
  }

  template <class Real>
  M1RAD_HD Means<Real> means(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    return detail::operator+
        <Means<Real>>(detail::means_of(first, at, around), detail::means_of(second, at, around));
  }

  template <class Real>
  M1RAD_HD detail::Mask<Real> outside_table(const Conditions<Real>& at) const {
    return detail::outside_table(first, at) || detail::outside_table(second, at);
  }
};

namespace detail {

template <class Law>
using IfLaw = std::enable_if_t<
    std::is_invocable_r_v<Opacities<double>, const Law&, const Conditions<double>&> ||
    !is_plain<Law>>;

}  // namespace detail

template <class First, class Second, class = detail::IfLaw<First>, class = detail::IfLaw<Second>>
M1RAD_HD constexpr OpacitySum<First, Second> operator+(const First& first, const Second& second) {
  return {first, second};
}

}  // namespace m1rad

// A law that reads a cell's Surroundings, held in one cell. It is then a law like any other.
#pragma once

#include "m1rad/opacity/range.hpp"

namespace m1rad::detail {

template <class Law, class Real>
struct Surrounded {
  const Law* law;
  Surroundings<Real> around;

  // Number is Real, or a dual number of it.
  template <class Number>
  M1RAD_HD Opacities<Number> operator()(const Conditions<Number>& at) const {
    Surroundings<Number> same;
    for_each_member([](Number& to, const Real& from) { to = Number(from); }, same, around);
    return (*law)(at, same);
  }

  template <class Number>
  M1RAD_HD Mask<Number> outside_table(const Conditions<Number>& at) const {
    return detail::outside_table(*law, at);
  }
};

template <class Law, class Real>
M1RAD_HD inline Medium<Surrounded<Law, Real>> surrounded(const Medium<Law>& medium,
                                                         const Surroundings<Real>& around) {
  return {medium.gas, medium.a_rad, {&medium.opacity, around}};
}

}  // namespace m1rad::detail

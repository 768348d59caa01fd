// A law that is not plain, held in one cell. The exchange asks it for its `coupling`, and to all
// else it is a plain law.
#pragma once

#include "m1rad/opacity/means.hpp"
#include "m1rad/opacity/range.hpp"

namespace m1rad::detail {

// A state that the exchange tries. doppler = W - u.v_R is the photons' density in the fluid frame
// over that in the normal one.
template <class Number>
struct Tried {
  Conditions<Number> at;
  Number J, b2, doppler;
};

// The gas is heated at the rate (absorption - recoil) J - emission a_rad T^4. Compton scattering
// counts as an absorption, in which the photons lose energy, and a recoil, in which they gain it.
template <class Number>
struct Coupling {
  using real_type = Number;
  Number absorption, extinction, emission, recoil;

  template <class F, class... S>
  M1RAD_HD static constexpr void members(const F& f, S&... s) {
    f(s.absorption...), f(s.extinction...), f(s.emission...), f(s.recoil...);
  }
};

template <class Number>
M1RAD_HD inline Coupling<Number> coupling_of(const Means<Number>& k, const Number& T,
                                             const Number& T_colour) {
  return {k.absorption + k.compton * T_colour, k.extinction, k.emission, k.compton * T};
}

// Whether a law has a `coupling(tried, a_rad, dt)`.
template <class Law, class = void>
inline constexpr bool has_coupling = false;

template <class Law>
inline constexpr bool has_coupling<Law, std::enable_if_t<Law::couples>> = true;

// Number is Real or a double, or a dual number of one.
template <class Law, class Real>
struct Surrounded {
  static constexpr bool couples = true;

  const Law* law;
  Surroundings<Real> around;
  Real hardness;  // T_colour / T_rad

  template <class Number>
  M1RAD_HD Surroundings<Number> with(const Number& b2, const Number& T_colour) const {
    Surroundings<Number> same;
    for_each_member([](Number& to, const Real& from) { to = Number(from); }, same, around);
    same.b2 = b2, same.T_colour = T_colour;
    return same;
  }

  template <class Number, class Value>
  M1RAD_HD Coupling<Number> coupling(const Tried<Number>& x, double /*a_rad*/,
                                     const Value& /*dt*/) const {
    return coupling_of(means_of(*law, x.at, with(x.b2, x.at.T_rad)), x.at.T, x.at.T_rad);
  }

  // Exact for a law that returns Opacities. Otherwise its absorption only says how tightly gas and
  // light are coupled.
  template <class Number>
  M1RAD_HD Opacities<Number> operator()(const Conditions<Number>& at) const {
    const Surroundings<Number> here = with(Number(around.b2), Number(hardness) * at.T_rad);
    const Coupling<Number> k = coupling_of(means_of(*law, at, here), at.T, here.T_colour);
    if constexpr (returns_means<Law>) {
      return {k.absorption, k.extinction};
    } else {
      return {evaluated(*law, at, here).absorption, k.extinction};
    }
  }

  template <class Number>
  M1RAD_HD Mask<Number> outside_table(const Conditions<Number>& at) const {
    return detail::outside_table(*law, at);
  }
};

template <class Law, class Real>
M1RAD_HD inline Medium<Surrounded<Law, Real>> surrounded(const Medium<Law>& medium,
                                                         const Surroundings<Real>& around,
                                                         const Real& hardness) {
  return {medium.gas, medium.a_rad, {&medium.opacity, around, hardness}};
}

}  // namespace m1rad::detail

// A law that reads Surroundings or returns Means, bound to one cell. The implicit solve calls its
// `coupling`; to all else it is a grey law.
#pragma once

#include "m1rad/opacity/means.hpp"
#include "m1rad/opacity/range.hpp"

namespace m1rad::detail {

// A trial state of the implicit solve, with the Doppler factor W - u.v_R.
template <class Number>
struct OpacityTrial {
  Conditions<Number> at;
  Number J, b2, doppler;
};

// Ghat^t = (absorption - recoil) J - emission a_rad T^4. Of the Compton term C J (T_colour - T),
// `absorption` includes C T_colour, and `recoil` is C T, the photons' gain by up-scattering.
template <class Real>
struct Coupling {
  Real absorption, extinction, emission, recoil;
  M1RAD_RECORD(absorption, extinction, emission, recoil)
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
struct CellOpacity {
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
  M1RAD_HD Coupling<Number> coupling(const OpacityTrial<Number>& x, double /*a_rad*/,
                                     const Value& /*dt*/) const {
    return coupling_of(means_of(*law, x.at, with(x.b2, x.at.T_rad)), x.at.T, x.at.T_rad);
  }

  // Exact for a law that returns Opacities. Otherwise `absorption` only measures the coupling.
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
M1RAD_HD inline Medium<CellOpacity<Law, Real>> surrounded(const Medium<Law>& medium,
                                                          const Surroundings<Real>& around,
                                                          const Real& hardness) {
  return {medium.gas, medium.a_rad, {&medium.opacity, around, hardness}};
}

}  // namespace m1rad::detail

// The photons' part of the implicit exchange (Sadowski & Narayan 2015). N is their density in the
// normal frame, counted as Means has it, so that T_colour = J / (N doppler). Backward Euler is
//   N' (1 + dt photon_absorption doppler) = N + dt photon_emission a_rad T^3.
// This is solved at each state that the exchange tries, which so keeps its three unknowns.
#pragma once

#include "m1rad/closure/m1.hpp"
#include "m1rad/opacity/lanewise.hpp"
#include "m1rad/opacity/surrounded.hpp"

namespace m1rad::detail {

// The range of T_colour that a law is asked for. A trial state may lie far outside it.
inline constexpr double least_colour = 1e-30;
inline constexpr double most_colour = 1e10;

// ratio^exponent, by Pade's approximant where the ratio is near 1.
template <class Real>
M1RAD_HD inline Real power_near_one(const Real& ratio, const Real& exponent) {
  const Real change = exponent * (ratio - 1);
  const Real near = 1 + 2 * change / (ratio + 1 - change);
  const Mask<Real> far = abs(ratio - 1) > constant<Real>(0.25);
  return any(far) ? select(far, exp(exponent * log(ratio)), near) : near;
}

// The values of a state, without derivatives, in another type.
template <class To, class Number>
M1RAD_HD inline Tried<To> recast(const Tried<Number>& x) {
  const auto to = [](const Number& a) {
    if constexpr (is_dual_number<Number>) {
      return To(a.value);
    } else {
      return To(a);
    }
  };
  return {{to(x.at.rho), to(x.at.T), to(x.at.T_rad)}, to(x.J), to(x.b2), to(x.doppler)};
}

// A Surrounded law, in a cell that has so many photons before the exchange.
template <class Law, class Real>
struct Counted : Surrounded<Law, Real> {
  Real photons;

  template <class Number, class Value>
  M1RAD_HD Coupling<Number> coupling(const Tried<Number>& x, double a_rad, const Value& dt) const {
    const Settled<Number> root = settled(x, a_rad, dt);
    return coupling_of(root.means, x.at.T, root.T_colour);
  }

  // N', at the state that the exchange has ended in. It is N if nothing absorbs or emits.
  template <class Value>
  M1RAD_HD Value photons_after(const Tried<Value>& x, double a_rad, const Value& dt) const {
    const Means<Value> k = settled(x, a_rad, dt).means;
    return supply(x.at.T, k.photon_emission, a_rad, dt) /
           (1 + dt * k.photon_absorption * x.doppler);
  }

 private:
  template <class Value>
  struct Colour {
    Value T, gain;                // gain: the step toward the root, over that to the implied colour
    Means<Dual<Value, 1>> means;  // near T, with their slopes in it
    Mask<Value> converged;
  };

  template <class Number>
  struct Settled {
    Number T_colour;
    Means<Number> means;
  };

  // The means are taken where the search has ended, and carried to the root along their slopes,
  // which gives them their derivatives too. If it has failed, they are not valid.
  template <class Number, class Value>
  M1RAD_HD Settled<Number> settled(const Tried<Number>& x, double a_rad, const Value& dt) const {
    const Colour<Value> found = colour_at(recast<Value>(x), a_rad, dt);
    Means<Number> k = means_of(*this->law, x.at, this->with(x.b2, Number(found.T)));
    const Number miss = implied_colour(x, k, a_rad, dt) - found.T;
    const Number step = select(abs(miss) < Number(found.T), found.gain * miss, Number(0));
    for_each_member([&step](Number& mean, const auto& near) { mean = mean + near.slope[0] * step; },
                    k, found.means);
    k.extinction = select(found.converged, k.extinction, Number(-1));
    return {step + found.T, k};
  }

  // N + dt photon_emission a_rad T^3
  template <class Number, class Value>
  M1RAD_HD Number supply(const Number& T, const Number& emission, double a_rad,
                         const Value& dt) const {
    return Value(photons) + (dt * emission) * (((constant<Value>(a_rad) * T) * T) * T);
  }

  // The T_colour of the N' that these means give.
  template <class Number, class Value>
  M1RAD_HD Number implied_colour(const Tried<Number>& x, const Means<Number>& k, double a_rad,
                                 const Value& dt) const {
    return x.J * (1 / x.doppler + dt * k.photon_absorption) /
           supply(x.at.T, k.photon_emission, a_rad, dt);
  }

  // Newton's method on ln T_colour = ln implied_colour, from the colour of the old photons. Harder
  // light is absorbed less, so there is one root. A lane repeats its last step once that is small.
  template <class Value>
  M1RAD_HD Colour<Value> colour_at(const Tried<Value>& x, double a_rad, const Value& dt) const {
    using D = Dual<Value, 1>;
    constexpr int most_iterations = 30;
    constexpr double tolerance = 2e-4;  // the error that is left goes as its cube
    const auto bounded = [](const Value& T) {
      return min(max(T, constant<Value>(least_colour)), constant<Value>(most_colour));
    };
    const Tried<D> fixed = recast<D>(x);
    Value T = bounded(x.J / (Value(photons) * x.doppler));
    for (int i = 1;; ++i) {
      Means<D> k = means_of(*this->law, fixed.at, this->with(fixed.b2, D::variable(T, 0)));
      const D implied = implied_colour(fixed, k, a_rad, dt);
      const Value gain =
          implied.value / max(implied.value - T * implied.slope[0], implied.value / 2);
      const Value next = bounded(T * power_near_one(implied.value / T, gain));
      const Mask<Value> going = abs(next - T) > constant<Value>(tolerance) * T;
      if (i == most_iterations || !any(going)) return {next, gain, k, !going};
      T = select(going, next, T);
    }
  }
};

template <class Law, class Real>
M1RAD_HD inline Medium<Counted<Law, Real>> counted(const Medium<Surrounded<Law, Real>>& medium,
                                                   const Real& photons) {
  return {medium.gas, medium.a_rad, {medium.opacity, photons}};
}

// The photons' density in the fluid frame over that in the normal one: W - u.v_R.
template <class Real>
M1RAD_HD inline Real doppler_of(const Vec3<Real>& u, const Reduced<Real>& light) {
  return lorentz_factor(u) - inner(u, frame_velocity(light.f));
}

// N', in a cell whose exchange over dt has ended in this state.
template <class Law, class Real>
M1RAD_HD inline Real photons_after(const Medium<Counted<Law, Real>>& medium,
                                   const GasState<Real>& gas, const Real& J,
                                   const Reduced<Real>& light, const Real& dt) {
  const Tried<Real> x{conditions_of(medium, gas.rho, gas.p / gas.rho, J), J,
                      medium.opacity.around.b2, doppler_of(gas.u, light)};
  return medium.opacity.photons_after(x, medium.a_rad, dt);
}

// The N of a black body with the energy |E|, for a cell that transport has left without photons.
template <class Real>
M1RAD_HD inline Real black_body_photons(double a_rad, const Real& E) {
  const Real root = sqrt(max(abs(E), tiny<Real>()));
  return constant<Real>(sqrt(sqrt(a_rad))) * root * sqrt(root);
}

}  // namespace m1rad::detail

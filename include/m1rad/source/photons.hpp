// The photon number in the implicit solve (Sadowski & Narayan 2015). N is the normal frame's number
// density in the units of Means, so T_colour = J / (N doppler). Backward Euler is
//   N' (1 + dt photon_absorption doppler) = N + dt photon_emission a_rad T^3.
// An inner iteration solves this at each trial state, so the outer one keeps its three unknowns.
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
M1RAD_HD inline OpacityTrial<To> recast(const OpacityTrial<Number>& x) {
  const auto to = [](const Number& a) {
    if constexpr (is_dual_number<Number>) {
      return To(a.value);
    } else {
      return To(a);
    }
  };
  return {{to(x.at.rho), to(x.at.T), to(x.at.T_rad)}, to(x.J), to(x.b2), to(x.doppler)};
}

// A CellOpacity law with the cell's photon number N before the implicit solve.
template <class Law, class Real>
struct WithPhotonNumber : CellOpacity<Law, Real> {
  Real photons;

  template <class Number, class Value>
  M1RAD_HD Coupling<Number> coupling(const OpacityTrial<Number>& x, double a_rad,
                                     const Value& dt) const {
    const Settled<Number> root = settled(x, a_rad, dt);
    return coupling_of(root.means, x.at.T, root.T_colour);
  }

  // N' at the solution. It is N without absorption or emission.
  template <class Value>
  M1RAD_HD Value photons_after(const OpacityTrial<Value>& x, double a_rad, const Value& dt) const {
    const Means<Value> k = settled(x, a_rad, dt).means;
    return supply(x.at.T, k.photon_emission, a_rad, dt) /
           (1 + dt * k.photon_absorption * x.doppler);
  }

 private:
  template <class Value>
  struct Colour {
    Value T, gain;                // gain = 1/(1 - d ln implied_colour / d ln T), at most 2
    Means<Dual<Value, 1>> means;  // near T, with their slopes in it
    Mask<Value> converged;
  };

  template <class Number>
  struct Settled {
    Number T_colour;
    Means<Number> means;
  };

  // The means at the root, extrapolated linearly in T_colour from the last iterate, which also
  // gives their derivatives. A negative extinction marks a failed iteration.
  template <class Number, class Value>
  M1RAD_HD Settled<Number> settled(const OpacityTrial<Number>& x, double a_rad,
                                   const Value& dt) const {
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

  // J / (N' doppler), with the N' that these means give.
  template <class Number, class Value>
  M1RAD_HD Number implied_colour(const OpacityTrial<Number>& x, const Means<Number>& k,
                                 double a_rad, const Value& dt) const {
    return x.J * (1 / x.doppler + dt * k.photon_absorption) /
           supply(x.at.T, k.photon_emission, a_rad, dt);
  }

  // Newton's method on ln T_colour = ln implied_colour, from J / (N doppler). Absorption falls with
  // T_colour, so the root is unique. A converged lane repeats its last step.
  template <class Value>
  M1RAD_HD Colour<Value> colour_at(const OpacityTrial<Value>& x, double a_rad,
                                   const Value& dt) const {
    using D = Dual<Value, 1>;
    constexpr int most_iterations = 30;
    constexpr double tolerance = 2e-4;  // the error that is left goes as its cube
    const auto bounded = [](const Value& T) {
      return min(max(T, constant<Value>(least_colour)), constant<Value>(most_colour));
    };
    const OpacityTrial<D> fixed = recast<D>(x);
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
M1RAD_HD inline Medium<WithPhotonNumber<Law, Real>> counted(
    const Medium<CellOpacity<Law, Real>>& medium, const Real& photons) {
  return {medium.gas, medium.a_rad, {medium.opacity, photons}};
}

// The Doppler factor W - u.v_R = n/N: the comoving photon density over the normal frame's.
template <class Real>
M1RAD_HD inline Real doppler_of(const Vec3<Real>& u, const Reduced<Real>& rad) {
  return lorentz_factor(u) - inner(u, frame_velocity(rad.f));
}

// N' after an implicit solve over dt that has ended in this state.
template <class Law, class Real>
M1RAD_HD inline Real photons_after(const Medium<WithPhotonNumber<Law, Real>>& medium,
                                   const GasState<Real>& gas, const Real& J,
                                   const Reduced<Real>& rad, const Real& dt) {
  const OpacityTrial<Real> x{conditions_of(medium, gas.rho, gas.p / gas.rho, J), J,
                             medium.opacity.around.b2, doppler_of(gas.u, rad)};
  return medium.opacity.photons_after(x, medium.a_rad, dt);
}

// N = a_rad^(1/4) |E|^(3/4), that of a black body: the fix-up for N <= 0.
template <class Real>
M1RAD_HD inline Real black_body_photons(double a_rad, const Real& E) {
  const Real root = sqrt(max(abs(E), tiny<Real>()));
  return constant<Real>(sqrt(sqrt(a_rad))) * root * sqrt(root);
}

}  // namespace m1rad::detail

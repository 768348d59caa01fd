// Synchrotron emission and absorption by thermal electrons, averaged over directions.
//
// With p2 = <gamma^2 beta^2>, the power is (2/3) kappa_es rho b^2 p2 at any temperature. It has the
// spectrum phi(nu / nu_c) of ultrarelativistic electrons, with nu_c = p2 e B / (16 pi m_e c). They
// absorb at that emissivity over the Rayleigh-Jeans intensity at T. Each mean over a black body at
// T_colour is then a function of w = h nu_c / k T_colour. The fits are in q = w^(1/4), are exact at
// w = 0, and hold up to w = 1000.
#pragma once

#include "m1rad/opacity/compton.hpp"
#include "m1rad/opacity/fits.hpp"

namespace m1rad {

namespace detail::synchrotron {

// The mean of x / (e^x - 1), with x = h nu / k T_colour, over the emitted energy. Within 2%.
template <class Real>
M1RAD_HD inline Real energy_shape(const Real& q) {
  return 1 / (1 + q * q * q * polynomial(q, 4.873, 1.419, 6.218, 1.141));
}

// The same over the emitted photons. Within 1%.
template <class Real>
M1RAD_HD inline Real photon_shape(const Real& q) {
  return (1 + q * q) / polynomial(q, 1, 0.0562, 0.6447, 1.228, 0.1512);
}

// The mean of nu_c / nu over phi, times the 2.701 of a black body's mean photon energy.
inline constexpr double photon_yield = 0.8612;

// h nu_c / k for b = p2 = 1. The field in gauss is b sqrt(4 pi), if b^2 is in erg/cm^3.
M1RAD_HD inline double critical_temperature(const Units& units) {
  const double cyclotron_kelvin_per_gauss = 1.3434276e-4;  // hbar e / (m_e c k)
  return cyclotron_kelvin_per_gauss / 8 * sqrt(cgs::four_pi / units.erg_per_cm3()) * units.kelvin();
}

// sqrt(b2), with a slope of 0 where there is no field.
template <class Real>
M1RAD_HD inline Real field_strength(const Real& b2) {
  return select(b2 > tiny<Real>(), sqrt(max(b2, tiny<Real>())), Real(0));
}

}  // namespace detail::synchrotron

// kappa_es = 0.2 (1 + X) cm^2/g counts the electrons.
//
// Cool electrons emit in a few cyclotron lines, which are so opaque that a grey mean would far
// overstate the cooling. So every mean fades as 1 / (1 + (fade_kelvin / T)^4).
//
// The flux mean is the absorption mean, as for a beam. Rosseland's would vanish, because the
// opacity falls exponentially with frequency.
class Synchrotron {
 public:
  M1RAD_HD explicit Synchrotron(const Units& units, double kappa_es = 0.4, double fade_kelvin = 1e9)
      : theta_per_T_(1 / units.electron_temperature()),
        T_fade_(fade_kelvin * units.kelvin()),
        T_critical_(detail::synchrotron::critical_temperature(units)),
        T_opaque_(std::cbrt(2 * kappa_es * units.cm2_per_g() / (3 * units.a_rad() * T_critical_))) {
  }

  template <class Real>
  M1RAD_HD Means<Real> operator()(const Conditions<Real>& at,
                                  const Surroundings<Real>& around) const {
    using detail::constant, detail::square;
    const Real b = detail::synchrotron::field_strength(around.b2);
    const Real theta = constant<Real>(theta_per_T_) * at.T;
    const Real p2 = 3 * theta * detail::thermal_factor(theta);
    const Real T_critical = constant<Real>(T_critical_) * b * p2;

    const Real per_T = 1 / at.T;
    const Real fade = 1 / (1 + square(square(constant<Real>(T_fade_) * per_T)));
    const Real strength = at.rho * b * fade * (constant<Real>(T_opaque_) * per_T);

    const Real per_T_colour = 1 / detail::floored_colour(around.T_colour);
    const Pair<Real> absorbed = over_black_body(per_T_colour, T_critical, strength);
    const Pair<Real> emitted = over_black_body(per_T, T_critical, strength);
    return {absorbed.energy, absorbed.energy,  emitted.energy,
            Real(0),         absorbed.photons, emitted.photons};
  }

 private:
  template <class Real>
  struct Pair {
    Real energy, photons;
  };

  // The means over a black body at t = 1 / per_t. The energy's is power energy_shape / (a_rad T
  // t^3), in factors that stay in a float's range. At w = 0 the root would have no derivative.
  template <class Real>
  M1RAD_HD Pair<Real> over_black_body(const Real& per_t, const Real& T_critical,
                                      const Real& strength) const {
    using detail::constant, detail::max, detail::sqrt, detail::square;
    namespace fit = detail::synchrotron;
    const Real w = T_critical * per_t;
    const Real q = sqrt(sqrt(max(w, detail::tiny<Real>())));
    const Real scale = strength * square(constant<Real>(T_opaque_) * per_t);
    return {scale * (w * fit::energy_shape(q)),
            scale * (constant<Real>(fit::photon_yield) * fit::photon_shape(q))};
  }

  double theta_per_T_;
  double T_fade_;
  double T_critical_;  // h nu_c / k at b = p2 = 1
  double T_opaque_;    // T_opaque^3 = (2/3) kappa_es / (a_rad T_critical)
};

}  // namespace m1rad

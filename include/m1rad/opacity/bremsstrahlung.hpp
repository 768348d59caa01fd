// Free-free emission and absorption by ionised hydrogen and helium, at any colour temperature.
//
// With u = h nu / k T, the gas emits the spectrum g exp(-u), where g ~ exp(u/2) K_0(u/2) is the
// Gaunt factor in Born's approximation. By Kirchhoff's law it absorbs as g (1 - exp(-u)) / u^3.
// Each mean of that is the Planck mean times a function of s = T_colour / T. The fits are in
// q = s^(1/4), and hold for 1e-5 < s < 1e4.
#pragma once

#include "m1rad/opacity/fits.hpp"
#include "m1rad/opacity/plasma.hpp"

namespace m1rad {

namespace detail::free_free {

// The mean over a black body at T_colour, in units of the Planck mean over s^2, within 1.5%.
// The coefficients sum to 1, which is Kirchhoff's law.
template <class Real>
M1RAD_HD inline Real absorption_shape(const Real& q) {
  return 1 / polynomial(q, 0.0742, 0.4384, 0, 0.0815, 0.4059);
}

// The Rosseland mean at T_colour, in the same units, within 4.5%.
template <class Real>
M1RAD_HD inline Real rosseland_shape(const Real& q) {
  return 1 / (polynomial(q, 0.453, 6.14) + constant<Real>(90.6) * square(q * q * q));
}

// The C of the Planck mean C rho^2 T^-3.5, in cgs. It is the power over 4 sigma T^4, and the power
// is sqrt(8 theta / 3 pi) alpha sigma_T m_e c^3 gaunt n_e sum(Z^2 n_i), with theta = k T / m_e c^2.
// Here n_e = (1 + X) rho / 2 m_p, and the sum is rho / m_p.
M1RAD_HD constexpr double planck_coefficient(double hydrogen, double gaunt) {
  const double power = 1.42555e-27 * gaunt * (1 + hydrogen) / 2;
  return power / (cgs::proton_mass * cgs::proton_mass * 4 * cgs::stefan_boltzmann);
}

}  // namespace detail::free_free

// `hydrogen` is the mass fraction X, and `gaunt` the Gaunt factor's mean over the emitted spectrum.
//
// The flux mean is Rosseland's, since radiation diffuses wherever free-free matters. The photon
// emission diverges at low frequencies, where it is reabsorbed at once. So the number means are set
// to the energy means, as if each photon had a black body's mean energy.
class Bremsstrahlung {
 public:
  M1RAD_HD explicit Bremsstrahlung(const Units& units, double hydrogen = 1, double gaunt = 1.2)
      : nonrelativistic_(units, detail::free_free::planck_coefficient(hydrogen, gaunt)),
        correction_per_T_(4.4e-10 / units.kelvin()) {}

  template <class Real>
  M1RAD_HD Means<Real> operator()(const Conditions<Real>& at,
                                  const Surroundings<Real>& around) const {
    using detail::sqrt;
    const Real emission = planck_mean(at);
    const Real s = detail::floored_colour(around.T_colour) / at.T;
    const Real q = sqrt(sqrt(s));
    const Real scale = emission / (s * s);
    const Real absorption = scale * detail::free_free::absorption_shape(q);
    const Real extinction = scale * detail::free_free::rosseland_shape(q);
    return {absorption, extinction, emission, Real(0), absorption, emission};
  }

 private:
  // With the relativistic factor 1 + 4.4e-10 T/K of Rybicki & Lightman 1979.
  template <class Real>
  M1RAD_HD Real planck_mean(const Conditions<Real>& at) const {
    return nonrelativistic_(at).absorption * (1 + detail::constant<Real>(correction_per_T_) * at.T);
  }

  FreeFree nonrelativistic_;
  double correction_per_T_;
};

}  // namespace m1rad

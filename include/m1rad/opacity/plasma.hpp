// The opacities of ionised gas. Each law takes its coefficient in cgs and holds it in code units.
#pragma once

#include "m1rad/core/units.hpp"
#include "m1rad/opacity/sum.hpp"

namespace m1rad {

// Electron scattering: chi = kappa_es rho, with kappa_es = 0.2 (1 + X) cm^2/g.
class Thomson {
 public:
  M1RAD_HD explicit Thomson(const Units& units, double kappa_es = 0.4)
      : per_mass_(kappa_es * units.cm2_per_g()) {}

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return {Real(0), detail::constant<Real>(per_mass_) * at.rho};
  }

 private:
  double per_mass_;
};

// Electron scattering that weakens for hard photons, in place of Thomson:
//   chi = kappa_es rho (1 + 20 k T_rad / m_e c^2)^-0.6.
// It fits the Klein-Nishina momentum transfer from a Planck spectrum to electrons at rest, within
// 4% up to T_rad = 5e9 K.
class KleinNishina {
 public:
  M1RAD_HD explicit KleinNishina(const Units& units, double kappa_es = 0.4)
      : thomson_(units, kappa_es), per_T_rad_(20 / units.electron_temperature()) {}

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::constant, detail::exp, detail::log, detail::max;
    const Real hardness = constant<Real>(per_T_rad_) * max(at.T_rad, detail::tiny<Real>());
    return {Real(0), thomson_(at).extinction * exp(constant<Real>(-0.6) * log(1 + hardness))};
  }

  // With photon number, T_colour replaces T_rad.
  template <class Real>
  M1RAD_HD Means<Real> means(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    auto found = detail::filled<Means<Real>>(Real(0));
    found.extinction = (*this)(Conditions<Real>{at.rho, at.T, around.T_colour}).extinction;
    return found;
  }

 private:
  Thomson thomson_;
  double per_T_rad_;
};

// Kramers's law, for the problems of Sadowski et al. 2013: the absorption is coefficient rho^2
// T^-3.5 per cm, for rho in g/cm^3 and T in K, and the flux mean is `flux_ratio` times that.
// The default coefficient and the paper's are about 40 times below the free-free Planck mean of
// hydrogen, so gas cools that much too slowly. For real gas, use Bremsstrahlung.
class FreeFree {
 public:
  // 1.7e-25 / m_p^2, as in the accretion test of Sadowski et al. 2013.
  static constexpr double paper_coefficient =
      1.7e-25 / (detail::cgs::proton_mass * detail::cgs::proton_mass);

  M1RAD_HD explicit FreeFree(const Units& units, double coefficient = 6.4e22, double flux_ratio = 1)
      : T_opaque_(units.kelvin() *
                  std::pow(coefficient * units.cm2_per_g() / units.g_per_cm3(), 1 / 3.5)),
        flux_ratio_(flux_ratio) {}

  // kappa = rho^2 y^3.5 with y = T_opaque / T. The coefficient and T^3.5 would each leave a float's
  // range, but y and these partial products do not. At y = 0 the root would have no derivative.
  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::constant, detail::max, detail::sqrt;
    const Real y = max(constant<Real>(T_opaque_) / at.T, detail::tiny<Real>());
    const Real rho_y = at.rho * y;
    const Real kappa = (rho_y * y) * (rho_y * sqrt(y));
    return {kappa, constant<Real>(flux_ratio_) * kappa};
  }

 private:
  double T_opaque_;  // where kappa = 1 at rho = 1
  double flux_ratio_;
};

// Thermal Compton scattering heats the gas at the rate kappa_es rho Ehat 4 k (T_rad - T) / m_e c^2.
// As Ehat - a_rad T^4 = a_rad (T_rad - T)(T_rad + T)(T_rad^2 + T^2), this is an absorption
//   kappa = kappa_es rho (4 k / m_e c^2) T_rad^4 / ((T_rad + T)(T_rad^2 + T^2)).
// It adds no extinction: sum it with Thomson or KleinNishina.
class ThermalCompton {
 public:
  M1RAD_HD explicit ThermalCompton(const Units& units, double kappa_es = 0.4)
      : rate_(4 * kappa_es * units.cm2_per_g() / units.electron_temperature()) {}

  // In terms of s = T_rad / (T_rad + T), so that no power of a temperature underflows.
  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    using detail::constant, detail::max, detail::square;
    const Real T_rad = max(at.T_rad, detail::tiny<Real>());
    const Real s = T_rad / (T_rad + at.T);
    const Real shape = s * s * s / (s * s + square(1 - s));
    return {constant<Real>(rate_) * at.rho * T_rad * shape, Real(0)};
  }

  // With photon number, T_colour replaces T_rad, and photons are conserved.
  template <class Real>
  M1RAD_HD Means<Real> means(const Conditions<Real>& at,
                             const Surroundings<Real>& /*around*/) const {
    auto found = detail::filled<Means<Real>>(Real(0));
    found.compton = detail::constant<Real>(rate_) * at.rho;
    return found;
  }

 private:
  double rate_;
};

}  // namespace m1rad

// The one place where cgs meets code units.
//
// In the code c = 1, lengths are in GM/c^2, densities in units of `density_scale`, and T = p/rho.
// Each function returns one cgs unit in code units: 1e6 * units.kelvin() is a temperature for the
// code, and T / units.kelvin() is one in kelvin.
#pragma once

#include "m1rad/core/config.hpp"

namespace m1rad {

// CODATA 2018, and the IAU's nominal solar mass parameter.
namespace detail::cgs {
inline constexpr double light_speed = 2.99792458e10;
inline constexpr double boltzmann = 1.380649e-16;
inline constexpr double stefan_boltzmann = 5.670374419e-5;
inline constexpr double proton_mass = 1.67262192369e-24;
inline constexpr double electron_mass = 9.1093837015e-28;
inline constexpr double keV = 1.602176634e-9;
inline constexpr double solar_gm = 1.3271244e26;
inline constexpr double c_squared = light_speed * light_speed;
inline constexpr double four_pi = 12.566370614359172;
}  // namespace detail::cgs

struct Units {
  double solar_masses = 1;   // the black hole's mass M
  double density_scale = 1;  // the g/cm^3 that rho = 1 stands for
  double mu = 1;             // mean molecular weight: p = rho k T / (mu m_p)

  M1RAD_HD constexpr double cm() const {
    return detail::cgs::c_squared / (detail::cgs::solar_gm * solar_masses);
  }
  M1RAD_HD constexpr double second() const { return detail::cgs::light_speed * cm(); }
  M1RAD_HD constexpr double gram() const { return g_per_cm3() * cm() * cm() * cm(); }
  M1RAD_HD constexpr double erg() const { return gram() / detail::cgs::c_squared; }
  M1RAD_HD constexpr double kelvin() const {
    return detail::cgs::boltzmann / (mu * detail::cgs::proton_mass * detail::cgs::c_squared);
  }

  // The temperature at which k T is 1 keV.
  M1RAD_HD constexpr double keV() const {
    return detail::cgs::keV / detail::cgs::boltzmann * kelvin();
  }

  // Density; energy density and pressure; energy flux; opacity per mass.
  M1RAD_HD constexpr double g_per_cm3() const { return 1 / density_scale; }
  M1RAD_HD constexpr double erg_per_cm3() const { return g_per_cm3() / detail::cgs::c_squared; }
  M1RAD_HD constexpr double erg_per_cm2_s() const {
    return erg_per_cm3() / detail::cgs::light_speed;
  }
  M1RAD_HD constexpr double cm2_per_g() const { return density_scale / cm(); }

  // The radiation constant 4 sigma / c, for Ehat = a_rad T^4.
  M1RAD_HD constexpr double a_rad() const {
    const double kelvin2 = kelvin() * kelvin();
    return 4 * detail::cgs::stefan_boltzmann * erg_per_cm2_s() / (kelvin2 * kelvin2);
  }

  // m_e c^2 / k
  M1RAD_HD constexpr double electron_temperature() const {
    return detail::cgs::electron_mass / (mu * detail::cgs::proton_mass);
  }

  // L_Edd = 4 pi G M c / kappa_es, for an opacity in cm^2/g.
  M1RAD_HD constexpr double eddington_luminosity(double kappa_es = 0.4) const {
    return detail::cgs::four_pi / (kappa_es * cm2_per_g());
  }

  // Mdot_Edd = L_Edd / (efficiency c^2). The paper's has efficiency 1.
  M1RAD_HD constexpr double eddington_rate(double kappa_es = 0.4, double efficiency = 1) const {
    return eddington_luminosity(kappa_es) / efficiency;
  }
};

}  // namespace m1rad

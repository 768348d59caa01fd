// Compton heating and cooling by thermal electrons of any temperature, which conserves photons.
#pragma once

#include "m1rad/opacity/plasma.hpp"

namespace m1rad {

namespace detail {

// <gamma^2 beta^2> / (3 theta) = K_3(1/theta) / K_2(1/theta) for Maxwell-Juttner electrons at
// theta = k T / m_e c^2. The fit has both limits, 1 and 4 theta, and is within 0.4% between them.
template <class Real>
M1RAD_HD inline Real thermal_factor(const Real& theta) {
  return 4 * theta + 1 / (1 + constant<Real>(1.6) * theta);
}

}  // namespace detail

// The gas is heated at the rate kappa_es rho Ehat 4 k (T_colour - T) / m_e c^2 times K_3/K_2.
// Soft photons then gain (4/3) <gamma^2 beta^2> of their energy in each scattering, as they must in
// the Thomson limit. Recoil has the same factor, so that equilibrium is at T_colour = T.
// It adds no extinction: sum it with Thomson or KleinNishina.
class Compton {
 public:
  M1RAD_HD explicit Compton(const Units& units, double kappa_es = 0.4)
      : nonrelativistic_(units, kappa_es), theta_per_T_(1 / units.electron_temperature()) {}

  template <class Real>
  M1RAD_HD Means<Real> operator()(const Conditions<Real>& at,
                                  const Surroundings<Real>& around) const {
    using detail::constant, detail::thermal_factor;
    Means<Real> means = nonrelativistic_.means(at, around);
    means.compton = means.compton * thermal_factor(constant<Real>(theta_per_T_) * at.T);
    return means;
  }

 private:
  ThermalCompton nonrelativistic_;
  double theta_per_T_;
};

}  // namespace m1rad

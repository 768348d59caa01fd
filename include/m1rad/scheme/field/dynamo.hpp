// The mean-field dynamo of Sadowski et al. (2015), which stands in for the turbulence that an
// axisymmetric disc cannot keep up. It makes poloidal field from toroidal, and damps toroidal field
// that has grown too strong. The total energy stays as it is, so the gas's heat makes up the
// difference.
#pragma once

#include "m1rad/gas/magnetised.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

struct Dynamo : detail::Part<Dynamo, detail::trait::dynamo> {};

// Both rates are per orbit. With 0 for both, the dynamo is off.
struct DynamoRates {
  double growth = 0.314, damping = 6.28;
  double spin = 0;  // of the black hole: it sets the orbits' periods, and the innermost stable one
};

namespace detail {

// The radius of the innermost stable circular orbit (Bardeen, Press & Teukolsky 1972).
inline double innermost_orbit(double spin) {
  const double z1 = 1 + std::cbrt(1 - spin * spin) * (std::cbrt(1 + spin) + std::cbrt(1 - spin));
  const double z2 = sqrt(3 * spin * spin + z1 * z1);
  return 3 + z2 - std::copysign(sqrt((3 - z1) * (3 + z1 + 2 * z2)), spin);
}

// What the dynamo knows of a place.
template <class Real>
struct DynamoSite {
  Real z;       // theta - pi/2
  Real orbits;  // per unit of time, and 0 well inside the innermost stable one
  Real lever;   // r sqrt(g_phiphi)
  M1RAD_RECORD(z, orbits, lever)
};

inline DynamoSite<double> dynamo_site(double spin, double r, double theta, double g_phiphi) {
  constexpr double pi = 3.141592653589793;
  const double outside = 1 / (1 + exp(10 * (1 - r / innermost_orbit(spin))));
  return {theta - pi / 2, outside / (2 * pi * (r * sqrt(r) + spin)), r * sqrt(g_phiphi)};
}

// rho sqrt(-g), and that times z^2. The ratio of their sums over theta is the disc's H^2.
template <class Real>
struct DynamoMoments {
  Real mass, mass_z2;
  M1RAD_RECORD(mass, mass_z2)
};

// The field's tilt -b^r b^phi / b^2, and its pressure over that of gas and radiation, in
// simulations of three dimensions. The dynamo drives toward both.
inline constexpr double saturated_tilt = 0.25;
inline constexpr double saturated_pressure = 0.1;

template <class Real>
struct DynamoDrive {
  Real growth;   // dA_phi/dt
  Real damping;  // -d ln B^phi/dt
  M1RAD_RECORD(growth, damping)
};

// With f = orbits (1 - z^2/H^2) within the disc's height H:
//   dA_phi/dt = growth f (10/pi) z lever B_phi (1 - tilt/saturated),
//   d ln B^phi/dt = -damping f (p_mag / (saturated p) - 1),   where the brackets are positive.
template <class Real>
M1RAD_HD inline DynamoDrive<Real> dynamo_drive(const DynamoRates& rates, const DynamoSite<Real>& at,
                                               const Real& height2, const Vec3<Real>& u,
                                               const Vec3<Real>& B, const Real& p) {
  const auto positive = [](const Real& x) { return max(x, Real(0)); };
  const Real f = at.orbits * positive(1 - square(at.z) / height2);
  const Real bt = inner(u, B);
  const Real tilt = -(B.x + bt * u.x) * (B.z + bt * u.z) / (norm2(B) + bt * bt + tiny<Real>());
  return {constant<Real>(rates.growth * 10 / 3.141592653589793) * f * at.z * at.lever * B.z *
              positive(1 - constant<Real>(1 / saturated_tilt) * tilt),
          constant<Real>(rates.damping) * f *
              positive(constant<Real>(0.5 / saturated_pressure) * comoving_field2(B, u) / p - 1)};
}

}  // namespace detail
}  // namespace m1rad

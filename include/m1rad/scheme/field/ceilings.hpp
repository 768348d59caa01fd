// The gas that is added where the field would outweigh it.
#pragma once

#include "m1rad/gas/magnetised.hpp"

namespace m1rad {

// The most that b^2/rho and b^2/p may be. By default nothing limits them.
struct FieldCeilings {
  double b2_over_rho = DBL_MAX, b2_over_p = DBL_MAX;
};

namespace detail {

// The four-velocity after the enthalpy density has grown by 1/`share` in the drift frame (Ressler
// et al. 2017). That keeps the velocity across the field, and so b^2, and the gas's momentum along
// it, which goes as w sinh(2 eta) for u along the field = sinh(eta).
template <class Real>
M1RAD_HD inline Vec3<Real> loaded_velocity(const Vec3<Real>& u, const Vec3<Real>& B,
                                           const Real& share) {
  Vec3<Real> direction = (1 / sqrt(max(norm2(B), tiny<Real>()))) * B;
  const Real along = inner(u, direction);
  const Real cosh_old = sqrt(1 + along * along);
  const Real sinh_double = 2 * share * along * cosh_old;
  const Real cosh_new = sqrt((1 + sqrt(1 + square(sinh_double))) / 2);
  return (cosh_new / cosh_old) * (u - along * direction) +
         (sinh_double / (2 * cosh_new)) * direction;
}

}  // namespace detail
}  // namespace m1rad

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
  Vec3<Real> along = (inner(u, B) / max(norm2(B), tiny<Real>())) * B;
  const Real cosh2 = 1 + norm2(along);
  const Real cosh_double = sqrt(1 + 4 * square(share) * norm2(along) * cosh2);
  const Real ratio = sqrt((1 + cosh_double) / (2 * cosh2));  // of the new cosh(eta) to the old
  return ratio * (u - along) + (share / ratio) * along;
}

}  // namespace detail
}  // namespace m1rad

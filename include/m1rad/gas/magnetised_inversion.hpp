// The state of magnetised gas from its conserved variables (Mignone & McKinney 2007). Everything is
// per unit of D: q = tau/D, r = S/D and sigma = B.B/D. The unknown is y = z - 1, where z = h W.
#pragma once

#include "m1rad/gas/inversion.hpp"
#include "m1rad/gas/magnetised.hpp"

namespace m1rad::detail {

// What a trial y implies. It means nothing where the gas would not be `slower` than light.
template <class Real>
struct MagnetisedTrial {
  Mask<Real> slower;
  Real root;      // 1/W
  Real pressure;  // p/D
  Real excess;    // of its energy over q
  Real step;      // Newton's
};

// With v = r/z along the field and r/(z + sigma) across it, and k = (gamma - 1)/gamma:
//   p/D = k (y - (W - 1)) / W^2,   excess = y - p/D + sigma v_across^2/2 - q.
// The excess rises with y wherever v < 1. `along` and `across` are the squares of r's two parts.
template <class Real>
M1RAD_HD inline MagnetisedTrial<Real> magnetised_trial(const IdealGas& eos, const Real& q,
                                                       const Real& along, const Real& across,
                                                       const Real& sigma, const Real& y) {
  const Real k = constant<Real>(1 - 1 / eos.gamma);
  const Real z = 1 + y;
  const Real a = 1 / z;
  const Real b = 1 / (z + sigma);
  const Real v2_along = along * a * a;
  const Real v2_across = across * b * b;
  const Real v2 = v2_along + v2_across;
  const Real root = sqrt(max(1 - v2, tiny<Real>()));
  const Real pressure = k * root * (y * root - v2 / (1 + root));
  const Real excess = (y - q) - pressure + sigma * v2_across / 2;
  const Real braking = v2_along * a + v2_across * b;  // -(d v.v / dy) / 2
  const Real slope =
      root * (1 - sigma * v2_across * b - k * (1 - v2 + 2 * z * braking)) + k * braking;
  return {v2 < Real(1), root, pressure, excess, -excess * root / slope};
}

// Newton's method within a bracket, which starts as [0, gamma q] and is halved when a step would
// leave it. A pack stops after a few steps, and its unsolved lanes are tried again one by one, to
// the bracket's end. Any guess will do.
template <class Real>
M1RAD_HD inline GasInversion<Real> inverted(const IdealGas& eos, const GasConserved<Real>& U,
                                            const GasState<Real>& guess, const Vec3<Real>& B) {
  constexpr int most_iterations = std::is_floating_point_v<Real> ? 200 : 12;
  const Real zero(0);
  const Real per_mass = 1 / U.mass;
  const Real q = per_mass * U.energy;
  const Magnetisation<Real> field = magnetisation(B, per_mass);
  const Real parallel = per_mass * inner(U.momentum, field.direction);
  Vec3<Real> normal = per_mass * U.momentum - parallel * field.direction;
  const auto trial = [&, along = square(parallel), across = norm2(normal)](const Real& y) {
    return magnetised_trial(eos, q, along, across, field.sigma, y);
  };
  Real low = zero;
  Real high = constant<Real>(eos.gamma) * (1 + 8 * epsilon<Real>()) * q;
  Real y = q + per_mass * guess.p -
           field.sigma * norm2(cross(guess.u, field.direction)) / (2 + 2 * norm2(guess.u));
  y = select(y > low && y < high, y, high);
  Mask<Real> failed = !(U.mass > zero && q > zero);
  Mask<Real> done = failed;
  for (int i = 0; i < most_iterations && !all(done); ++i) {
    const MagnetisedTrial<Real> at = trial(y);
    const Mask<Real> above = at.slower && at.excess > zero;
    const Mask<Real> small =
        at.slower && (abs(at.step) <= sqrt(epsilon<Real>()) / 8 * square(at.root) * y ||
                      abs(at.excess) <= 4 * epsilon<Real>() * (q + y));
    failed = failed || (!done && above && at.pressure <= zero);  // and less at the root
    low = select(above, low, y), high = select(above, y, high);
    const Real next = y + at.step;
    const Mask<Real> trusted = small || (at.slower && next > low && next < high);
    y = select(done, y, select(trusted, next, (low + high) / 2));
    done = done || small || failed;
  }
  const MagnetisedTrial<Real> at = trial(y);
  Vec3<Real> v = (parallel / (1 + y)) * field.direction + (1 / (1 + y + field.sigma)) * normal;
  return {{U.mass * at.root, U.mass * at.pressure, (1 / at.root) * v},
          done && !failed && at.slower && at.pressure > zero};
}

template <class Real>
M1RAD_HD inline GasInversion<Real> inverted(const IdealGas& eos, const GasConserved<Real>& U,
                                            const GasState<Real>& guess, NoField /*B*/) {
  return inverted(eos, U, guess.p);
}

}  // namespace m1rad::detail

// The gas's effect on the intensities, and theirs on the four-force.
#pragma once

#include "m1rad/opacity/law.hpp"
#include "m1rad/scheme/ordinates/moments.hpp"

namespace m1rad::detail {

// Gas that extinguishes, and that emits and scatters isotropically in its own frame, over a time
// with chi dt = depth:   dI/dt = transport - chi D (I - S/D^4),   D = W - u.n.
// With x = depth D and exp(x) = 1 + x + x^2/2, and I* = I0 + dt transport, the solution is
//   I = ((1 + x/2) I* - (x/2) I0 + x (1 + x/2) S/D^4) / (1 + x + x^2/2).
// It is of second order, tends to S/D^4 in opaque gas, and leaves a steady state as it is.
template <class Real>
struct Relaxation {
  Real depth, W;
  Vec3<Real> u;

  struct Weights {
    Real of_transported, of_old, of_source;  // the last without the factor `depth`
  };

  M1RAD_HD Weights operator()(const Vec3<Real>& n) const {
    const Real D = W - inner(u, n), cube = D * D * D, half = (0.5 * depth) * D;
    const Real scale = 1 / (cube * (1 + 2 * half * (1 + half))), source = scale * (1 + half);
    return {source * cube, scale * cube * half, source};
  }
};

// Sets a cell's intensities after a stage, and returns their moments. transported(i) is I*, and
// old(i) is I0; turn(E) advects I over the directions, and returns its new energy. meanwhile(i,
// loop) may prefetch. The moments had the energy `unsolved` before the implicit solve, and are
// `solved` now. What survives of the former keeps its pattern, and the rest of E is S.
template <class Real, class Transported, class Old, class Turn, class Meanwhile>
M1RAD_HD inline AngularMoments<Real> relax(const Quadrature& q, const Relaxation<Real>& gas,
                                           const Transported& transported, const Old& old,
                                           const Turn& turn, const Real& unsolved,
                                           const Reduced<Real>& solved, const ByDirection<Real>& I,
                                           const Meanwhile& meanwhile) {
  Real arrived(0), survived(0), pattern(0);
  for (int i = 0; i < q.count; ++i) {
    const double weight = q.directions[i].solid_angle;
    auto [of_transported, of_old, of_source] = gas(spread<Real>(q.directions[i].n));
    const Real given = max(transported(i), Real(0));
    const Real left = max(of_transported * given - of_old * old(i), Real(0));
    I.set(i, left);
    arrived = arrived + weight * given, survived = survived + weight * left;
    pattern = pattern + weight * of_source;
  }
  const Real turned = turn(survived);
  const Real kept = min(survived / max(arrived, tiny<Real>()) * max(unsolved, Real(0)), solved.E);
  const Real scale = kept / max(turned, tiny<Real>()), S = (solved.E - kept) / pattern;
  AngularMoments<Real> own = assign_each(q, I, [&](int i, const Vec3<Real>& n) {
    meanwhile(i, 0), meanwhile(i, 1);
    return max(scale * I[i], Real(0)) + S * gas(n).of_source;
  });
  own = match_flux(q, I, own, solved.f, [&](int i) { meanwhile(i, 2); });
  normalise(q, I, own.E, solved.E);
  return own;
}

// The share of a Departure's stress Pi that enters the four-force. The quadrature's own error in a
// boosted black body, up to 2.5 f.f over the number of directions, does not: it would break the
// equilibrium of fast gas. And since the term is explicit, |Pi| E W^2 is at most what damps it,
// `damping` = J + rho / (chi dt).
template <class Real>
M1RAD_HD inline Real share_in_force(const Quadrature& q, const Sym3<Real>& Pi,
                                    const Reduced<Real>& rad, const Real& damping, const Real& W) {
  const Real size = sqrt(contract(Pi, Pi)) + tiny<Real>();
  const Real error = (2.5 / q.count) * norm2(rad.f) + 1e-12;
  return max(min(min(2 * (size / error - 1), Real(1)), damping / (size * rad.E * W * W)), Real(0));
}

// What a stress Pi of the normal frame adds to the four-force on the gas:
//   G = -chi (0, Pi.u) - (chi - kappa) (u.Pi.u) (W, u).
template <class Real>
M1RAD_HD inline FourMomentum<Real> force_of(const Sym3<Real>& Pi, const Opacities<Real>& k,
                                            const Vec3<Real>& u, const Real& W) {
  Vec3<Real> drag = contract(Pi, u);
  const Real scattered = max(k.extinction - k.absorption, Real(0)) * inner(u, drag);
  return {-scattered * W, -(k.extinction * drag + scattered * u)};
}

}  // namespace m1rad::detail

// The optical depth of a half cell at an opacity jump. A cell's own opacity says little there:
// the temperature may fall steeply within it, and radiation may reach only its skin.
#pragma once

#include "m1rad/flux/half_cells.hpp"
#include "m1rad/opacity/law.hpp"

namespace m1rad::detail {

// The time, in light crossings of a cell, for which its skin is taken to have been heated or cooled
// already. It is that of a short run; the skin's depth goes only as its square root.
inline constexpr double skin_age = 1000;

// The optical depth that matter shows to radiation from outside. Its surface has the impedance
// sqrt(chi / (3 kappa)), where kappa is the absorption that is not given back: the gas re-emits as
// it warms, by a factor of 1 / (1 + kappa t 4 J / heat) (Fleck & Cummings 1971). So a heavy
// absorber shows no depth and is black, and a scatterer or gas of low heat capacity shows all that
// it has.
template <class Real>
M1RAD_HD inline Real skin_depth(const Neighbour<Real>& cell, const Real& absorbed_share,
                                const Real& heat) {
  const Real most = square(1 + cell.depth);  // beyond which the whole cell is skin
  const Real given_back = constant<Real>(4 * skin_age) * cell.depth * cell.J;
  const Real ratio = most / max(most * absorbed_share, Real(1)) + min(given_back / heat, most);
  return constant<Real>(2 * wave_impedance) * max(sqrt(ratio) - 1, Real(0));
}

// A cell's depth with its opacity taken at the face's temperature, that of the mean J. For a power
// law this is close to the exact steady flux, and lets a heat front enter cold, opaque gas. It
// counts as far as the cell absorbs, which ties the gas's temperature to the radiation's.
template <class Opacity, class Real>
M1RAD_HD inline Real depth_at_face_temperature(const Medium<Opacity>& medium, const Real& rho,
                                               const Neighbour<Real>& cell, const Real& J_face,
                                               const Real& absorbed_share) {
  const auto in_equilibrium = [&](const Real& J) {
    const Real T = conditions_of(medium, rho, rho, J).T_rad;
    return medium.opacity(Conditions<Real>{rho, T, T}).extinction;
  };
  const Real own = in_equilibrium(cell.J);
  const Real there = in_equilibrium(J_face);
  const Real absorbing = absorbed_share * cell.depth;
  const Real factor = (1 + absorbing) * there / (there + absorbing * own);
  return select(absorbing > Real(0) && own > Real(0) && there > Real(0), factor, Real(1)) *
         cell.depth;
}

template <class Real>
struct FaceDepth {
  Real inner;  // to radiation that diffuses on from the other cell
  Real skin;   // to radiation that streams in
};

// Both, for a cell whose gas at the face is `gas`. Where its temperature is held, `heat` is
// unbounded. The law sees no gas in the lanes that are not `wanted`.
template <class Opacity, class Real>
M1RAD_HD inline FaceDepth<Real> face_depth(const Medium<Opacity>& medium, const GasState<Real>& gas,
                                           const Real& heat, const Neighbour<Real>& cell,
                                           const Real& J_face, const Mask<Real>& wanted) {
  const Real rho = select(wanted, gas.rho, Real(0));
  const Opacities<Real> k = opacities(medium, rho, gas.p / gas.rho, cell.J);
  const Real share =
      select(wanted && k.extinction > Real(0), min(k.absorption / k.extinction, Real(1)), Real(0));
  return {depth_at_face_temperature(medium, rho, cell, J_face, share),
          skin_depth(cell, share, heat)};
}

template <class Real>
struct EffectiveDepths {
  Real below, above;
};

// A cell shows a face all of its depth beside a like cell. It shows only its skin beside one that
// is thin, or that only scatters and so is all skin.
template <class Real>
M1RAD_HD inline EffectiveDepths<Real> effective_depths(const FaceDepth<Real>& below,
                                                       const FaceDepth<Real>& above) {
  const auto shown = [](const FaceDepth<Real>& own, const FaceDepth<Real>& other) {
    return min(own.inner,
               max(own.skin, constant<Real>(smooth_depth_ratio) * (other.inner - other.skin)));
  };
  return {shown(below, above), shown(above, below)};
}

}  // namespace m1rad::detail

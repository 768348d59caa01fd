// The radiation's numerical flux, in the normal frame: HLL or Lax-Friedrichs, and its opaque limit.
#pragma once

#include "m1rad/flux/hllc.hpp"
#include "m1rad/flux/sides.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad::detail {

template <class Flux>
struct FluxTraits {
  using Riemann = Flux;
};

template <class Inner>
struct FluxTraits<DiffusionLimit<Inner>> {
  using Riemann = Inner;
};

template <class Real>
struct RadiationFlux {
  FourMomentum<Real> flux;
  Real speed;    // for the time step: the fastest signal relative to the face, plus diffusion
  Real trapped;  // the radiative sound wave's speed, times the thinner cell's opaqueness
  Real opaque;   // the weight of the diffusion limit, from 0 to 1
};

// A flux of four-momentum in two terms, one for each side's radiation.
template <class Real>
struct SplitFlux {
  FourMomentum<Real> below, above;
};

// The Riemann flux between two stresses, with these signal speeds.
template <class Flux, class Real>
M1RAD_HD inline SplitFlux<Real> riemann_flux(const Stress<Real>& L, const Stress<Real>& R,
                                             const Speeds<Real>& signals, const Face<Real>& face) {
  Shares<Real> share = shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed);
  return {shared_flux(share.left, L, face.normal), shared_flux(share.right, R, face.normal)};
}

// The term that replaces the Riemann flux's comoving H and P by those of `steady_face`. Shocks need
// the limited P, so its part is divided by 1 + Pe^2, with the Peclet number Pe = 3 depth c_r.
// It is made in the `share_of_P` that no contact sets.
template <class Real>
M1RAD_HD inline FourMomentum<Real> diffusion_correction(const ComovingSide<Real>& L,
                                                        const ComovingSide<Real>& R,
                                                        const Shares<Real>& share,
                                                        const SteadyFace<Real>& steady,
                                                        const Vec3<Real>& n, const Real& sound,
                                                        const Real& share_of_P) {
  const Real peclet = 6 * min(L.half.resistance, R.half.resistance) * sound;
  return comoving_transport(steady.H - share.left.flux * L.H - share.right.flux * R.H,
                            share_of_P *
                                (steady.P - share.left.flux * L.P - share.right.flux * R.P) /
                                (1 + square(peclet)),
                            constant<Real>(0.5) * (L.u + R.u), (L.W + R.W) / 2, n);
}

// Under Hllc, the gas that carries the radiation. Under other fluxes, nothing.
template <class Real>
struct Carrier {
  const Contact<Real>& contact;
  Real advection[2];      // the gas's, of each side
  Real trapping;          // the share of the radiation that is a part of its mixture
  const Real (&mass)[2];  // of each half cell, over half its cell's
};
struct NoCarrier {};

// The term that advects opaque radiation with the gas's own Riemann flux as far as it is trapped,
// and otherwise, as at a surface, upwind at the speed of its fluid frame.
template <class Real>
M1RAD_HD inline FourMomentum<Real> carrier_correction(const Carrier<Real>& gas, const Real& opaque,
                                                      const Shares<Real>& share,
                                                      const RadiationSide<Real>& L,
                                                      const RadiationSide<Real>& R,
                                                      const Real& left_vn, const Real& right_vn,
                                                      const Face<Real>& face) {
  const Real drift = (left_vn + right_vn) / 2 - face.speed, &t = gas.trapping;
  const Real left = t * gas.advection[0] + (1 - t) * max(drift, Real(0));
  const Real right = t * gas.advection[1] + (1 - t) * min(drift, Real(0));
  return (opaque * (left - advection(share.left, left_vn))) * L.R.row +
         (opaque * (right - advection(share.right, right_vn))) * R.R.row +
         pressure_correction(gas.contact, share, trapped_pressure(t, L.comoving.J),
                             trapped_pressure(t, R.comoving.J), left_vn, right_vn, face.normal);
}

// The range of the gas's velocities along the normal.
template <class Side>
M1RAD_HD inline auto flow_speeds(const Side& L, const Side& R) {
  return Speeds<decltype(L.vn)>{min(L.vn, R.vn), max(L.vn, R.vn)};
}

// An optically thick face: its signal speeds, and what it adds to their Riemann flux.
template <class Real>
struct OpaqueFace {
  Speeds<Real> signals;
  RadiationFlux<Real> added;
};

// The paper's eq. 47: the speeds are capped by the thinner cell's optical depth.
template <class Real, class NeighbourAt>
M1RAD_HD inline OpaqueFace<Real> capped_face(const RadiationSide<Real>& L,
                                             const RadiationSide<Real>& R, const Face<Real>& face,
                                             const NeighbourAt& cell) {
  const Real depth = min(cell(0).depth, cell(1).depth);
  const Real sound =
      sqrt(trapped_sound_speed2(L.comoving.J + R.comoving.J, L.enthalpy + R.enthalpy));
  Speeds<Real> gas = flow_speeds(L, R);
  return {
      capped_speeds(hull(L.free, R.free), gas, drift_speeds(L.R, R.R, face.normal), depth, sound),
      {filled<FourMomentum<Real>>(Real(0)), Real(0),
       opaqueness(depth) * fastest(carried_speeds(gas, sound), face.speed), Real(0)}};
}

// The two sides of an opaque face, and the `drive` and `reflection` of their `steady_face`.
template <class Real>
struct ComovingSides {
  ComovingSide<Real> below, above;
  Real drive, reflection;
};

// At `first_order`, only the face's own two cells are read.
template <class Closure, class Real, class NeighbourAt, class EffectiveDepths>
M1RAD_HD inline ComovingSides<Real> comoving_sides(const RadiationSide<Real>& L,
                                                   const RadiationSide<Real>& R,
                                                   const Vec3<Real>& n, const Mask<Real>& deep,
                                                   const NeighbourAt& cell,
                                                   const EffectiveDepths& effective_depths,
                                                   bool first_order) {
  ComovingSides<Real> like{comoving_side(L, cell(0), n), comoving_side(R, cell(1), n),
                           first_order ? Real(0) : fick_residual<Real>(cell), Real(0)};
  const auto read = [&](int i) { return cell(first_order ? int{i > 0} : i); };
  DepthRange<Real> range = depth_range<Real>(read);
  const Mask<Real> unlike = deep && has_opacity_jump(range);
  if (!any(unlike)) return like;
  const Real weight = jump_weight(range);
  const auto [depth0, depth1] = effective_depths(unlike);
  OpacityJump<Real> lower{depth0, depth1, weight, gap_weight(cell(0).depth, read(-1).depth)};
  OpacityJump<Real> upper{depth1, depth0, weight, gap_weight(cell(1).depth, read(2).depth)};
  ComovingSide<Real> below =
      select(unlike, jump_side<Closure>(L, R.u, cell(0), lower, n), like.below);
  ComovingSide<Real> above =
      select(unlike, jump_side<Closure>(R, L.u, cell(1), upper, n), like.above);
  return {below, above, select(unlike, (1 - weight) * like.drive, like.drive),
          select(unlike, weight / square(below.W * above.W), like.reflection)};
}

// The asymptotic-preserving flux: advection with the gas, upwinded at v -+ c_r, plus diffusion.
template <class Flux, class Closure, class Real, class NeighbourAt, class EffectiveDepths,
          class AnyCarrier = NoCarrier>
M1RAD_HD inline OpaqueFace<Real> diffusive_face(const RadiationSide<Real>& L,
                                                const RadiationSide<Real>& R,
                                                const Face<Real>& face, const Mask<Real>& deep,
                                                const NeighbourAt& cell,
                                                const EffectiveDepths& effective_depths,
                                                bool first_order, const AnyCarrier& gas) {
  const Vec3<Real>& n = face.normal;
  auto [below, above, drive, reflection] =
      comoving_sides<Closure>(L, R, n, deep, cell, effective_depths, first_order);
  const Real depth = below.half.resistance + above.half.resistance;
  const Real opaque = opaqueness(depth);
  const Real sound = sqrt(trapped_sound_speed2(below.J + above.J, L.enthalpy + R.enthalpy));
  Speeds<Real> free = hull(L.free, R.free);
  Speeds<Real> trapped = carried_speeds(flow_speeds(below, above), sound);
  // Transverse motion slows all signals along n, which only `free` accounts for.
  Speeds<Real> signals{(1 - opaque) * free.lower + opaque * max(trapped.lower, free.lower),
                       (1 - opaque) * free.upper + opaque * min(trapped.upper, free.upper)};
  Shares<Real> share = shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed);
  auto flux = filled<FourMomentum<Real>>(Real(0));
  Real share_of_P(1);
  if constexpr (!std::is_same_v<AnyCarrier, NoCarrier>) {
    below.half.resistance = gas.mass[0] * below.half.resistance;
    above.half.resistance = gas.mass[1] * above.half.resistance;
    share_of_P = 1 - gas.contact.weight * gas.trapping;
    flux = carrier_correction(gas, opaque, share, L, R, below.vn, above.vn, face);
  }
  return {
      signals,
      {flux + opaque * diffusion_correction(below, above, share,
                                            steady_face(below.half, above.half, drive, reflection),
                                            n, sound, share_of_P),
       opaque * diffusion_speed(depth, (below.W * below.vn + above.W * above.vn) / 2),
       opaqueness(min(cell(0).depth, cell(1).depth)) * fastest(trapped, face.speed), opaque}};
}

// The flux between L and R, at the face between cell(0) and cell(1). Only a DiffusionLimit reads
// cells -1 and 2. At an opacity jump, effective_depths(lanes) gives the middle two's effective
// depths.
template <class Flux, class Closure, class Real, class NeighbourAt, class EffectiveDepths,
          class AnyCarrier = NoCarrier>
M1RAD_HD inline RadiationFlux<Real> radiation_flux(const RadiationSide<Real>& L,
                                                   const RadiationSide<Real>& R,
                                                   const Face<Real>& face, const NeighbourAt& cell,
                                                   const EffectiveDepths& effective_depths,
                                                   bool first_order = false,
                                                   const AnyCarrier& gas = {}) {
  Speeds<Real> signals = hull(L.free, R.free);
  RadiationFlux<Real> found{filled<FourMomentum<Real>>(Real(0)), fastest(signals, face.speed),
                            Real(0), Real(0)};
  const Mask<Real> deep = max(cell(0).depth, cell(1).depth) > constant<Real>(thin_depth);
  if (any(deep)) {
    auto [opaque, added] = [&] {
      if constexpr (std::is_same_v<Flux, typename FluxTraits<Flux>::Riemann>) {
        return capped_face(L, R, face, cell);
      } else {
        return diffusive_face<Flux, Closure>(L, R, face, deep, cell, effective_depths, first_order,
                                             gas);
      }
    }();
    signals = {select(deep, opaque.lower, signals.lower),
               select(deep, opaque.upper, signals.upper)};
    found = {select(deep, added.flux, found.flux), found.speed + select(deep, added.speed, Real(0)),
             select(deep, added.trapped, Real(0)), select(deep, added.opaque, Real(0))};
  }
  SplitFlux<Real> riemann = riemann_flux<Flux>(L.R, R.R, signals, face);
  found.flux = found.flux + (riemann.below + riemann.above);
  return found;
}

}  // namespace m1rad::detail

// The flux of radiation through one face, thin or opaque, in the normal observer's frame.
#pragma once

#include "m1rad/flux/sides.hpp"
#include "m1rad/metric/frame.hpp"

namespace m1rad::detail {

template <class Flux>
struct FluxTraits {
  using Riemann = Flux;
  using FirstOrder = Flux;  // for the fallback
};

// A DiffusionLimit that reads only the face's own two cells.
template <class Riemann>
struct SteadyLimit : DiffusionLimit<Riemann> {};

template <class Inner>
struct FluxTraits<DiffusionLimit<Inner>> {
  using Riemann = Inner;
  using FirstOrder = SteadyLimit<Inner>;
};

template <class Inner>
struct FluxTraits<SteadyLimit<Inner>> : FluxTraits<DiffusionLimit<Inner>> {};

template <class Real>
struct RadiationFlux {
  FourMomentum<Real> flux;
  Real speed;    // that limits the time step: of light relative to the face, and of diffusion
  Real trapped;  // that of sound in trapped radiation, as far as both cells trap it
};

// What an opaque face adds to the Riemann flux: the comoving flux and pressure become those of its
// `steady_face`, except that shocks need the limited pressure where sound outruns diffusion.
template <class Real>
M1RAD_HD inline FourMomentum<Real> diffusion_correction(const HeldSide<Real>& L,
                                                        const HeldSide<Real>& R,
                                                        const Shares<Real>& share,
                                                        const SteadyFace<Real>& steady,
                                                        const Vec3<Real>& n, const Real& sound) {
  const Real outrun = 6 * min(L.half.resistance, R.half.resistance) * sound;
  return comoving_transport(
      steady.H - share.left.flux * L.H - share.right.flux * R.H,
      (steady.P - share.left.flux * L.P - share.right.flux * R.P) / (1 + square(outrun)),
      constant<Real>(0.5) * (L.u + R.u), (L.W + R.W) / 2, n);
}

// The range of the gas's velocities along the normal.
template <class Side>
M1RAD_HD inline auto flow_speeds(const Side& L, const Side& R) {
  return Speeds<decltype(L.vn)>{min(L.vn, R.vn), max(L.vn, R.vn)};
}

// A face beside a cell that is not thin: its signals, and what it adds to their Riemann flux.
template <class Real>
struct OpaqueFace {
  Speeds<Real> signals;
  RadiationFlux<Real> added;
};

// The paper's: the speeds are capped by the thinner cell's depth.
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
       opaqueness(depth) * fastest(carried_speeds(gas, sound), face.speed)}};
}

// The two sides of an opaque face, and the `drive` and `echo` of their `steady_face`.
template <class Real>
struct HeldSides {
  HeldSide<Real> below, above;
  Real drive, echo;
};

// With `steady`, only the face's own two cells are read.
template <bool steady, class Closure, class Real, class NeighbourAt, class ShownDepths>
M1RAD_HD inline HeldSides<Real> held_sides(const RadiationSide<Real>& L,
                                           const RadiationSide<Real>& R, const Vec3<Real>& n,
                                           const Mask<Real>& deep, const NeighbourAt& cell,
                                           const ShownDepths& shown_depths) {
  HeldSides<Real> like{held_side(L, cell(0), n), held_side(R, cell(1), n),
                       steady ? Real(0) : other_drive<Real>(cell), Real(0)};
  const auto read = [&cell](int i) { return cell(steady ? int{i > 0} : i); };
  DepthRange<Real> range = depth_range<Real>(read);
  const Mask<Real> unlike = deep && are_unlike(range);
  if (!any(unlike)) return like;
  const Real weight = unlikeness(range);
  const auto [depth0, depth1] = shown_depths(unlike);
  Contrast<Real> lower{depth0, depth1, weight, enclosure(cell(0).depth, read(-1).depth)};
  Contrast<Real> upper{depth1, depth0, weight, enclosure(cell(1).depth, read(2).depth)};
  HeldSide<Real> below =
      select(unlike, unlike_side<Closure>(L, R.u, cell(0), lower, n), like.below);
  HeldSide<Real> above =
      select(unlike, unlike_side<Closure>(R, L.u, cell(1), upper, n), like.above);
  return {below, above, select(unlike, (1 - weight) * like.drive, like.drive),
          select(unlike, weight / square(below.W * above.W), like.echo)};
}

// The diffusion limit: the radiation moves with the gas, at its own sound speed, and diffuses.
template <class Flux, class Closure, class Real, class NeighbourAt, class ShownDepths>
M1RAD_HD inline OpaqueFace<Real> diffusive_face(const RadiationSide<Real>& L,
                                                const RadiationSide<Real>& R,
                                                const Face<Real>& face, const Mask<Real>& deep,
                                                const NeighbourAt& cell,
                                                const ShownDepths& shown_depths) {
  const Vec3<Real>& n = face.normal;
  constexpr bool steady = std::is_same_v<Flux, typename FluxTraits<Flux>::FirstOrder>;
  auto [below, above, drive, echo] = held_sides<steady, Closure>(L, R, n, deep, cell, shown_depths);
  const Real depth = below.half.resistance + above.half.resistance;
  const Real opaque = opaqueness(depth);
  const Real sound = sqrt(trapped_sound_speed2(below.J + above.J, L.enthalpy + R.enthalpy));
  Speeds<Real> free = hull(L.free, R.free);
  Speeds<Real> trapped = carried_speeds(flow_speeds(below, above), sound);
  // Motion along the face slows all signals across it, and `free` knows of that.
  Speeds<Real> signals{(1 - opaque) * free.lower + opaque * max(trapped.lower, free.lower),
                       (1 - opaque) * free.upper + opaque * min(trapped.upper, free.upper)};
  Shares<Real> share = shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed);
  return {
      signals,
      {opaque * diffusion_correction(below, above, share,
                                     steady_face(below.half, above.half, drive, echo), n, sound),
       opaque * diffusion_speed(depth, (below.W * below.vn + above.W * above.vn) / 2),
       opaqueness(min(cell(0).depth, cell(1).depth)) * fastest(trapped, face.speed)}};
}

// The flux between L and R at the face between the Neighbours cell(0) and cell(1). Only a
// DiffusionLimit reads cells -1 and 2. Where the four are unlike, it takes the depths of the middle
// two from shown_depths(lanes).
template <class Flux, class Closure, class Real, class NeighbourAt, class ShownDepths>
M1RAD_HD inline RadiationFlux<Real> radiation_flux(
    const RadiationSide<Real>& L, const RadiationSide<Real>& R, const Face<Real>& face,
    const NeighbourAt& cell, [[maybe_unused]] const ShownDepths& shown_depths) {
  Speeds<Real> signals = hull(L.free, R.free);
  RadiationFlux<Real> found{filled<FourMomentum<Real>>(Real(0)), fastest(signals, face.speed),
                            Real(0)};
  const Mask<Real> deep = max(cell(0).depth, cell(1).depth) > constant<Real>(thin_depth);
  if (any(deep)) {
    auto [opaque, added] = [&] {
      if constexpr (std::is_same_v<Flux, typename FluxTraits<Flux>::Riemann>) {
        return capped_face(L, R, face, cell);
      } else {
        return diffusive_face<Flux, Closure>(L, R, face, deep, cell, shown_depths);
      }
    }();
    signals = {select(deep, opaque.lower, signals.lower),
               select(deep, opaque.upper, signals.upper)};
    found = {select(deep, added.flux, found.flux), found.speed + select(deep, added.speed, Real(0)),
             select(deep, added.trapped, Real(0))};
  }
  Shares<Real> share = shares(typename FluxTraits<Flux>::Riemann{}, signals, face.speed);
  found.flux = found.flux + (shared_flux(share.left, L.R, face.normal) +
                             shared_flux(share.right, R.R, face.normal));
  return found;
}

}  // namespace m1rad::detail

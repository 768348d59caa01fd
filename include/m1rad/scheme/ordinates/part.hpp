// The part that closes the moments with the intensities. Those are no member of its records, which
// are copied whole: they follow a cell's record in its array, and block/passes/intensities.hpp
// moves them. So their number is no template argument either.
#pragma once

#include "m1rad/scheme/ordinates/relaxation.hpp"
#include "m1rad/scheme/radiation_part.hpp"

namespace m1rad::detail {

// The factors on the intensities that cross a face, from below and from above.
template <class Real>
struct Emergence {
  Real below, above;
  M1RAD_RECORD(below, above)
};

// Those that add `extra` to the energy flux. The two cells supply it in proportion to their
// extinction, so an opaque surface emits and reflects what the moments' flux says.
template <class Real>
M1RAD_HD inline Emergence<Real> emergence_of(const SplitFlux<Real>& K, const Real& extra,
                                             const Real& chi_below, const Real& chi_above) {
  const Real each = extra / (chi_below + chi_above);
  const auto factor = [](const Real& own, const Real& added) {
    return select(own > least_intensity * abs(added), max(1 + added / own, Real(0)), Real(1));
  };
  return {factor(K.below.energy, each * chi_below), factor(-K.above.energy, -each * chi_above)};
}

struct OrdinatesPart : Part<OrdinatesPart, trait::ordinates> {
  Quadrature quadrature;

  template <class Real>
  struct Derived {
    Departure<Real> departure;
    M1RAD_VARIABLES((departure.stress.xx, scalar("I.Pi_xx")),
                    (departure.stress.xy, scalar("I.Pi_xy")),
                    (departure.stress.xz, scalar("I.Pi_xz")),
                    (departure.stress.yy, scalar("I.Pi_yy")),
                    (departure.stress.yz, scalar("I.Pi_yz")),
                    (departure.stress.zz, scalar("I.Pi_zz")),
                    (departure.unresolved, scalar("I.unresolved")))
  };

  template <class Real>
  struct Summed {
    Real opaque;  // the weight of the diffusion limit in the radiation's flux
    Emergence<Real> emergence;
    M1RAD_VARIABLES((opaque, scalar("opaque", is::fluxless | is::sourceless)),
                    (emergence, scalar("emergence", is::fluxless | is::sourceless)))
  };

  template <class Real>
  struct Shared {
    SplitFlux<Real> kinetic;
  };

  // The kinetic flux replaces M1's Riemann flux, as far as the face is not opaque and the radiation
  // is resolved. All directions move at the speed of light.
  template <class System, class Real, class Policy, class... T>
  M1RAD_HD void operator()(const hook::Flux<System, Real, Policy, T...>& h) const {
    FourMomentum<Real>& flux = h.flux.radiation;
    const auto &below = h.cell(0), &above = h.cell(1);
    if constexpr (std::is_same_v<Policy, PhysicalFlux>) {
      flux.momentum = flux.momentum + contract(stress_in(below), h.face.normal);
    } else {
      h.speed = max(h.speed, 1 + abs(h.face.speed));
      h.flux.emergence = {Real(1), Real(1)};
      const Real opaque = max(h.flux.opaque, h.shared.trapping);
      const Mask<Real> open = h.shared.trapping < Real(1), mixed = open && opaque > Real(0);
      if (!any(open)) return;
      const SplitFlux<Real>& K = h.shared.kinetic;
      const RadiationSide<Real>&L = h.left.seen, &R = h.right.seen;
      const auto part = [&](FourMomentum<Real> kinetic, const Real& unresolved, bool upper) {
        if (!any(unresolved > Real(0))) return kinetic;
        const RadiationSide<Real>& own = upper ? R : L;  // its flux does not depend on the other
        SplitFlux<Real> of_m1 = riemann_flux<Hll>(own.R, own.R, own.free, h.face);
        return select(unresolved > Real(0),
                      (1 - unresolved) * kinetic + unresolved * (upper ? of_m1.above : of_m1.below),
                      kinetic);
      };
      FourMomentum<Real> thin = part(K.below, below.departure.unresolved, false) +
                                part(K.above, above.departure.unresolved, true);
      assign(flux, open && !mixed, thin);
      if (!any(mixed)) return;
      SplitFlux<Real> M = riemann_flux<Policy>(L.R, R.R, hull(L.free, R.free), h.face);
      FourMomentum<Real> diffusive = flux - (1 - opaque) * (M.below + M.above);
      assign(flux, mixed, diffusive + (1 - opaque) * thin);
      const Real extra = diffusive.energy - opaque * (K.below.energy + K.above.energy);
      Emergence<Real> factor = emergence_of(K, extra, below.extinction, above.extinction);
      assign(h.flux.emergence, mixed, factor);
      // At an opaque surface the diffusion limit knows the energy flux, but not the pressure.
      const Real surface = (opaque - h.shared.trapping) *
                           (1 - max(below.departure.unresolved, above.departure.unresolved));
      Vec3<Real> emergent = factor.below * K.below.momentum + factor.above * K.above.momentum;
      assign(flux.momentum, mixed, flux.momentum + surface * (emergent - flux.momentum));
    }
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Source<T...>& h) const {
    const auto thin = 1 - opaqueness(h.P.extinction * h.around.least_width());
    h.S.radiation = h.S.radiation + h.around.source(thin * stress_in(h.P));
  }

  // The departure's four-force is a fixed part of the implicit solve's.
  template <class System, class Real, class Old>
  M1RAD_HD void operator()(const hook::Repair<System, Real, Old>& h) const {
    auto& u = h.update;
    auto old = h.old();
    const Real W = lorentz_factor(u.input.guess.u), dt = u.input.dt;
    const Real depth = old.extinction * dt;
    const Real inertia = System::moves ? old.gas.rho / (depth + 1e-100) : unbounded<Real>();
    const Real share =
        share_in_force(quadrature, old.departure.stress, old.zamo, old.radiation.J + inertia, W) *
        (1 - opaqueness(depth));
    const Mask<Real> acts = share * old.extinction * norm2(u.input.guess.u) > Real(0) && u.lanes;
    if (!any(acts)) return;
    FourMomentum<Real> G_dt =
        select(acts,
               (share * dt) * force_of(stress_in(old), h.system.opacities_of(h.system, old),
                                       u.input.guess.u, W),
               filled<FourMomentum<Real>>(Real(0)));
    u.carried.G_dt = u.carried.G_dt + G_dt, u.input.radiation = u.input.radiation - G_dt;
    if (System::moves)
      u.input.gas = u.input.gas + GasConserved<Real>{Real(0), G_dt.energy, G_dt.momentum};
  }

 private:
  template <class AnyCell>
  M1RAD_HD static Sym3<RealOf<AnyCell>> stress_in(const AnyCell& cell) {
    return cell.zamo.E * cell.departure.stress;
  }
};

}  // namespace m1rad::detail

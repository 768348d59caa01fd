// The radiation under a closure, with the policy of its four-force on the gas.
#pragma once

#include <type_traits>

#include "m1rad/flux/radiation.hpp"
#include "m1rad/opacity/surrounded.hpp"
#include "m1rad/scheme/faces/opacity_jump.hpp"
#include "m1rad/scheme/faces/radiation.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

// The closure of pure hydrodynamics: nothing is stored or computed for radiation.
struct NoRadiation {};

namespace detail {

template <class Closure>
inline constexpr bool is_radiative = !std::is_same_v<Closure, NoRadiation>;

// A closure's name in files. One that is not listed here does not compile.
constexpr const char* name_of(M1 /*closure*/) { return "m1"; }
constexpr const char* name_of(Eddington /*closure*/) { return "eddington"; }
constexpr const char* name_of(NoRadiation /*closure*/) { return "none"; }

// The inertia of gas that is held fixed, and its heat capacity if its temperature is fixed too.
template <class Real>
M1RAD_HD inline Real unbounded() {
  return 1 / sqrt(tiny<Real>());
}

template <class ClosureType, class Opacity, class ExchangeType>
struct RadiationPart : Part<RadiationPart<ClosureType, Opacity, ExchangeType>> {
  using Closure = ClosureType;
  using Exchange = ExchangeType;

  const Medium<Opacity>* medium = nullptr;

  template <class Real>
  struct Primitive {
    Comoving<Real> radiation;
    M1RAD_VARIABLES((radiation.J, scalar("Ehat", is::positive)), (radiation.f, polar_vector("f")))
  };

  template <class Real>
  struct Derived {
    Real extinction;
    Reduced<Real> zamo;  // the conserved radiation once more, where a stencil can read it
    M1RAD_VARIABLES((extinction, scalar("chi", is::positive)),
                    (zamo.E, scalar("E", is::positive | is::derived)),
                    (zamo.f, polar_vector("f", is::derived)))
  };

  template <class Real>
  struct Conserved {
    FourMomentum<Real> radiation;
    M1RAD_VARIABLES((radiation.energy, scalar("E", is::radiative | is::positive | is::sourceless)),
                    (radiation.momentum, polar_vector("F", is::radiative)))
  };

  template <class Real>
  struct Transfer {
    FourMomentum<Real> G_dt;  // the four-force on the gas, times dt
    M1RAD_VARIABLES((G_dt.energy, scalar("E")), (G_dt.momentum, polar_vector("F")))
  };

  template <class Real>
  struct Side {
    Reduced<Real> zamo;  // where the face is not opaque
    RadiationSide<Real> seen;
  };

  template <class Real>
  struct Shared {
    Real width;
    Real trapping;    // the opaqueness of the thinner cell, from 0 to 1
    Mask<Real> deep;  // the other one is not optically thin
  };

  template <class... T>
  void operator()(const hook::Read<T...>& h) const {
    const FourMomentum<double> row{h.state.Ehat, h.state.Fhat};
    h.cell.radiation = {row.energy, (1 / row.energy) * row.momentum};
    h.cell.zamo = reduced(zamo_row(h.cell, lorentz_factor(h.cell.gas.u)));
    h.require(all_finite(row), "Ehat or Fhat is NaN or infinite");
    h.require(row.energy > 0, "the radiation energy Ehat is not positive");
    h.require(is_physical(Closure{}, row), "the flux |Fhat| exceeds Ehat");
  }

  template <class... T>
  void operator()(const hook::Write<T...>& h) const {
    h.state.Ehat = h.P.radiation.J, h.state.Fhat = h.P.radiation.J * h.P.radiation.f;
  }

  template <class... T>
  void operator()(const hook::Show<T...>& h) const {
    const FourMomentum<double> row = zamo_row(h.P, lorentz_factor(h.P.gas.u));
    const Vec3<double> H = h.P.radiation.J * h.P.radiation.f;  // no vector of the normal frame
    h.f(scalar("Ehat"), h.P.radiation.J);
    h.f(scalar("Fhatx"), H.x), h.f(scalar("Fhaty"), H.y), h.f(scalar("Fhatz"), H.z);
    h.f(scalar("E"), row.energy), h.f(polar_vector("F"), row.momentum);
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Derive<T...>& h) const {
    h.cell.extinction = opacities_of(h.system, h.cell).extinction;
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Conserve<T...>& h) const {
    h.U.radiation = zamo_row(h.P, h.W);
  }

  template <class System, class Real, class F>
  M1RAD_HD void operator()(const hook::Convert<System, Real, F>& h) const {
    h.U.radiation = h.to(h.U.radiation, Real(0));
  }

  // The moments are reconstructed in the fluid frame where the face is opaque, and in the normal
  // frame where it is thin. So transparent gas does not disturb them, whatever its velocity.
  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const hook::FaceStates<System, Real, T...>& h) const {
    const Real& width = h.across.width;
    const auto derived = narrowed<Derived<Real>>(h.cell);
    const Real below = derived(0).extinction, above = derived(1).extinction;
    const Real trapping = opaqueness(width * min(below, above));
    h.face.shared.width = width, h.face.shared.trapping = trapping;
    h.face.shared.deep = width * max(below, above) > constant<Real>(thin_depth);
    auto& [left, right] = h.face.sides;
    if (any(trapping > Real(0))) reconstruct<Primitive<Real>>(h.recon, h.cell, left.P, right.P);
    if (all(trapping >= Real(1))) return;
    reconstruct_moments<Closure>(
        h.recon, [&h](int i) M1RAD_FLATTEN { return h.cell(i).zamo; }, left.zamo, right.zamo);
  }

  // The two are blended by the trapping, by which the radiation also stiffens the gas.
  template <class System, class Real>
  M1RAD_HD void operator()(const hook::Complete<System, Real>& h) const {
    const Vec3<Real>& u = h.side.P.gas.u;
    const Real &W = h.side.W, &trapping = h.shared.trapping;
    const Mask<Real> thin = !(trapping >= Real(1)), thick = trapping > Real(0);
    Comoving<Real>& radiation = h.side.P.radiation;
    RadiationSide<Real>& seen = h.side.seen;
    if (any(thin)) {
      Reduced<Real> zamo{h.side.zamo.E, realizable(Closure{}, h.side.zamo.f)};
      seen.R = stress(Closure{}, zamo, u, W);
    }
    if (any(thick)) {
      radiation.f = realizable(Closure{}, radiation.f);
      Stress<Real> R = stress(Closure{}, radiation, u, W);
      if (any(thick && thin)) {
        const auto mixed = reduced((1 - trapping) * seen.R.row + trapping * R.row);
        assign(R, thin, stress(Closure{}, mixed, u, W));
      }
      if (!all(thick)) assign(R, !thick, seen.R);
      seen.R = R;
      const Real trapped = select(thick, trapping * trapped_stiffness(radiation.J), Real(0));
      h.side.stiffness = {h.side.stiffness.stiffness + trapped,
                          h.side.stiffness.slack + 2 * trapped};
    }
    if (!any(h.shared.deep)) return;
    if (any(thin && h.shared.deep)) assign(radiation, thin, comoving(Closure{}, seen.R.row, u, W));
    seen.comoving = radiation, seen.u = u, seen.W = W, seen.vn = h.side.vn;
    seen.enthalpy =
        System::moves ? enthalpy_density(h.system.eos, h.side.P.gas) : unbounded<Real>();
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Signals<T...>& h) const {
    h.side.seen.free = speeds(Closure{}, h.side.seen.R, h.side.P.gas.u, h.side.W, h.n);
  }

  template <class System, class Real, class Policy, class... T>
  M1RAD_HD void operator()(const hook::Flux<System, Real, Policy, T...>& h) const {
    const auto neighbour = [&h](int i) M1RAD_FLATTEN {
      const auto& cell = h.cell(i);
      const Vec3<Real>& n = h.face.normal;
      Neighbour<Real> seen{cell.radiation.J, cell.radiation.J * inner(cell.radiation.f, n),
                           cell.extinction * h.shared.width};
      if constexpr (System::has_ordinates)
        seen.departure = cell.zamo.E * inner(n, contract(cell.departure.stress, n));
      return seen;
    };
    const auto depths = [&](const Mask<Real>& wanted) {
      const auto of = [&](const auto& P, int i) {
        const Real heat = (System::traits & trait::holds_temperature) != 0
                              ? unbounded<Real>()
                              : internal_energy(h.system.eos, P.gas.p);
        return face_depth(medium_at(h.system, P), P.gas, heat, neighbour(i),
                          (neighbour(0).J + neighbour(1).J) / 2, wanted);
      };
      return effective_depths(of(h.left.P, 0), of(h.right.P, 1));
    };
    const auto carrier = [&] {
      if constexpr (System::has_contact) {
        return Carrier<Real>{
            h.shared.contact,
            {advection(h.share.left, h.left.vn), advection(h.share.right, h.right.vn)},
            h.shared.trapping,
            h.shared.mass};
      } else {
        return NoCarrier{};
      }
    };
    const auto found = radiation_flux<Policy, Closure>(h.left.seen, h.right.seen, h.face, neighbour,
                                                       depths, h.first_order, carrier());
    h.flux.radiation = found.flux;
    if constexpr (System::has_ordinates) h.flux.opaque = found.opaque;
    h.speed = max(h.speed, found.speed);
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Source<T...>& h) const {
    h.S.radiation = h.around.source(stress(Closure{}, h.P.zamo, h.P.gas.u, h.W));
  }

  template <class System>
  void operator()(const hook::Heat<System>& h) const {
    h.S.radiation = {h.radiation * h.W, h.radiation * h.P.gas.u};
  }

  template <class System, class Real>
  M1RAD_HD void operator()(const hook::Carry<System, Real>& h) const {
    h.U.radiation = h.U.radiation - h.X.G_dt;
    if (!System::moves) return;
    h.U.gas.energy = h.U.gas.energy + h.X.G_dt.energy;
    h.U.gas.momentum = h.U.gas.momentum + h.X.G_dt.momentum;
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Offer<T...>& h) const {
    h.input.radiation = h.U.radiation;
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Recover<T...>& h) const {
    h.cell.zamo = reduced(h.U.radiation);
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Take<T...>& h) const {
    h.cell.radiation = h.solved.comoving;
    h.cell.zamo = reduced(h.solved.radiation);
    h.U.radiation = h.solved.radiation;
    h.X.G_dt = h.X.G_dt + h.solved.G_dt;
  }

  template <class System, class Primitives>
  M1RAD_HD auto opacities_of(const System& system, const Primitives& P) const {
    return opacities(medium_at(system, P), P.gas.rho, P.gas.p / P.gas.rho, P.radiation.J);
  }

  // The medium, with a law that knows what else is in the cell if it asks for that.
  template <class System, class Primitives>
  M1RAD_HD decltype(auto) medium_at(const System& system, const Primitives& P) const {
    if constexpr (is_plain<Opacity> && !System::counts_photons) {
      return (*medium);
    } else {
      using Real = RealOf<Primitives>;
      auto here = surrounded(*medium, filled<Surroundings<Real>>(Real(0)), Real(1));
      system.call(hook::Expose<System, Real, decltype(here.opacity)>{P, here.opacity});
      return here;
    }
  }

  // The radiation's four-momentum in conserved variables or their flux.
  template <class Conserveds>
  M1RAD_HD static auto radiation_in(const Conserveds& U) {
    return U.radiation;
  }

  template <class Primitives>
  M1RAD_HD static auto comoving_energy(const Primitives& P) {
    return P.radiation.J;
  }

 private:
  template <class Primitives, class Real>
  M1RAD_HD static FourMomentum<Real> zamo_row(const Primitives& P, const Real& W) {
    return stress(Closure{}, P.radiation, P.gas.u, W).row;
  }
};

template <class Opacity, class ExchangeType>
struct RadiationPart<NoRadiation, Opacity, ExchangeType>
    : Part<RadiationPart<NoRadiation, Opacity, ExchangeType>> {
  using Closure = NoRadiation;

  const Medium<Opacity>* medium = nullptr;

  template <class... T>
  M1RAD_HD void operator()(const hook::Offer<T...>& h) const {
    h.input.radiation = radiation_in(h.U);
  }

  template <class System, class Primitives>
  M1RAD_HD auto opacities_of(const System& /*system*/, const Primitives& /*P*/) const {
    return filled<Opacities<RealOf<Primitives>>>(RealOf<Primitives>(0));
  }

  template <class Conserveds>
  M1RAD_HD static auto radiation_in(const Conserveds& /*U*/) {
    return filled<FourMomentum<RealOf<Conserveds>>>(RealOf<Conserveds>(0));
  }

  template <class Primitives>
  M1RAD_HD static auto comoving_energy(const Primitives& /*P*/) {
    return RealOf<Primitives>(0);
  }
};

}  // namespace detail
}  // namespace m1rad

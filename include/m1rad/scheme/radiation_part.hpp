// The radiation under a closure, with the policy of its exchange with the gas.
#pragma once

#include <type_traits>

#include "m1rad/flux/radiation.hpp"
#include "m1rad/opacity/surrounded.hpp"
#include "m1rad/scheme/faces/light.hpp"
#include "m1rad/scheme/faces/unlike_cells.hpp"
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

// The inertia of gas that is held, and its heat if that is held too.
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

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(positive_scalar("Ehat"), s.radiation.J...), f(polar_vector("f"), s.radiation.f...);
    }
  };

  template <class Real>
  struct Derived {
    Real extinction;
    Reduced<Real> light;  // the conserved radiation once more, where a stencil can read it

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(positive_scalar("chi"), s.extinction...);
      f(not_stored(positive_scalar("E")), s.light.E...),
          f(not_stored(polar_vector("f")), s.light.f...);
    }
  };

  template <class Real>
  struct Conserved {
    FourMomentum<Real> radiation;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(without_source(positive_scalar("E")), s.radiation.energy...);
      f(polar_vector("F"), s.radiation.momentum...);
    }
  };

  template <class Real>
  struct Transfer {
    FourMomentum<Real> handed;  // to the gas

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(any_scalar("E"), s.handed.energy...), f(polar_vector("F"), s.handed.momentum...);
    }
  };

  template <class Real>
  struct Side {
    Reduced<Real> light;  // as the normal observer sees it, where the gas does not hold it all
    RadiationSide<Real> seen;
  };

  template <class Real>
  struct Shared {
    Real width;
    Real held;        // the opaqueness of the thinner cell
    Mask<Real> deep;  // the other one is not thin
  };

  template <class State, class Primitives>
  const char* read(const State& state, Primitives& P) const {
    const FourMomentum<double> row{state.Ehat, state.Fhat};
    P.radiation = {state.Ehat, (1 / state.Ehat) * state.Fhat};
    P.light = reduced(stress(Closure{}, P.radiation, P.gas.u, lorentz_factor(P.gas.u)).row);
    if (!all_finite(row)) return "Ehat or Fhat is NaN or infinite";
    if (state.Ehat <= 0) return "the radiation energy Ehat is not positive";
    return is_physical(Closure{}, row) ? nullptr : "the flux |Fhat| exceeds Ehat";
  }

  template <class Primitives, class State>
  void write(const Primitives& P, State& state) const {
    state.Ehat = P.radiation.J;
    state.Fhat = P.radiation.J * P.radiation.f;
  }

  template <class Primitives, class F>
  void show(const Primitives& P, const F& f) const {
    const auto row = stress(Closure{}, P.radiation, P.gas.u, lorentz_factor(P.gas.u)).row;
    const Vec3<double> H = P.radiation.J * P.radiation.f;  // no vector of the normal frame
    f(any_scalar("Ehat"), P.radiation.J);
    f(any_scalar("Fhatx"), H.x), f(any_scalar("Fhaty"), H.y), f(any_scalar("Fhatz"), H.z);
    f(any_scalar("E"), row.energy), f(polar_vector("F"), row.momentum);
  }

  // The opacities of a cell.
  template <class System, class Primitives>
  M1RAD_HD auto opacities_of(const System& system, const Primitives& P) const {
    return opacities(medium_at(system, P), P.gas.rho, P.gas.p / P.gas.rho, P.radiation.J);
  }

  // The medium, with a law that knows what else is in the cell if it asks for that.
  template <class System, class Primitives>
  M1RAD_HD decltype(auto) medium_at([[maybe_unused]] const System& system,
                                    [[maybe_unused]] const Primitives& P) const {
    if constexpr (is_plain<Opacity> && !System::counts_photons) {
      return (*medium);
    } else {
      using Real = RealOf<Primitives>;
      auto here = surrounded(*medium, filled<Surroundings<Real>>(Real(0)), Real(1));
      system.for_each_part([&](const auto& part) { part.expose(P, here.opacity); });
      return here;
    }
  }

  template <class System, class Cell>
  M1RAD_HD void derive(const System& system, Cell& cell) const {
    cell.extinction = opacities_of(system, cell).extinction;
  }

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System& /*system*/, const Primitives& P, const Real& W,
                         Conserveds& U) const {
    U.radiation = stress(Closure{}, P.radiation, P.gas.u, W).row;
  }

  template <class Conserveds, class Convert>
  M1RAD_HD void convert(Conserveds& U, const Convert& to) const {
    U.radiation = to(U.radiation, RealOf<Conserveds>(0));
  }

  // Light is reconstructed in the frame of the gas as far as that holds it, and otherwise as the
  // normal observer sees it. So transparent gas does not disturb it, whatever its velocity.
  template <class Recon, class CellAt, class Real, class Face>
  M1RAD_HD void face_states(const Recon& recon, const CellAt& cell, const Across<Real>& across,
                            Face& face) const {
    const Real& width = across.width;
    const Real held = opaqueness(width * min(cell(0).extinction, cell(1).extinction));
    const Real deeper = width * max(cell(0).extinction, cell(1).extinction);
    face.shared.width = width, face.shared.held = held;
    face.shared.deep = deeper > constant<Real>(thin_depth);
    auto& [left, right] = face.sides;
    if (any(held > Real(0))) reconstruct<Primitive<Real>>(recon, cell, left.P, right.P);
    if (all(held >= Real(1))) return;
    reconstruct_light<Closure>(
        recon, [&cell](int i) { return cell(i).light; }, left.light, right.light);
  }

  // At an opaque face the sound speed includes the stiffness of the trapped radiation.
  template <class System, class Face, class Real, class AllSide>
  M1RAD_HD void complete(const System& system, const Face& face, const Vec3<Real>& n, AllSide& side,
                         Stiffness<Real>& sound) const {
    const Vec3<Real>& u = side.P.gas.u;
    const Mask<Real> loose = !(face.held >= Real(1));
    const Mask<Real> held = face.held > Real(0);
    Comoving<Real>& radiation = side.P.radiation;
    RadiationSide<Real>& seen = side.seen;
    if (any(loose)) {
      Reduced<Real> light{side.light.E, realizable(Closure{}, side.light.f)};
      seen.R = stress(Closure{}, light, u, side.W);
    }
    if (any(held)) {
      radiation.f = realizable(Closure{}, radiation.f);
      Stress<Real> R = stress(Closure{}, radiation, u, side.W);
      if (any(held && loose)) {
        const auto mixed = reduced((1 - face.held) * seen.R.row + face.held * R.row);
        assign(R, loose, stress(Closure{}, mixed, u, side.W));
      }
      if (!all(held)) assign(R, !held, seen.R);
      seen.R = R;
      const Real trapped = select(held, face.held * trapped_stiffness(radiation.J), Real(0));
      sound = {sound.stiffness + trapped, sound.slack + 2 * trapped};
    }
    seen.free = speeds(Closure{}, seen.R, u, side.W, n);
    if (!any(face.deep)) return;
    if (any(loose && face.deep))
      assign(radiation, loose, comoving(Closure{}, seen.R.row, u, side.W));
    seen.comoving = radiation, seen.u = u, seen.W = side.W, seen.vn = side.vn;
    seen.enthalpy = System::moves ? enthalpy_density(system.eos, side.P.gas) : unbounded<Real>();
  }

  // The radiation has signal speeds of its own.
  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& system, const At& at, Found& found) const {
    using Real = RealOf<decltype(found.flux)>;
    const auto neighbour = [&at](int i) {
      Comoving<Real> radiation = at.cell(i).radiation;
      return Neighbour<Real>{radiation.J, radiation.J * inner(radiation.f, at.face.normal),
                             at.cell(i).extinction * at.shared.width};
    };
    const auto depths = [&](const Mask<Real>& wanted) {
      const auto of = [&](const auto& P, int i) {
        const Real heat = System::holds == Held::temperature ? unbounded<Real>()
                                                             : internal_energy(system.eos, P.gas.p);
        return face_depth(medium_at(system, P), P.gas, heat, neighbour(i),
                          (neighbour(0).J + neighbour(1).J) / 2, wanted);
      };
      return shown_depths(of(at.left.P, 0), of(at.right.P, 1));
    };
    const auto light = radiation_flux<typename At::Flux, Closure>(at.left.seen, at.right.seen,
                                                                  at.face, neighbour, depths);
    found.flux.radiation = light.flux;
    found.speed = max(found.speed, light.speed);
  }

  template <class System, class Primitives, class Place, class Conserveds>
  M1RAD_HD void add_source(const System& /*system*/, const Primitives& P, const Place& at,
                           Conserveds& S) const {
    S.radiation.momentum = at.force(stress(Closure{}, P.light, P.gas.u, at.W));
  }

  template <class System, class Transfers, class Conserveds>
  M1RAD_HD void carry(const System& /*system*/, const Transfers& X, Conserveds& U) const {
    U.radiation = U.radiation - X.handed;
    if (!System::moves) return;
    U.gas.energy = U.gas.energy + X.handed.energy;
    U.gas.momentum = U.gas.momentum + X.handed.momentum;
  }

  template <class Conserveds, class Input>
  M1RAD_HD void offer(const Conserveds& U, Input& input) const {
    input.radiation = U.radiation;
  }

  template <class Conserveds, class Cell>
  M1RAD_HD void recover(const Conserveds& U, Cell& cell) const {
    cell.light = reduced(U.radiation);
  }

  template <class System, class Conserveds, class Result, class Primitives, class Transfers>
  M1RAD_HD void take(const System& /*system*/, const Conserveds& /*before*/,
                     const Result& exchanged, Primitives& P, Conserveds& U, Transfers& X) const {
    P.radiation = exchanged.comoving;
    P.light = reduced(exchanged.radiation);
    U.radiation = exchanged.radiation;
    X.handed = X.handed + exchanged.handed;
  }

  // The radiation's four-momentum in conserved variables or their flux.
  template <class Conserveds>
  M1RAD_HD static auto radiation_in(const Conserveds& U) {
    return U.radiation;
  }

  template <class Primitives>
  M1RAD_HD static auto brightness(const Primitives& P) {
    return P.radiation.J;
  }
};

template <class Opacity, class ExchangeType>
struct RadiationPart<NoRadiation, Opacity, ExchangeType>
    : Part<RadiationPart<NoRadiation, Opacity, ExchangeType>> {
  using Closure = NoRadiation;

  const Medium<Opacity>* medium = nullptr;

  template <class System, class Primitives>
  M1RAD_HD auto opacities_of(const System& /*system*/, const Primitives& /*P*/) const {
    return filled<Opacities<RealOf<Primitives>>>(RealOf<Primitives>(0));
  }

  template <class Conserveds, class Input>
  M1RAD_HD void offer(const Conserveds& U, Input& input) const {
    input.radiation = radiation_in(U);
  }

  template <class Conserveds>
  M1RAD_HD static auto radiation_in(const Conserveds& /*U*/) {
    return filled<FourMomentum<RealOf<Conserveds>>>(RealOf<Conserveds>(0));
  }

  template <class Primitives>
  M1RAD_HD static auto brightness(const Primitives& /*P*/) {
    return RealOf<Primitives>(0);
  }
};

}  // namespace detail
}  // namespace m1rad

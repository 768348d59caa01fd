// The radiation under a closure, with the policy of its exchange with the gas.
#pragma once

#include <type_traits>

#include "m1rad/flux/radiation.hpp"
#include "m1rad/opacity/surrounded.hpp"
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

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(any_scalar("chi"), s.extinction...);
    }
  };

  template <class Real>
  struct Conserved {
    FourMomentum<Real> radiation;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(positive_scalar("E"), s.radiation.energy...), f(polar_vector("F"), s.radiation.momentum...);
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
    Stress<Real> R;
    Speeds<Real> light;
  };

  template <class Real>
  struct Shared {
    Real width, depth;  // the optical depth of the thinner cell
  };

  template <class State, class Primitives>
  const char* read(const State& state, Primitives& P) const {
    const FourMomentum<double> row{state.Ehat, state.Fhat};
    P.radiation = {state.Ehat, (1 / state.Ehat) * state.Fhat};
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
    if constexpr (reads_surroundings<Opacity>) {
      auto around = filled<Surroundings<RealOf<Primitives>>>(RealOf<Primitives>(0));
      system.for_each_part([&](const auto& part) { part.expose(P, around); });
      return surrounded(*medium, around);
    } else {
      return (*medium);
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

  template <class Face, class Real, class CellAt>
  M1RAD_HD void survey(Face& face, const Real& width, const CellAt& cell) const {
    face.width = width;
    face.depth = width * min(cell(0).extinction, cell(1).extinction);
  }

  // At an opaque face the sound speed includes the stiffness of the trapped radiation.
  template <class System, class Face, class Real, class AllSide>
  M1RAD_HD void complete(const System& /*system*/, const Face& face, const Vec3<Real>& n,
                         AllSide& side, Stiffness<Real>& sound) const {
    Comoving<Real>& radiation = side.P.radiation;
    radiation.f = realizable(Closure{}, radiation.f);
    side.R = stress(Closure{}, radiation, side.P.gas.u, side.W);
    side.light = speeds(Closure{}, side.R, side.P.gas.u, side.W, n);
    const Real trapped = opaqueness(face.depth) * trapped_stiffness(radiation.J);
    sound = {sound.stiffness + trapped, sound.slack + 2 * trapped};
  }

  // The radiation has signal speeds of its own.
  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& system, const At& at, Found& found) const {
    using Real = RealOf<decltype(found.flux)>;
    const auto side = [&system](const auto& s) {
      return RadiationSide<Real>{
          s.R, s.P.radiation, s.P.gas.u, s.W, s.vn, enthalpy_density(system.eos, s.P.gas), s.light};
    };
    const auto neighbour = [&at](int i) {
      Comoving<Real> radiation = at.cell(i).radiation;
      return Neighbour<Real>{radiation.J, radiation.J * inner(radiation.f, at.face.normal),
                             at.cell(i).extinction * at.shared.width};
    };
    const auto light = radiation_flux<typename At::Flux>(side(at.left), side(at.right), at.face,
                                                         at.shared.depth, neighbour);
    found.flux.radiation = light.flux;
    found.speed = max(found.speed, light.speed);
  }

  template <class System, class Primitives, class Place, class Conserveds>
  M1RAD_HD void add_source(const System& /*system*/, const Primitives& P, const Place& at,
                           Conserveds& S) const {
    S.radiation.momentum = at.force(stress(Closure{}, P.radiation, P.gas.u, at.W));
  }

  template <class Transfers, class Conserveds>
  M1RAD_HD void carry(const Transfers& X, Conserveds& U) const {
    U.gas.energy = U.gas.energy + X.handed.energy;
    U.gas.momentum = U.gas.momentum + X.handed.momentum;
    U.radiation = U.radiation - X.handed;
  }

  template <class Conserveds, class Input>
  M1RAD_HD void offer(const Conserveds& U, Input& input) const {
    input.radiation = U.radiation;
  }

  template <class System, class Conserveds, class Result, class Primitives, class Transfers>
  M1RAD_HD void take(const System& /*system*/, const Conserveds& /*before*/,
                     const Result& exchanged, Primitives& P, Conserveds& U, Transfers& X) const {
    P.radiation = exchanged.comoving;
    U.radiation = exchanged.radiation;
    X.handed = exchanged.handed;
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
struct RadiationPart<NoRadiation, Opacity, ExchangeType> : Part<NoRadiation> {
  using Closure = NoRadiation;

  const Medium<Opacity>* medium = nullptr;

  template <class Primitives, class F>
  void show(const Primitives& /*P*/, const F& /*f*/) const {}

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

// The gas, with the advected entropy that stands in for its energy where it is cold.
#pragma once

#include "m1rad/flux/riemann.hpp"
#include "m1rad/gas/entropy.hpp"
#include "m1rad/scheme/faces/gas.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad::detail {

struct GasPart : Part<GasPart> {
  IdealGas eos;

  template <class Real>
  struct Primitive {
    GasState<Real> gas;
    Real entropy;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(positive_scalar("rho"), s.gas.rho...), f(positive_scalar("p"), s.gas.p...);
      f(polar_vector("u"), s.gas.u...), f(positive_scalar("s"), s.entropy...);
    }
  };

  template <class Real>
  struct Conserved {
    GasConserved<Real> gas;
    Real entropy;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(without_source(positive_scalar("D")), s.gas.mass...);
      f(without_source(any_scalar("tau")), s.gas.energy...);
      f(polar_vector("S"), s.gas.momentum...), f(without_source(any_scalar("sW")), s.entropy...);
    }
  };

  template <class Real>
  struct Side {
    GasConserved<Real> U;
  };

  template <class Setup>
  void configure(const Setup& setup) {
    eos = setup.gas;
  }

  template <class State, class Primitives>
  const char* read(const State& state, Primitives& P) const {
    P.gas = {state.rho, state.p, state.u};
    if (!all_finite(P.gas)) return "rho, p or u is NaN or infinite";
    if (state.rho <= 0) return "the density rho is not positive";
    if (state.p <= 0) return "the pressure p is not positive";
    P.entropy = entropy_density(eos, state.p);
    return nullptr;
  }

  template <class Primitives, class State>
  void write(const Primitives& P, State& state) const {
    state.rho = P.gas.rho, state.p = P.gas.p, state.u = P.gas.u;
  }

  template <class Primitives, class F>
  void show(const Primitives& P, const F& f) const {
    f(any_scalar("rho"), P.gas.rho), f(any_scalar("p"), P.gas.p), f(polar_vector("u"), P.gas.u);
  }

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System& /*system*/, const Primitives& P, const Real& W,
                         Conserveds& U) const {
    U.gas = conserved(eos, P.gas, W);
    U.entropy = P.entropy * W;
  }

  template <class Conserveds, class Convert>
  M1RAD_HD void convert(Conserveds& U, const Convert& to) const {
    auto row = to(FourMomentum<RealOf<Conserveds>>{U.gas.energy, U.gas.momentum}, U.gas.mass);
    U.gas.energy = row.energy, U.gas.momentum = row.momentum;
  }

  template <class Recon, class CellAt, class Real, class Face>
  M1RAD_HD void face_states(const Recon& recon, const CellAt& cell, const Across<Real>& across,
                            Face& face) const {
    reconstruct_gas<Primitive<Real>>(recon, cell, across.axis, face.sides[0].P, face.sides[1].P);
  }

  template <class System, class Face, class Real, class AllSide>
  M1RAD_HD void complete(const System& /*system*/, const Face& /*face*/, const Vec3<Real>& /*n*/,
                         AllSide& side, Stiffness<Real>& sound) const {
    side.U = conserved(eos, side.P.gas, side.W);
    sound = stiffness_of(eos, side.P.gas);
  }

  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& /*system*/, const At& at, Found& found) const {
    const auto gas = [&at](const auto& share, const auto& side) {
      return shared_flux(share, side.U, side.P.gas.p, side.vn, at.face.normal);
    };
    found.flux.gas = gas(at.share.left, at.left) + gas(at.share.right, at.right);
    found.flux.entropy = at.advected([](const auto& side) { return side.P.entropy * side.W; });
    if constexpr (!System::moves) {
      found.speed = found.flux.entropy = 0;
      found.flux.gas = filled<decltype(found.flux.gas)>(0);
    }
  }

  template <class System, class Primitives, class Place, class Conserveds>
  M1RAD_HD void add_source(const System& /*system*/, const Primitives& P, const Place& at,
                           Conserveds& S) const {
    if (System::moves) S.gas.momentum = at.force(stress(eos, P.gas, at.W));
  }

  template <class Conserveds, class Input>
  M1RAD_HD void offer(const Conserveds& U, Input& input) const {
    input.gas = U.gas;
  }

  template <class System, class Conserveds, class Result, class Primitives, class Transfers>
  M1RAD_HD void take(const System& /*system*/, const Conserveds& /*before*/,
                     const Result& exchanged, Primitives& P, Conserveds& U,
                     Transfers& /*X*/) const {
    P.gas = exchanged.gas;
    U.gas = exchanged.gas_conserved;
    U.entropy = P.entropy * U.gas.mass / P.gas.rho;
  }
};

}  // namespace m1rad::detail

// The gas, with the advected entropy s = p^(1/gamma) that the entropy switch uses.
#pragma once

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
    M1RAD_VARIABLES((gas.rho, scalar("rho", is::positive)), (gas.p, scalar("p", is::positive)),
                    (gas.u, polar_vector("u")), (entropy, scalar("s", is::positive)))
  };

  template <class Real>
  struct Conserved {
    GasConserved<Real> gas;
    Real entropy;
    M1RAD_VARIABLES((gas.mass, scalar("D", is::positive | is::sourceless)),
                    (gas.energy, scalar("tau", is::sourceless)), (gas.momentum, polar_vector("S")),
                    (entropy, scalar("sW", is::sourceless)))
  };

  template <class Real>
  struct Side {
    GasConserved<Real> U;
  };

  template <class Setup>
  void operator()(const hook::Configure<Setup>& h) {
    eos = h.setup.gas;
  }

  template <class... T>
  void operator()(const hook::Read<T...>& h) const {
    h.cell.gas = {h.state.rho, h.state.p, h.state.u};
    h.cell.entropy = entropy_density(eos, h.state.p);
    h.require(all_finite(h.cell.gas), "rho, p or u is NaN or infinite");
    h.require(h.state.rho > 0, "the density rho is not positive");
    h.require(h.state.p > 0, "the pressure p is not positive");
  }

  template <class... T>
  void operator()(const hook::Write<T...>& h) const {
    h.state.rho = h.P.gas.rho, h.state.p = h.P.gas.p, h.state.u = h.P.gas.u;
  }

  template <class... T>
  void operator()(const hook::Show<T...>& h) const {
    h.f(scalar("rho"), h.P.gas.rho), h.f(scalar("p"), h.P.gas.p), h.f(polar_vector("u"), h.P.gas.u);
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Conserve<T...>& h) const {
    h.U.gas = conserved(eos, h.P.gas, h.W);
    h.U.entropy = h.P.entropy * h.W;
  }

  template <class System, class Real, class F>
  M1RAD_HD void operator()(const hook::Convert<System, Real, F>& h) const {
    GasConserved<Real>& U = h.U.gas;
    FourMomentum<Real> row = h.to(FourMomentum<Real>{U.energy, U.momentum}, U.mass);
    U.energy = row.energy, U.momentum = row.momentum;
  }

  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const hook::FaceStates<System, Real, T...>& h) const {
    auto& [left, right] = h.face.sides;
    reconstruct_gas<Primitive<Real>>(h.recon, h.cell, h.across.axis, left.P, right.P);
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Complete<T...>& h) const {
    h.side.U = conserved(eos, h.side.P.gas, h.side.W);
    h.side.stiffness = stiffness_of(eos, h.side.P.gas);
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Signals<T...>& h) const {
    h.side.sound = boosted_speeds(h.side.stiffness.stiffness, h.side.stiffness.slack, h.side.W,
                                  inner(h.side.P.gas.u, h.n));
  }

  template <class System, class Real, class... T>
  M1RAD_HD void operator()(const hook::Flux<System, Real, T...>& h) const {
    const auto gas = [&h](const auto& share, const auto& side) {
      return shared_flux(share, side.U, side.P.gas.p, side.vn, h.face.normal);
    };
    h.flux.gas = gas(h.share.left, h.left) + gas(h.share.right, h.right);
    if constexpr (System::has_contact) {
      const FourMomentum<Real> row = h.at_contact(h.left.P.gas.p, h.right.P.gas.p);
      h.flux.gas = h.flux.gas + GasConserved<Real>{Real(0), row.energy, row.momentum};
    }
    h.flux.entropy = h.advected([](const auto& side) { return side.P.entropy * side.W; });
    if constexpr (!System::moves) {
      h.speed = h.flux.entropy = 0;
      h.flux.gas = filled<GasConserved<Real>>(0);
    }
  }

  template <class System, class... T>
  M1RAD_HD void operator()(const hook::Source<System, T...>& h) const {
    if (System::moves) h.S.gas.momentum = h.around.source(stress(eos, h.P.gas, h.W)).momentum;
  }

  // dT^{t nu}/dt = q u^nu. Gas that is held gains the momentum that keeps its velocity. In place of
  // the entropy's rate stands d ln p / dt.
  template <class System>
  void operator()(const hook::Heat<System>& h) const {
    const double p = (eos.gamma - 1) * h.gas / h.W;
    h.S.gas = System::moves ? GasConserved<double>{0, h.gas * h.W, h.gas * h.P.gas.u}
                            : conserved(eos, GasState<double>{0, p, h.P.gas.u}, h.W);
    h.S.entropy = p / h.P.gas.p;
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Offer<T...>& h) const {
    h.input.gas = h.U.gas;
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Take<T...>& h) const {
    h.cell.gas = h.solved.gas, h.cell.entropy = h.update.entropy;
    h.U.gas = h.solved.gas_conserved;
    h.U.entropy = h.cell.entropy * h.U.gas.mass / h.cell.gas.rho;
  }
};

}  // namespace m1rad::detail

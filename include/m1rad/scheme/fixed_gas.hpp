// Gas that is held in place, for pure transfer. It keeps its density and velocity, and under
// FixedGasAndTemperature its temperature too. Whatever holds it takes up the radiation's force.
#pragma once

#include "m1rad/opacity/surrounded.hpp"
#include "m1rad/scheme/part.hpp"
#include "m1rad/source/implicit/gas_side.hpp"

namespace m1rad {
namespace detail {

// A law for gas that has been made `weight` times as heavy.
template <class Opacity>
struct Unweighted {
  static constexpr bool couples = has_coupling<Opacity>;

  const Opacity* law;
  double weight;

  template <class Real>
  M1RAD_HD Opacities<Real> operator()(const Conditions<Real>& at) const {
    return (*law)(real(at));
  }

  template <class Real, class Value>
  M1RAD_HD Coupling<Real> coupling(Tried<Real> x, double a_rad, const Value& dt) const {
    x.at = real(x.at);
    return law->coupling(x, a_rad, dt);
  }

  template <class Real>
  M1RAD_HD Mask<Real> outside_table(const Conditions<Real>& at) const {
    return detail::outside_table(*law, real(at));
  }

  template <class Real>
  M1RAD_HD Conditions<Real> real(const Conditions<Real>& at) const {
    return {constant<Real>(1 / weight) * at.rho, at.T, at.T_rad};
  }
};

template <bool isothermal>
struct Hold : Part<Hold<isothermal>> {
  static constexpr Held holds = isothermal ? Held::temperature : Held::motion;

  // The exchange holds a temperature by a heat capacity that is this many times the gas's own.
  static constexpr double weight = isothermal ? 0x1p100 : 1;

  // What the gas gains in place of the four-momentum that it is handed.
  template <class Real>
  struct Transfer {
    FourMomentum<Real> kept;

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      f(any_scalar("tau"), s.kept.energy...), f(polar_vector("S"), s.kept.momentum...);
    }
  };

  template <class System, class Transfers, class Conserveds>
  M1RAD_HD void carry(const System& /*system*/, const Transfers& X, Conserveds& U) const {
    U.gas.energy = U.gas.energy + X.kept.energy;
    U.gas.momentum = U.gas.momentum + X.kept.momentum;
  }

  template <class System, class Conserveds, class Result, class Primitives, class Transfers>
  M1RAD_HD void take(const System& /*system*/, const Conserveds& before, const Result& /*result*/,
                     Primitives& /*P*/, Conserveds& U, Transfers& X) const {
    X.kept = {U.gas.energy - before.gas.energy, U.gas.momentum - before.gas.momentum};
  }

  // The result of exchange(medium, input), an Attempt or an Outcome, for gas that is held.
  template <class Opacity, class Real, class Exchange>
  M1RAD_HD static auto exchanged(const Medium<Opacity>& medium, const ExchangeInput<Real>& in,
                                 const Exchange& exchange) {
    const IdealGas& eos = medium.gas;
    const Vec3<Real>& u = in.guess.u;
    const Real W = lorentz_factor(u);
    const Real heavy = constant<Real>(weight);
    const Real per_pressure = conserved(eos, GasState<Real>{Real(0), Real(1), u}, W).energy;
    const Real cold = conserved(eos, GasState<Real>{in.guess.rho, Real(0), u}, W).energy;
    const Real p = isothermal ? in.guess.p : (in.gas.energy - cold) / per_pressure;
    ExchangeInput<Real, Pinned<Real>> pinned{
        {heavy * in.gas.mass, heavy * W * internal_energy(eos, p), filled<Vec3<Real>>(Real(0))},
        in.radiation,
        {heavy * in.guess.rho, heavy * in.guess.p, u},
        in.dt,
        {u}};
    auto result =
        exchange(Medium<Unweighted<Opacity>>{eos, medium.a_rad, {&medium.opacity, weight}}, pinned);
    result.state.gas = {in.guess.rho, isothermal ? p : result.state.gas.p, u};
    result.state.gas_conserved = conserved(eos, result.state.gas, W);
    return result;
  }
};

}  // namespace detail

using FixedGas = detail::Hold<false>;
using FixedGasAndTemperature = detail::Hold<true>;

}  // namespace m1rad

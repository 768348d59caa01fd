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
  M1RAD_HD Coupling<Real> coupling(OpacityTrial<Real> x, double a_rad, const Value& dt) const {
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
struct Hold
    : Part<Hold<isothermal>, trait::holds_motion | (isothermal ? +trait::holds_temperature : 0U)> {
  // The solve holds a temperature by a heat capacity that is this many times the gas's own.
  static constexpr double weight = isothermal ? 0x1p100 : 1;

  // What the gas gains in place of the four-force times dt.
  template <class Real>
  struct Transfer {
    FourMomentum<Real> kept;
    M1RAD_VARIABLES((kept.energy, scalar("tau")), (kept.momentum, polar_vector("S")))
  };

  template <class... T>
  M1RAD_HD void operator()(const hook::Carry<T...>& h) const {
    h.U.gas.energy = h.U.gas.energy + h.X.kept.energy;
    h.U.gas.momentum = h.U.gas.momentum + h.X.kept.momentum;
  }

  template <class... T>
  M1RAD_HD void operator()(const hook::Take<T...>& h) const {
    const auto gain = h.U.gas - h.update.U.gas;
    h.X.kept = {gain.energy, gain.momentum};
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
    ExchangeInput<Real, FixedVelocity<Real>> pinned{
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

// A system is the list of the parts that are evolved. It is a small value, and its records join
// those of its parts.
#pragma once

#include "m1rad/scheme/gas_part.hpp"
#include "m1rad/scheme/radiation_part.hpp"
#include "m1rad/source/exchange.hpp"

namespace m1rad::detail {

template <class... Parts>
struct System : Parts... {
  template <class Real>
  using Primitive = Joined<Real, typename Parts::template Primitive<Real>...>;
  template <class Real>
  using Cell = Joined<Real, Primitive<Real>, typename Parts::template Derived<Real>...>;
  template <class Real>
  using Conserved = Joined<Real, typename Parts::template Conserved<Real>...>;
  template <class Real>
  using Transfer = Joined<Real, typename Parts::template Transfer<Real>...>;
  template <class Real>
  using OnFaces = Joined<Real, typename Parts::template OnFaces<Real>...>;
  template <class Real>
  using Side = Joined<Real, typename Parts::template Side<Real>...>;
  template <class Real>
  using Shared = Joined<Real, typename Parts::template Shared<Real>...>;

  // A flux or a source.
  template <class Real>
  using Rates =
      std::conditional_t<(std::is_empty_v<typename Parts::template Summed<double>> && ...),
                         Conserved<Real>,
                         Joined<Real, Conserved<Real>, typename Parts::template Summed<Real>...>>;

  static constexpr bool magnetised = (Parts::is_field || ...);
  template <class Real>
  using Field = std::conditional_t<magnetised, Vec3<Real>, NoField>;

  static constexpr bool has_dynamo = (Parts::is_dynamo || ...);
  static constexpr bool counts_photons = (Parts::is_photon_number || ...);
  static constexpr bool has_source = (Parts::has_source || ...);
  static constexpr bool feeds_all = (Parts::feeds_others || ...);
  static constexpr bool reads_radius = (Parts::reads_radius || ...);
  static constexpr Held holds{(static_cast<int>(Parts::holds) + ...)};
  static constexpr bool moves = holds == Held::nothing;

  template <class F>
  M1RAD_INLINE M1RAD_HD void for_each_part(const F& f) const {
    (f(static_cast<const Parts&>(*this)), ...);
  }

  template <class Setup>
  void configure(const Setup& setup) {
    (Parts::configure(setup), ...);
  }
};

// The part of a scheme in which every flux gives a source too.
struct EverySource : Part<EverySource> {
  static constexpr bool feeds_others = true;
};

template <class Closure, class Opacity, class Exchange, class... Extras>
using SystemOf = System<GasPart, RadiationPart<Closure, Opacity, Exchange>, Extras...>;

template <class AnySystem, class Real>
using Primitive = typename AnySystem::template Primitive<Real>;
template <class AnySystem, class Real>
using Cell = typename AnySystem::template Cell<Real>;
template <class AnySystem, class Real>
using Conserved = typename AnySystem::template Conserved<Real>;
template <class AnySystem, class Real>
using Transfer = typename AnySystem::template Transfer<Real>;
template <class AnySystem, class Real>
using Rates = typename AnySystem::template Rates<Real>;
template <class AnySystem, class Real>
using Input = ExchangeInput<Real, typename AnySystem::template Field<Real>>;

template <class AnySystem, class Primitives>
M1RAD_HD inline auto conserved_of(const AnySystem& system, const Primitives& P) {
  const auto W = lorentz_factor(P.gas.u);
  Conserved<AnySystem, RealOf<Primitives>> U;
  system.for_each_part([&](const auto& part) { part.conserve(system, P, W, U); });
  return U;
}

// U with `convert(four-momentum, rest mass)` applied to each of its four-momenta.
template <class AnySystem, class Conserveds, class Convert>
M1RAD_HD inline Conserveds converted(const AnySystem& system, Conserveds U,
                                     const Convert& convert) {
  system.for_each_part([&](const auto& part) { part.convert(U, convert); });
  return U;
}

// The four-momentum of gas and radiation together, without the rest mass.
template <class AnySystem, class Conserveds>
M1RAD_HD inline auto total_four_momentum(const AnySystem& system, const Conserveds& U) {
  return FourMomentum<RealOf<Conserveds>>{U.gas.energy, U.gas.momentum} + system.radiation_in(U);
}

// The rate of change, in the normal frame, of a cell whose gas and radiation are given these powers
// per volume in the fluid frame. In place of the entropy's it has the relative rate of the heat.
template <class AnySystem, class Primitives, class Real>
M1RAD_HD inline auto heating_of(const AnySystem& system, const Primitives& P, const Real& gas,
                                [[maybe_unused]] const Real& radiation) {
  const Real W = lorentz_factor(P.gas.u);
  auto S = filled<Conserved<AnySystem, Real>>(Real(0));
  if constexpr (is_radiative<typename AnySystem::Closure>)
    S.radiation = {radiation * W, radiation * P.gas.u};
  if constexpr (AnySystem::counts_photons) S.photons = radiation / system.colour_of(P);
  // Gas that is held gains the momentum that keeps it at its velocity.
  const Real p = constant<Real>(system.eos.gamma - 1) * gas / W;
  S.gas = AnySystem::moves ? GasConserved<Real>{Real(0), gas * W, gas * P.gas.u}
                           : conserved(system.eos, GasState<Real>{Real(0), p, P.gas.u}, W);
  S.entropy = p / P.gas.p;
  return S;
}

// U after it has gained `added`, a heating times a time.
template <class Conserveds>
M1RAD_HD inline Conserveds heated(const IdealGas& eos, const Conserveds& U,
                                  const Conserveds& added) {
  Conserveds sum = U + added;
  sum.entropy =
      U.entropy * entropy_density(eos, max(1 + added.entropy, tiny<RealOf<Conserveds>>()));
  return sum;
}

// What a part sees when it finds its sources.
template <class Real, class Force, class AnyFrame, class Around>
struct SourceView {
  Real W;
  Real density;        // sqrt(-g), or 1 where the fluxes leave that out: a factor of every source
  const Force& force;  // force(stress) is the geometric source of a tensor's momentum
  const AnyFrame& frame;
  const Around& around;  // as scheme/cold.hpp describes it
};

template <class AnySystem, class Primitives, class Real, class Force, class AnyFrame, class Around>
M1RAD_HD inline auto sources_of(const AnySystem& system, const Primitives& P, const Real& density,
                                const Force& force, const AnyFrame& frame, const Around& around) {
  SourceView<Real, Force, AnyFrame, Around> at{lorentz_factor(P.gas.u), density, force, frame,
                                               around};
  auto S = filled<Rates<AnySystem, Real>>(Real(0));
  system.for_each_part([&](const auto& part) { part.add_source(system, P, at, S); });
  return S;
}

}  // namespace m1rad::detail

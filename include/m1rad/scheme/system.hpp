// A system is the list of the parts that are evolved. It is a small value, and its records join
// those of its parts.
#pragma once

#include "m1rad/closure/ordinates.hpp"
#include "m1rad/scheme/gas_part.hpp"
#include "m1rad/scheme/radiation_part.hpp"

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

  static constexpr unsigned traits = (Parts::traits | ...);
  static constexpr bool magnetised = (traits & trait::field) != 0;
  static constexpr bool has_dynamo = (traits & trait::dynamo) != 0;
  static constexpr bool counts_photons = (traits & trait::photon_number) != 0;
  static constexpr bool has_contact = (traits & trait::contact) != 0;
  static constexpr bool has_ordinates = (traits & trait::ordinates) != 0;
  static constexpr bool moves = (traits & trait::holds_motion) == 0;

  template <class Real>
  using Field = std::conditional_t<magnetised, Vec3<Real>, NoField>;

  template <class Hook>
  M1RAD_INLINE M1RAD_HD void call(const Hook& h) const {
    (call_part<const Parts>(*this, h), ...);
  }

  // For the hooks that no kernel calls.
  template <class Hook>
  void call_on_host(const Hook& h) const {
    (call_part_on_host<const Parts>(*this, h), ...);
  }

  template <class Setup>
  void configure(const Setup& setup) {
    static_assert(((std::is_empty_v<typename Parts::template Conserved<double>> ||
                    answers<Parts, hook::Conserve<System, double>>)&&...),
                  "a part with Conserved variables must answer hook::Conserve");
    (call_part_on_host<Parts>(*this, hook::Configure<Setup>{setup}), ...);
  }
};

// The part of a scheme in which every flux gives a source too.
struct EverySource : Part<EverySource, trait::feeds_others> {};

// A system with more parts. Any that is void is left out.
template <class AnySystem, class... More>
struct Extended {
  using type = AnySystem;
};

template <class... Parts, class Next, class... Rest>
struct Extended<System<Parts...>, Next, Rest...>
    : Extended<std::conditional_t<std::is_void_v<Next>, System<Parts...>, System<Parts..., Next>>,
               Rest...> {};

template <bool condition, class AnyPart>
using PartIf = std::conditional_t<condition, AnyPart, void>;

struct ContactWave;
struct OrdinatesPart;

template <class Extra>
inline constexpr unsigned traits_of = Extra::traits;
template <>
inline constexpr unsigned traits_of<void> = 0;

template <class Closure, class Extra>
using LaterPart =
    PartIf<(traits_of<Extra> &
            (trait::contact | (ordinates_of<Closure> > 0 ? +trait::mends_m1 : 0U))) == 0,
           Extra>;

// The contact and the ordinates come first, since other parts' fluxes follow from theirs.
template <class Closure, class Opacity, class Exchange, class... Extras>
struct Ordered
    : Extended<System<GasPart, RadiationPart<MomentClosure<Closure>, Opacity, Exchange>>,
               PartIf<(std::is_same_v<Extras, ContactWave> || ...), ContactWave>,
               PartIf<(ordinates_of<Closure> > 0), OrdinatesPart>, LaterPart<Closure, Extras>...> {
};

template <class Closure, class Opacity, class Exchange, class... Extras>
using SystemOf = typename Ordered<Closure, Opacity, Exchange, Extras...>::type;

template <class AnySystem, class Primitives>
M1RAD_HD inline auto conserved_of(const AnySystem& system, const Primitives& P) {
  using Real = RealOf<Primitives>;
  Conserved<AnySystem, Real> U;
  system.call(hook::Conserve<AnySystem, Real>{P, lorentz_factor(P.gas.u), U});
  return U;
}

// U with to(four-momentum, rest mass) applied to each of its four-momenta.
template <class AnySystem, class Conserveds, class F>
M1RAD_HD inline Conserveds converted(const AnySystem& system, Conserveds U, const F& to) {
  system.call(hook::Convert<AnySystem, RealOf<Conserveds>, F>{U, to});
  return U;
}

// The four-momentum of gas and radiation together, without the rest mass.
template <class AnySystem, class Conserveds>
M1RAD_HD inline auto total_four_momentum(const AnySystem& system, const Conserveds& U) {
  return FourMomentum<RealOf<Conserveds>>{U.gas.energy, U.gas.momentum} + system.radiation_in(U);
}

// Gives a cell whose stored variables have been set its `derived` ones.
template <class AnySystem, class Conserveds, class AnyCell>
M1RAD_HD inline void set_derived(const AnySystem& system, const Conserveds& U, AnyCell& cell) {
  using Real = RealOf<AnyCell>;
  AnyCell recovered = cell;
  system.call(hook::Recover<AnySystem, Real>{U, recovered});
  for_each_variable(
      [](const Variable& v, Real& to, const Real& from) { to = v.is(is::derived) ? from : to; },
      cell, recovered);
}

// U after it has gained `added`, a hook::Heat times a time.
template <class Conserveds>
M1RAD_HD inline Conserveds heated(const IdealGas& eos, const Conserveds& U,
                                  const Conserveds& added) {
  Conserveds sum = U + added;
  sum.entropy =
      U.entropy * entropy_density(eos, max(1 + added.entropy, tiny<RealOf<Conserveds>>()));
  return sum;
}

}  // namespace m1rad::detail

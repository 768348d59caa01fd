// Passive tracers: amounts per unit of rest mass that the gas carries, (rho X u^mu);mu = 0.
#pragma once

#include "m1rad/opacity/law.hpp"
#include "m1rad/scheme/part.hpp"

namespace m1rad {

// Setup::tracers names them, and State::tracers holds their values.
template <int count>
struct Tracers : detail::Part<Tracers<count>> {
  static_assert(count >= 1 && count <= most_tracers, "a Solver has from 1 to 8 tracers");
  static constexpr int tracer_count = count;

  double least[count], most[count];

  template <class Real>
  struct Primitive {  // NOLINT(bugprone-reserved-identifier): in the copy that clang writes
    Real tracers[count];

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      for_each([&](int i) { f(numbered("", i), s.tracers[i]...); });
    }
  };

  template <class Real>
  struct Conserved {  // NOLINT(bugprone-reserved-identifier): in the copy that clang writes
    Real tracers[count];

    template <class F, class... S>
    M1RAD_HD static constexpr void describe(const F& f, S&... s) {
      for_each([&](int i) { f(numbered("D_", i), s.tracers[i]...); });
    }
  };

  template <class Setup>
  void configure(const Setup& setup) {
    for_each([&](int i) { least[i] = setup.tracers[i].least, most[i] = setup.tracers[i].most; });
  }

  template <class State, class Primitives>
  const char* read(const State& state, Primitives& P) const {
    for (int i = 0; i < count; ++i) {
      const double X = P.tracers[i] = state.tracers[i];
      if (!detail::is_finite(X) || X < least[i] || X > most[i])
        return "a tracer lies outside the range that Setup::tracers gives it";
    }
    return nullptr;
  }

  template <class Primitives, class State>
  void write(const Primitives& P, State& state) const {
    for_each([&](int i) { state.tracers[i] = P.tracers[i]; });
  }

  template <class Primitives, class Law>
  M1RAD_HD void expose(const Primitives& P, Law& law) const {
    for_each([&](int i) { law.around.tracers[i] = P.tracers[i]; });
  }

  template <class System, class Primitives, class Real, class Conserveds>
  M1RAD_HD void conserve(const System& /*system*/, const Primitives& P, const Real& /*W*/,
                         Conserveds& U) const {
    for_each([&](int i) { U.tracers[i] = U.gas.mass * P.tracers[i]; });
  }

  // The mass flux times X upwind of it (Larrouturou 1991), so X does not spread in gas at rest.
  template <class System, class At, class Found>
  M1RAD_HD void add_flux(const System& /*system*/, const At& at, Found& found) const {
    using detail::select;
    const auto& mass = found.flux.gas.mass;
    for_each([&](int i) {
      found.flux.tracers[i] = mass * select(mass > 0, at.left.P.tracers[i], at.right.P.tracers[i]);
    });
  }

  // X is read within its range. D X itself is never cut, so an overshoot loses nothing.
  template <class Conserveds, class Primitives>
  M1RAD_HD void recover(const Conserveds& U, Primitives& P) const {
    using detail::constant, detail::max, detail::min;
    using Real = detail::RealOf<Primitives>;
    for_each([&](int i) {
      const Real X = U.tracers[i] / U.gas.mass;
      P.tracers[i] = min(max(X, constant<Real>(least[i])), constant<Real>(most[i]));
    });
  }

  // Gas that a floor adds is like the gas that is there.
  template <class System, class Conserveds, class Result, class Primitives, class Transfers>
  M1RAD_HD void take(const System& /*system*/, const Conserveds& before, const Result& /*result*/,
                     Primitives& /*P*/, Conserveds& U, Transfers& /*X*/) const {
    for_each([&](int i) { U.tracers[i] = before.tracers[i] * (U.gas.mass / before.gas.mass); });
  }

 private:
  template <class F>
  M1RAD_HD static constexpr void for_each(const F& f) {
    for (int i = 0; i < count; ++i) f(i);
  }

  M1RAD_HD static constexpr detail::Variable numbered(const char* prefix, int i) {
    return {prefix, detail::Parity::even, false, -1, i};
  }
};

}  // namespace m1rad

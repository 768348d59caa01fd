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
  void operator()(const detail::hook::Configure<Setup>& h) {
    for (int i = 0; i < count && i < static_cast<int>(h.setup.tracers.size()); ++i)
      least[i] = h.setup.tracers[i].least, most[i] = h.setup.tracers[i].most;
  }

  template <class... T>
  void operator()(const detail::hook::Read<T...>& h) const {
    for (int i = 0; i < count; ++i) {
      const double X = h.cell.tracers[i] = h.state.tracers[i];
      h.require(detail::is_finite(X) && X >= least[i] && X <= most[i],
                "a tracer lies outside the range that Setup::tracers gives it");
    }
  }

  template <class... T>
  void operator()(const detail::hook::Write<T...>& h) const {
    for (int i = 0; i < count; ++i) h.state.tracers[i] = h.P.tracers[i];
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Expose<T...>& h) const {
    for_each([&](int i) { h.law.around.tracers[i] = h.P.tracers[i]; });
  }

  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Conserve<T...>& h) const {
    for_each([&](int i) { h.U.tracers[i] = h.U.gas.mass * h.P.tracers[i]; });
  }

  // The mass flux times X upwind of it (Larrouturou 1991), so X does not spread in gas at rest.
  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Flux<T...>& h) const {
    using detail::select;
    const auto& mass = h.flux.gas.mass;
    for_each([&](int i) {
      h.flux.tracers[i] = mass * select(mass > 0, h.left.P.tracers[i], h.right.P.tracers[i]);
    });
  }

  // X is read within its range. D X itself is never clipped, so an overshoot loses nothing.
  template <class System, class Real>
  M1RAD_HD void operator()(const detail::hook::Recover<System, Real>& h) const {
    using detail::constant, detail::max, detail::min;
    for_each([&](int i) {
      const Real X = h.U.tracers[i] / h.U.gas.mass;
      h.cell.tracers[i] = min(max(X, constant<Real>(least[i])), constant<Real>(most[i]));
    });
  }

  // Gas that a floor adds has the cell's X.
  template <class... T>
  M1RAD_HD void operator()(const detail::hook::Take<T...>& h) const {
    for_each(
        [&](int i) { h.U.tracers[i] = h.U.tracers[i] * (h.U.gas.mass / h.update.U.gas.mass); });
  }

 private:
  template <class F>
  M1RAD_HD static constexpr void for_each(const F& f) {
    for (int i = 0; i < count; ++i) f(i);
  }

  M1RAD_HD static constexpr detail::Variable numbered(const char* prefix, int i) {
    return {prefix, detail::is::specific, detail::Parity::even, i};
  }
};

}  // namespace m1rad

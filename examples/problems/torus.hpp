// A radiating Fishbone-Moncrief torus around a Kerr black hole, in thin hot gas: the problem of
// examples/radiative_torus.cpp and of the TORUS benchmark.
#pragma once

#include <cmath>
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/problems/fishbone_moncrief.hpp"
#include "m1rad/problems/shared_pressure.hpp"
#include "m1rad/problems/torus.hpp"
#include "problems/inner_edge.hpp"
#include "support/solvers.hpp"

namespace problems {

using namespace m1rad;

struct Torus {
  double spin = 0.9;
  double solar_masses = 10;
  double peak_density = 1;  // g/cm^3, and the code's unit of density
  double r_in = 10, r_peak = 20;

  static constexpr double kappa_es = 0.34;  // cm^2/g

  using Metric = Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>;

  [[nodiscard]] Units units() const { return Units{solar_masses, peak_density, 0.5}; }
  [[nodiscard]] Metric metric() const {
    return {{KerrSchild{spin}, LogRadius{}}, EquatorialTheta{0.3}};
  }
  [[nodiscard]] auto opacity() const {
    return Thomson(units(), kappa_es) + FreeFree(units(), 6.4e22);
  }

  // From inside the horizon to r = 1000, and from pole to pole.
  [[nodiscard]] Grid grid(int radial_cells, int polar_cells) const {
    const double inner = std::min(1.3, inner_edge(spin, 0.91));
    return {{radial_cells, std::log(inner), std::log(1000.0)},
            {polar_cells, 0, 1, Boundary::mirror, Boundary::mirror},
            {1, 0, 2 * std::numbers::pi}};
  }

  // The Solver with these further parts.
  template <class... Parts, class Opacity, class Scheme = example::ImexScheme>
  [[nodiscard]] auto solver(int radial_cells, int polar_cells, const Opacity& law, double cfl = 0.8,
                            Scheme /*scheme*/ = {}) const {
    typename example::SolverOf<Scheme, Metric, M1, Minmod, Opacity>::template With<Parts...> made(
        {.grid = grid(radial_cells, polar_cells),
         .metric = metric(),
         .a_rad = units().a_rad(),
         .opacity = law,
         .cfl = cfl,
         .lorentz_ceiling = 50},
        [this](const Point& at) { return initial(at); });
    made.set_floors(floor);
    return made;
  }

  // The torus has a polytropic index of 3, and its gas and radiation share one temperature.
  [[nodiscard]] State initial(const Point& at) const {
    const State state = PolytropicTorus(FishboneMoncrief{spin, r_in, r_peak}).state(at);
    if (!(state.rho > atmosphere(at).rho)) return atmosphere(at);
    return with_shared_pressure(state, units().a_rad(), state.p);
  }

  // Hot gas with rho ~ r^-1.5 and little radiation, at rest in the normal observer's frame.
  [[nodiscard]] static State atmosphere(const Point& at) {
    const double rho = 1e-8 * std::pow(at.x.x, -1.5);
    const double p = 0.1 * rho / at.x.x;
    return {rho, p, {}, 1e-4 * p};
  }

  // Floors well below the atmosphere, for the funnel that radiation empties.
  [[nodiscard]] static Floor floor(const Point& at) {
    const State thin = atmosphere(at);
    return {1e-3 * thin.rho, 1e-10 * thin.rho, 1e-6 * thin.Ehat};
  }
};

}  // namespace problems

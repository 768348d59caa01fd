// A weakly magnetised torus that radiation holds up, and that feeds its hole at about ten times the
// Eddington rate (Sadowski et al. 2015): the problem of examples/accretion_disc.cpp and of the DISC
// benchmark.
#pragma once

#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "m1rad/problems/penna_torus.hpp"
#include "m1rad/problems/shared_pressure.hpp"
#include "problems/disc_choices.hpp"
#include "problems/inner_edge.hpp"
#include "support/solvers.hpp"

namespace problems {

using namespace m1rad;

struct Disc {
  double spin = 0;
  double solar_masses = 10;
  double peak_density = 0.02;  // g/cm^3, and the code's unit of density
  int loop_count = 6;          // wider ones load the hole with more magnetic flux
  bool local_steps = true, dynamo = true, viscous = true;
  DiscChoices choices{};

  static constexpr double kappa_es = 0.34;        // cm^2/g
  static constexpr double magnetic_share = 0.05;  // at most, of the pressure in the midplane
  static constexpr double noise = 0.02;           // in the pressure

  using Metric = Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>;

  [[nodiscard]] Units units() const { return Units{solar_masses, peak_density, 0.6}; }

  [[nodiscard]] auto opacity() const {
    return Thomson(units(), kappa_es) + Bremsstrahlung(units(), 0.7) + Compton(units(), kappa_es);
  }

  // From inside the horizon to r_out, and from pole to pole. Ghosts that copied the radiation would
  // send its isotropic part back in.
  template <class AnySolver>
  [[nodiscard]] typename AnySolver::Setup setup(const Index& cells, double cfl,
                                                const decltype(AnySolver::Setup::metric)& metric,
                                                double r_out) const {
    const double inner = std::log(inner_edge(spin, 0.87));
    return {.grid = {{cells[0],
                      inner,
                      std::log(r_out),
                      Boundary::diode,
                      Boundary::diode,
                      {},
                      RadiationBoundary::vacuum()},
                     {cells[1], 0, 1, Boundary::mirror, Boundary::mirror},
                     choices.azimuth(cells[2])},
            .metric = metric,
            .a_rad = units().a_rad(),
            .opacity = opacity(),
            .cfl = cfl,
            .lorentz_ceiling = 20,
            .field_ceilings = {.b2_over_rho = 50},
            .viscosity = viscous ? Viscosity{} : Viscosity{0},
            .local_steps = local_steps,
            .dynamo = dynamo ? DynamoRates{.spin = spin} : DynamoRates{0, 0},
            .polar_coarsening = choices.coarsened};
  }

  [[nodiscard]] PolytropicTorus<PennaTorus> torus() const {
    return PolytropicTorus(PennaTorus{spin, 15, 0.975, 22, 200}, 3, choices.axis());
  }

  // Thin hot gas with little light, at rest in the normal observer's frame.
  [[nodiscard]] static State atmosphere(const Point& at) {
    const double rho = 1e-6 * std::pow(at.x.x, -1.5);
    const double p = 0.01 * rho / at.x.x;
    return {rho, p, {}, 1e-2 * p};
  }

  [[nodiscard]] static Floor floor(const Point& at) {
    const State thin = atmosphere(at);
    return {1e-2 * thin.rho, 1e-10 * thin.rho, 1e-6 * thin.Ehat};
  }

  // The Solver with these further parts, whose loops have this strength.
  template <class... Parts, class Scheme = example::ImexScheme, class Closure = M1>
  [[nodiscard]] auto solver(const Index& cells, double cfl, double strength, Scheme scheme = {},
                            Closure closure = {}) const {
    return solver_with<Dynamo, RadiativeViscosity, Parts...>(cells, cfl, strength, scheme, closure);
  }

  // The same with no other parts than the field and these.
  template <class... Parts, class Scheme = example::ImexScheme, class Closure = M1>
  [[nodiscard]] auto solver_with(const Index& cells, double cfl, double strength,
                                 Scheme /*scheme*/ = {}, Closure /*closure*/ = {}) const {
    using DiscSolver =
        typename example::SolverOf<Scheme, Metric, Closure, Minmod,
                                   decltype(opacity())>::template With<MagneticField, Parts...>;
    const auto gas = torus();
    const auto initial = [&](const Point& at) {
      const State state = gas.state(at);
      if (!(state.rho > atmosphere(at).rho)) return atmosphere(at);
      const auto [r, theta, phi] = at.x;
      const double ripple = std::sin(1e3 * r + 1e4 * theta + 1e2 * r * (phi - std::numbers::pi));
      return with_shared_pressure(state, units().a_rad(), (1 + noise * ripple) * state.p);
    };
    DiscSolver made(setup<DiscSolver>(
                        cells, cfl, {{KerrSchild{spin}, LogRadius{}}, EquatorialTheta{0.5}}, 1000),
                    initial, [&](const Point& at) {
                      return strength * (choices.mad
                                             ? mad_loop(gas, at)
                                             : alternating_loops(gas, at, loop_count, 17, 8 * 17));
                    });
    made.set_floors(floor);
    return made;
  }

  // The strength that gives the `magnetic_share` on a meridional plane of this grid.
  template <class... Parts>
  [[nodiscard]] double field_strength(const Index& cells) const {
    Disc upright = *this;
    upright.choices = {choices.mad};
    const auto gas = upright.torus();
    return m1rad::field_strength(
        upright.solver<Parts...>({cells[0], cells[1], 1}, 1, 1), 1 / magnetic_share,
        [&gas](const Point& at) { return gas.pressure(at.x.x) + atmosphere(at).p; });
  }
};

}  // namespace problems

// A weakly magnetised torus that radiation holds up, and that feeds its hole at about ten times the
// Eddington rate (Sadowski et al. 2015): the problem of examples/accretion_disc.cpp and of the DISC
// benchmark.
#pragma once

#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "problems/inner_edge.hpp"
#include "problems/shared_pressure.hpp"
#include "problems/wide_torus.hpp"
#include "support/reductions.hpp"
#include "support/solvers.hpp"

namespace problems {

struct Disc {
  double spin = 0;
  double solar_masses = 10;
  double peak_density = 0.02;  // g/cm^3, and the code's unit of density
  int loop_count = 6;          // wider ones load the hole with more magnetic flux
  bool local_steps = true, dynamo = true, viscous = true;

  static constexpr double kappa_es = 0.34;        // cm^2/g
  static constexpr double magnetic_share = 0.05;  // at most, of the pressure in the midplane
  static constexpr double noise = 0.02;           // in the pressure

  using Metric = Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>;

  [[nodiscard]] Units units() const { return Units{solar_masses, peak_density, 0.6}; }

  [[nodiscard]] auto opacity() const {
    return Thomson(units(), kappa_es) + Bremsstrahlung(units(), 0.7) + Compton(units(), kappa_es);
  }

  // From inside the horizon to r_out, and from pole to pole.
  template <class AnySolver>
  [[nodiscard]] typename AnySolver::Setup setup(const Index& cells, double cfl,
                                                const decltype(AnySolver::Setup::metric)& metric,
                                                double r_out) const {
    const double inner = std::log(inner_edge(spin, 0.87));
    return {.grid = {{cells[0], inner, std::log(r_out), Boundary::diode, Boundary::diode},
                     {cells[1], 0, 1, Boundary::mirror, Boundary::mirror},
                     {cells[2], 0, 2 * std::numbers::pi, Boundary::periodic, Boundary::periodic}},
            .metric = metric,
            .a_rad = units().a_rad(),
            .opacity = opacity(),
            .cfl = cfl,
            .lorentz_ceiling = 20,
            .field_ceilings = {.b2_over_rho = 50},
            .viscosity = viscous ? Viscosity{} : Viscosity{0},
            .local_steps = local_steps,
            .dynamo = dynamo ? DynamoRates{.spin = spin} : DynamoRates{0, 0}};
  }

  // A polytrope of index 3, whose gas and radiation share one temperature.
  [[nodiscard]] State initial(const Point& at, double peak) const {
    const double excess = shape().enthalpy_excess(at.x.x, at.x.y);
    const double rho = std::pow(excess / peak, 3);
    if (!(rho > atmosphere(at).rho)) return atmosphere(at);
    const double ripple = std::sin(1e3 * at.x.x + 1e4 * at.x.y);
    return with_shared_pressure({rho, 0, shape().velocity(at)}, units().a_rad(),
                                (1 + noise * ripple) * rho * excess / 4);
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

  // A_phi of loops of alternating sense, from r = 17 to 8 times that. They fill the gas that has
  // a fifth of the midplane's pressure or more, and their own pressure follows the midplane's.
  [[nodiscard]] double loops(const Point& at, double peak) const {
    const double r = at.x.x, turns = loop_count * std::log2(r / 17) / 3;
    if (turns <= 0 || turns >= loop_count) return 0;
    const double midplane = pressure(r, equator, peak);
    const double depth = std::max(pressure(r, at.x.y, peak) / midplane - 0.2, 0.0);
    return r * r * std::sqrt(midplane) * depth * std::sin(std::numbers::pi * turns);
  }

  // The Solver with these further parts, whose loops have this strength.
  template <class... Parts, class Scheme = example::ImexScheme>
  [[nodiscard]] auto solver(const Index& cells, double cfl, double strength,
                            Scheme scheme = {}) const {
    return solver_with<Dynamo, RadiativeViscosity, Parts...>(cells, cfl, strength, scheme);
  }

  // The same with no other parts than the field and these. A grid in 3D has no Dynamo.
  template <class... Parts, class Scheme = example::ImexScheme>
  [[nodiscard]] auto solver_with(const Index& cells, double cfl, double strength,
                                 Scheme /*scheme*/ = {}) const {
    using DiscSolver =
        typename example::SolverOf<Scheme, Metric, M1, Minmod,
                                   decltype(opacity())>::template With<MagneticField, Parts...>;
    const double peak = peak_excess();
    DiscSolver made(
        setup<DiscSolver>(cells, cfl, {{KerrSchild{spin}, LogRadius{}}, EquatorialTheta{0.5}},
                          1000),
        [&](const Point& at) { return initial(at, peak); },
        [&](const Point& at) {
          return Vec3<double>{0, 0, strength * loops(at, peak)};
        });
    made.set_floors(floor);
    return made;
  }

  // The strength that gives the `magnetic_share` on this grid.
  template <class... Parts>
  [[nodiscard]] double field_strength(const Index& cells) const {
    const double peak = peak_excess();
    const double share =
        example::max_over(solver<Parts...>(cells, 1, 1), [&](const Point& at, const State& s) {
          return comoving_field2(s) / 2 / (pressure(at.x.x, equator, peak) + atmosphere(at).p);
        });
    return share > 0 ? std::sqrt(magnetic_share / share) : 0;
  }

 private:
  static constexpr double equator = WideTorus::equator;

  [[nodiscard]] WideTorus shape() const { return {spin, 15, 0.975, 22, 200}; }

  // The largest h - 1, which lies where the orbits are Kepler's.
  [[nodiscard]] double peak_excess() const {
    double most = 0;
    for (int i = 0; i <= 1000; ++i) most = std::max(most, shape().enthalpy_excess(15 + 0.01 * i));
    return most;
  }

  [[nodiscard]] double pressure(double r, double theta, double peak) const {
    return std::pow(shape().enthalpy_excess(r, theta) / peak, 4) * peak / 4;
  }
};

}  // namespace problems

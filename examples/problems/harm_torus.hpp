// A Fishbone-Moncrief torus with one weak loop of poloidal field (Gammie, McKinney & Toth 2003; the
// numbers are those of Porth et al. 2019): the problem of examples/magnetised_torus.cpp and of the
// MHD benchmark.
#pragma once

#include "m1rad/metric/maps.hpp"
#include "problems/fishbone_moncrief.hpp"
#include "problems/inner_edge.hpp"
#include "support/reductions.hpp"
#include "support/solvers.hpp"

namespace problems {

struct HarmTorus {
  double spin = 0.9375;
  double r_in = 6, r_peak = 12, r_out = 50;
  double beta = 100;       // the largest gas pressure over the largest magnetic one
  double noise = 0.02;     // in the pressure
  bool coarsened = false;  // in phi, toward the poles

  using Metric = Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>;

  // From inside the horizon, and from pole to pole.
  template <class AnySolver>
  [[nodiscard]] typename AnySolver::Setup setup(const Index& cells, double cfl) const {
    shape().check();
    const double inner = std::log(inner_edge(spin, 0.87));
    return {.grid = {{cells[0], inner, std::log(r_out), Boundary::diode, Boundary::diode},
                     {cells[1], 0, 1, Boundary::mirror, Boundary::mirror},
                     {cells[2], 0, 2 * std::numbers::pi, Boundary::periodic, Boundary::periodic}},
            .metric = {{KerrSchild{spin}, LogRadius{}}, EquatorialTheta{0.3}},
            .gas = {4.0 / 3},
            .cfl = cfl,
            .lorentz_ceiling = 50,
            .field_ceilings = {.b2_over_rho = 50, .b2_over_p = 7500},
            .polar_coarsening = coarsened};
  }

  // A polytrope of index 3, whose peak has rho = 1.
  [[nodiscard]] double density(const Point& at) const {
    return std::pow(shape().enthalpy_excess(at.x.x, at.x.y) / shape().enthalpy_excess(r_peak), 3);
  }

  [[nodiscard]] State initial(const Point& at) const {
    const double rho = density(at);
    if (rho <= floor(at).rho) return {floor(at).rho, floor(at).p};
    const double ripple = std::sin(1e3 * at.x.x + 1e4 * at.x.y + 1e2 * at.x.x * at.x.z);
    const double p = rho * shape().enthalpy_excess(at.x.x, at.x.y) / 4;
    return {rho, (1 + noise * ripple) * p, shape().velocity(at)};
  }

  [[nodiscard]] static Floor floor(const Point& at) {
    return {1e-5 * std::pow(at.x.x, -1.5), 3.3e-8 * std::pow(at.x.x, -2.5)};
  }

  // The field lines follow the density: A_phi = strength max(rho - 0.2, 0).
  template <class... Parts, class Scheme = example::ImexScheme>
  [[nodiscard]] auto solver(const Index& cells, double cfl, double strength,
                            Scheme /*scheme*/ = {}) const {
    using MhdSolver = typename example::SolverOf<Scheme, Metric, NoRadiation,
                                                 Minmod>::template With<MagneticField, Parts...>;
    MhdSolver made(
        setup<MhdSolver>(cells, cfl), [this](const Point& at) { return initial(at); },
        [&](const Point& at) {
          return Vec3<double>{0, 0, strength * std::max(density(at) - 0.2, 0.0)};
        });
    made.set_floors(floor);
    return made;
  }

  // The strength that gives `beta` on this grid.
  [[nodiscard]] double field_strength(const Index& cells) const {
    const double b2 = example::max_over(
        solver(cells, 1, 1), [](const Point&, const State& s) { return comoving_field2(s); });
    return std::sqrt(2 * (shape().enthalpy_excess(r_peak) / 4) / (beta * b2));
  }

 private:
  [[nodiscard]] FishboneMoncrief shape() const { return {spin, r_in, r_peak}; }
};

}  // namespace problems

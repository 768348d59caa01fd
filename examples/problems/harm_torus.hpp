// A Fishbone-Moncrief torus with one loop of poloidal field: the problem of
// examples/magnetised_torus.cpp and of the MHD benchmark. The weak loop has the numbers of Porth et
// al. (2019), and the one that arrests the disc those of Wong et al. (2022).
#pragma once

#include "m1rad/metric/maps.hpp"
#include "m1rad/problems/fishbone_moncrief.hpp"
#include "problems/disc_choices.hpp"
#include "problems/inner_edge.hpp"
#include "support/solvers.hpp"

namespace problems {

using namespace m1rad;

struct HarmTorus {
  double spin = 0.9375;
  double beta = 100;  // the largest gas pressure over the largest magnetic one
  DiscChoices choices{};

  static constexpr double noise = 0.02;  // in the pressure

  using Metric = Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>;

  [[nodiscard]] PolytropicTorus<FishboneMoncrief> torus() const {
    if (choices.mad) return PolytropicTorus(FishboneMoncrief{spin, 20, 41}, 2.25, choices.axis());
    return PolytropicTorus(FishboneMoncrief{spin, 6, 12}, 3, choices.axis());
  }

  // From inside the horizon, and from pole to pole. An arrested or tilted disc needs no finer cells
  // at the equator.
  template <class AnySolver>
  [[nodiscard]] typename AnySolver::Setup setup(const Index& cells, double cfl) const {
    const double inner = std::log(inner_edge(spin, 0.87)),
                 outer = std::log(choices.mad ? 1000 : 50);
    const double h = choices.tilt != 0 ? 1 : (choices.mad ? 0.7 : 0.3);
    return {.grid = {{cells[0], inner, outer, Boundary::diode, Boundary::diode},
                     {cells[1], 0, 1, Boundary::mirror, Boundary::mirror},
                     choices.azimuth(cells[2])},
            .metric = {{KerrSchild{spin}, LogRadius{}}, EquatorialTheta{h}},
            .gas = {choices.mad ? 13.0 / 9 : 4.0 / 3},
            .cfl = cfl,
            .lorentz_ceiling = 50,
            .field_ceilings = {.b2_over_rho = 50, .b2_over_p = 7500},
            .local_steps = choices.mad,
            .polar_coarsening = choices.coarsened};
  }

  [[nodiscard]] static Floor floor(const Point& at) {
    return {1e-5 * std::pow(at.x.x, -1.5), 3.3e-8 * std::pow(at.x.x, -2.5)};
  }

  template <class... Parts, class Scheme = example::ImexScheme>
  [[nodiscard]] auto solver(const Index& cells, double cfl, double strength,
                            Scheme /*scheme*/ = {}) const {
    using MhdSolver = typename example::SolverOf<Scheme, Metric, NoRadiation,
                                                 Minmod>::template With<MagneticField, Parts...>;
    const auto gas = torus();
    const auto initial = [&](const Point& at) {
      State state = gas.state(at);
      state.p *= 1 + noise * std::sin(1e3 * at.x.x + 1e4 * at.x.y + 1e2 * at.x.x * at.x.z);
      return state.rho > floor(at).rho ? state : State{floor(at).rho, floor(at).p};
    };
    MhdSolver made(setup<MhdSolver>(cells, cfl), initial, [&](const Point& at) {
      return strength * (choices.mad ? mad_loop(gas, at) : sane_loop(gas, at));
    });
    made.set_floors(floor);
    return made;
  }

  // The strength that gives `beta` on a meridional plane of this grid, without the tilt.
  [[nodiscard]] double field_strength(const Index& cells) const {
    const HarmTorus upright{spin, beta, {choices.mad}};
    const double peak = torus().pressure(torus().shape.r_peak);
    return m1rad::field_strength(upright.solver({cells[0], cells[1], 1}, 1, 1), beta,
                                 [peak](const Point& /*at*/) { return peak; });
  }
};

}  // namespace problems

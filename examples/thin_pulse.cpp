// A pulse of radiation spreading through transparent gas, in three dimensions.
// Sadowski et al. (2013), section 4.4.
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "problems/pulse.hpp"
#include "support/driver.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
namespace pulse = problems::pulse;

// The shell where it crosses the x axis: its mean radius, its energy per unit area, and its peak.
struct Front {
  double radius = 0, column = 0, peak = 0;
};

template <class AnySolver>
Front front_of(const AnySolver& solver) {
  const Grid& grid = solver.grid();
  const auto light = [&](const Point& at, const State& state) {
    return example::tent(at.x.y / grid.y.spacing()) * example::tent(at.x.z / grid.z.spacing()) *
           state.Ehat;
  };
  const auto moment = [&](const Point& at, const State& s) {
    return std::abs(at.x.x) * light(at, s);
  };
  const double column = example::sum_over(solver, light);
  return {example::sum_over(solver, moment) / column, column, example::max_over(solver, light)};
}

// The radiation's energy on the grid. Gas at rest takes none of it by scattering.
template <class AnySolver>
double radiated(const AnySolver& solver) {
  const Grid& grid = solver.grid();
  return grid.x.spacing() * grid.y.spacing() * grid.z.spacing() *
         example::sum_over(solver, [](const Point&, const State& state) {
           return zamo_radiation(M1{}, state).energy;
         });
}

int problem(Driver& driver) {
  driver.parse("A pulse of light in transparent gas.",
               {.cells = {51, 51, 51}, .t_end = 35, .cfl = 1});
  PaperSolver<Minkowski, M1, Minmod, OpacityPerMass> solver({.grid = pulse::cube(driver.cells()),
                                                             .a_rad = pulse::a_rad,
                                                             .opacity = {0, 1e-6},
                                                             .recon = {2},
                                                             .cfl = driver.cfl()},
                                                            pulse::at_rest);
  const double initial = radiated(solver);
  driver.at({0}, [&] { driver.snapshot("t0"); });
  driver.at({15}, [&] {
    const Front front = front_of(solver);
    driver.record("front",
                  {{"radius", front.radius}, {"column", front.column}, {"peak", front.peak}});
    driver.snapshot("t15");
  });
  driver.run(solver);

  // The shell has formed by t = 15, and its foot reaches the boundary soon after t = 35.
  const auto at_15 = [&driver](const char* name) {
    const std::vector<double> values = driver.recorded("front", name);
    return values.empty() ? 0 : values[0];
  };
  const Front early{at_15("radius"), at_15("column"), at_15("peak")};
  const Front late = front_of(solver);
  const bool applies = driver.is_full_size() && solver.time() == 35;
  const double cell = solver.grid().x.spacing();
  driver.check_if(applies, "front_in_cells", std::abs(late.radius - solver.time()) / cell, 2);
  driver.check_if(applies, "energy", std::abs(radiated(solver) / initial - 1), 1e-6);
  if (early.radius > 0 && late.radius > early.radius) {
    // The peak falls a little faster than the energy per area, as the grid widens the shell.
    const double growth = std::log(late.radius / early.radius);
    driver.check_if(applies, "exponent_plus_2",
                    std::abs(std::log(late.column / early.column) / growth + 2), 0.2);
    driver.result("peak_exponent", std::log(late.peak / early.peak) / growth);
  }
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "thin_pulse", problem); }

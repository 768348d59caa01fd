// A beam of radiation bends around a Schwarzschild black hole, through gas that falls freely.
// Sadowski et al. (2013), section 4.7, against the null geodesic.
#include <numbers>

#include "m1rad/io/text_table.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/driver.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
using std::numbers::pi;

// The unit of density is that of the paper's authors, in which Ehat << rho.
constexpr Units units{.density_scale = 1.35e28};
constexpr double phi_probe = 0.5;

struct Beam {
  double radius, half_width;  // at phi = 0
  double r_in, r_out;         // of the grid

  // Gas at rest, in equilibrium with radiation at 1e7 K.
  static State ambient(const Point& /*at*/) {
    const double T = 1e7 * units.kelvin();
    return {1, T, {}, units.a_rad() * std::pow(T, 4)};
  }

  // Gas passes freely. The edges are dark, except for the beam, at 1e10 K in the static frame.
  [[nodiscard]] State operator()(const Ghost& ghost) const {
    const bool lit = ghost.direction == 2 && std::abs(ghost.point.x.x - radius) < half_width;
    const double E = ambient(ghost.point).Ehat * (lit ? 1e12 : 1);
    return with_zamo_radiation(M1{}, ghost.nearest, E, {0, 0, lit ? 0.99999 * E : 0});
  }
};

// The radius at phi_probe of the geodesic through the beam's centre.
double geodesic_radius(const std::string& model) {
  const TextTable table(fmt::format("{}/geodesics_beam{}.csv", M1RAD_REFERENCE_DIR, model));
  const std::vector<double> phi = table.numbers("phi"), r = table.numbers("r_centre");
  double sum = 0;
  for (std::size_t i = 0; i < r.size(); ++i)
    sum += r[i] * example::tent((phi[i] - phi_probe) / phi[1]);
  return sum;
}

int problem(Driver& driver) {
  Beam beam{};
  driver.choice(
      "--model", beam, "The beam starts at r = 3, 6 or 16",
      {{"1", {3, 0.1, 2.6, 3.5}}, {"2", {6, 0.2, 5.5, 7.5}}, {"3", {16, 0.5, 14.5, 20.5}}});
  driver.parse("A beam of light near a black hole.", {.cells = {30, 1, 60}, .t_end = 20});
  const double expected = geodesic_radius(driver.text("--model"));

  const Axis radius{driver.cells()[0], std::log(beam.r_in), std::log(beam.r_out), Boundary::user,
                    Boundary::fixed};
  const Axis phi{driver.cells()[2], 0, pi / 2, Boundary::user, Boundary::outflow};
  PaperSolver<Mapped<Schwarzschild, LogRadius>, M1, Minmod> solver(
      {.grid = {radius, {1, 0, pi}, phi},
       .gas = {1.4},
       .a_rad = units.a_rad(),
       .recon = {1},
       .cfl = driver.cfl()},
      Beam::ambient);
  driver.set_units(units);
  driver.run(solver, beam);

  // The centroid in ln r of the power that crosses phi_probe: -sqrt(-g) R^phi_t = r^2 lapse F.
  const auto power = [&phi](const Point& at, const State& s) {
    return example::tent((at.x.z - phi_probe) / phi.spacing()) * at.x.x * at.x.x * at.lapse *
           zamo_radiation(M1{}, s).momentum.z;
  };
  const auto moment = [&](const Point& at, const State& s) {
    return power(at, s) * std::log(at.x.x);
  };
  const double centroid = example::sum_over(solver, moment) / example::sum_over(solver, power);
  driver.result("centroid", std::exp(centroid));
  driver.check("centroid_in_cells", std::abs(centroid - std::log(expected)) / radius.spacing(), 1);

  const auto dark = [](const Point& /*at*/, const State& s) {
    return zamo_radiation(M1{}, s).energy > 0 ? 0 : 1;
  };
  driver.check_if(true, "cells_without_energy", example::sum_over(solver, dark), 0);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "light_beam", problem); }

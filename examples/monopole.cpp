// A spinning black hole in a magnetically dominated monopole field. The field lines come to rotate
// at Omega_H/2, and extract its spin energy (Blandford & Znajek 1977).
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "problems/inner_edge.hpp"
#include "support/accounts.hpp"
#include "support/choices.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver;
using std::numbers::pi;
using Metric = Mapped<KerrSchild, LogRadius>;

// The field lines' angular velocity, Omega_F = v^phi - v^r B^phi/B^r.
double field_line_rate(const Point& at, const State& s) {
  const Vec3<double> v = at.coordinate_velocity(s.u), B = at.coordinate_field(s.B);
  return v.z - v.x * B.z / B.x;
}

// Writes Omega_F/Omega_H in the cells at the horizon. Returns its largest error.
double worst_error(Driver& driver, const auto& solver, double r_horizon, double omega) {
  const Axis& axis = solver.grid().x;
  const auto layer = static_cast<int>((std::log(r_horizon) - axis.lower) / axis.spacing());
  example::Columns rates{{"theta", {}}, {"rate", {}}};
  double worst = 0;
  solver.block().for_each([&](const Index& cell) {
    if (cell[0] != layer) return;
    const Point at = solver.point(cell);
    const double rate = field_line_rate(at, solver.state(cell)) / omega;
    example::append_row(rates, {at.x.y, rate});
    worst = std::max(worst, std::abs(rate / 0.5 - 1));
  });
  driver.table_in_parts("horizon", rates);
  return solver.ranks().max(worst);
}

template <class Scheme>
void solve(Driver& driver, double spin, double sigma, Scheme /*scheme*/) {
  const double r_horizon = horizon_radius(spin);
  typename example::SolverOf<Scheme, Metric, NoRadiation, Minmod>::template With<MagneticField>
      solver(
          {.grid = {{driver.cells()[0], std::log(problems::inner_edge(spin, 0.8)), std::log(100),
                     Boundary::diode, Boundary::diode},
                    {driver.cells()[1], 0, pi, Boundary::mirror, Boundary::mirror},
                    {1, 0, 2 * pi}},
           .metric = {{spin}, {}},
           .gas = {4.0 / 3},
           .cfl = driver.cfl(),
           .lorentz_ceiling = 50,
           .field_ceilings = {.b2_over_rho = sigma, .b2_over_p = 100 * sigma}},
          [sigma](const Point& at) {
            const double rho = std::pow(at.x.x, -4) / sigma;
            return State{rho, rho / 100};
          },
          [](const Point& at) {
            return Vec3<double>{0, 0, 1 - std::cos(at.x.y)};
          });
  driver.run(solver);

  // The power to sixth order in Omega_H (Tchekhovskoy, Narayan & McKinney 2010).
  const double omega = spin / (2 * r_horizon), o2 = omega * omega;
  const double expected = 2 * pi / 3 * o2 * (1 + 1.38 * o2 - 9.2 * o2 * o2);
  const double power = example::flow_at_radius(solver, r_horizon).field_energy;
  driver.result("power", power);
  driver.check("field_line_rate", worst_error(driver, solver, r_horizon, omega), 0.03);
  driver.check("power", std::abs(power / expected - 1), 0.05);
  example::check_divergence(driver, solver);
}

int problem(Driver& driver) {
  double spin = 0.5, sigma = 300;
  driver.option("--spin", spin, "Of the hole: a/M", above(0).below(1));
  driver.option("--magnetisation", sigma, "The most that b^2/rho may be", above(0));
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  driver.parse("The Blandford-Znajek monopole.", {.cells = {128, 128}, .t_end = 100, .cfl = 0.8});

  std::visit([&](auto policy) { solve(driver, spin, sigma, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "monopole", problem); }

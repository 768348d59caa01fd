// A magnetised torus that becomes turbulent and accretes onto a Kerr black hole, without radiation.
// problems/harm_torus.hpp has its initial state, field and floors.
#include "problems/harm_torus.hpp"
#include "support/accounts.hpp"
#include "support/disc_options.hpp"
#include "support/turbulence.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, problems::HarmTorus;

// The integral of sqrt(-g) b^2/2 outside the horizon.
double magnetic_energy(const auto& solver, const HarmTorus& torus) {
  const Grid& grid = solver.grid();
  double sum = 0;
  solver.block().for_each([&](const Index& cell) {
    const Vec3<double> x = grid.centre(cell);
    const auto [r, theta, phi] = solver.setup().metric.physical(x);
    if (r < horizon_radius(torus.spin)) return;
    const double area = r * r + std::pow(torus.spin * std::cos(theta), 2);
    const double dtheta = std::sqrt(solver.setup().metric(x).ss.yy / area) * grid.y.spacing();
    const double volume =
        area * std::sin(theta) * (r * grid.x.spacing()) * dtheta * grid.z.spacing();
    sum += volume * comoving_field2(solver.state(cell)) / 2;
  });
  return torus.choices.wedges * solver.ranks().sum(sum);
}

Flow flow_at(const auto& solver, const HarmTorus& torus, double r) {
  return torus.choices.whole(example::flow_at_radius(solver, r));
}

// The accretion rates through the horizon. The energy includes the rest mass.
example::Row history_of(const auto& solver, const HarmTorus& torus) {
  const Flow flow = flow_at(solver, torus, horizon_radius(torus.spin));
  return {{"mdot", -flow.mass},
          {"edot", -(flow.mass + flow.gas_energy + flow.field_energy)},
          {"ldot", -flow.momentum.z},
          {"poynting", flow.field_energy},
          {"magnetic_flux", flow.magnetic_flux},
          {"magnetic_energy", magnetic_energy(solver, torus)}};
}

// What an arrested disc is measured by (Narayan et al. 2022): the flux through the horizon, and
// the mass and the power through r = 5, where the floors have not yet added to them.
example::Row jet_of(const auto& solver, const HarmTorus& torus) {
  const Flow flow = flow_at(solver, torus, 5);
  return {{"magnetic_flux", flow_at(solver, torus, horizon_radius(torus.spin)).magnetic_flux},
          {"mdot", -flow.mass},
          {"power", flow.energy()},
          {"poynting", flow.field_energy}};
}

template <class Scheme>
void solve(Driver& driver, const HarmTorus& torus, Scheme /*scheme*/) {
  auto solver =
      torus.solver(driver.cells(), driver.cfl(), torus.field_strength(driver.cells()), Scheme{});
  driver.every(torus.choices.mad ? 25 : 5, [&] {
    driver.record("history", history_of(solver, torus));
    driver.record("jet", jet_of(solver, torus));
    driver.record("turbulence", example::turbulence_of(solver));
  });
  driver.run(solver);

  const auto mean = [&](const char* name) {  // over the last third
    return example::mean_since(driver.recorded("jet", "time"), driver.recorded("jet", name),
                               2 * solver.time() / 3);
  };
  driver.result("magnetic_flux", example::gaussian_flux(mean("magnetic_flux"), mean("mdot")));
  driver.result("efficiency", example::ratio(mean("power"), mean("mdot")));
  driver.result("poynting_efficiency", example::ratio(mean("poynting"), mean("mdot")));
  example::check_budgets(driver, solver);
  example::check_divergence(driver, solver);
}

int problem(Driver& driver) {
  HarmTorus torus;
  driver.option("--spin", torus.spin, "Of the hole: a/M", above(-1).below(1));
  driver.option("--beta", torus.beta, "The largest gas pressure over the largest magnetic one",
                above(0));
  example::disc_options(driver, torus.choices);
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  driver.parse("A magnetised torus around a Kerr black hole.",
               {.cells = {128, 128}, .t_end = 2000, .cfl = 0.8, .may_be_3d = true});
  example::settle_dimensions(driver, torus.choices);
  if (torus.choices.mad) driver.defaults.t_end = 10000;

  std::visit([&](auto policy) { solve(driver, torus, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "magnetised_torus", problem); }

// A magnetised torus that becomes turbulent and accretes onto a Kerr black hole, without radiation.
// problems/harm_torus.hpp has its initial state, field and floors.
#include "problems/harm_torus.hpp"
#include "support/accounts.hpp"
#include "support/choices.hpp"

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
  return solver.ranks().sum(sum);
}

// The accretion rates through the horizon. The energy includes the rest mass.
example::Row history_of(const auto& solver, const HarmTorus& torus) {
  const Flow flow = example::flow_at_radius(solver, horizon_radius(torus.spin));
  return {{"mdot", -flow.mass},
          {"edot", -(flow.mass + flow.gas_energy + flow.field_energy)},
          {"ldot", -flow.momentum.z},
          {"poynting", flow.field_energy},
          {"magnetic_flux", flow.magnetic_flux},
          {"magnetic_energy", magnetic_energy(solver, torus)}};
}

template <class Scheme>
void solve(Driver& driver, const HarmTorus& torus, Scheme /*scheme*/) {
  auto solver =
      torus.solver(driver.cells(), driver.cfl(), torus.field_strength(driver.cells()), Scheme{});
  const Totals before = solver.totals();
  driver.every(5, [&] { driver.record("history", history_of(solver, torus)); });
  driver.run(solver);

  example::check_budgets(driver, before, solver.totals(), solver.ledger());
  example::check_divergence(driver, solver);
}

int problem(Driver& driver) {
  HarmTorus torus;
  driver.option("--spin", torus.spin, "Of the hole: a/M", above(-1).below(1));
  driver.option("--beta", torus.beta, "The largest gas pressure over the largest magnetic one",
                above(0));
  driver.flag("--polar-coarsening", torus.coarsened,
              "Join cells in phi toward the poles, for a longer step");
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  driver.parse("A magnetised torus around a Kerr black hole.",
               {.cells = {128, 128}, .t_end = 2000, .cfl = 0.8, .may_be_3d = true});

  std::visit([&](auto policy) { solve(driver, torus, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "magnetised_torus", problem); }

// A radiating torus around a Kerr black hole: the template for a problem of your own.
// problems/torus.hpp has its initial state, opacities and floors.
#include "problems/torus.hpp"
#include "support/accounts.hpp"
#include "support/choices.hpp"
#include "support/observers.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, problems::Torus;

// The accretion rate through the horizon and the luminosity at r = 500, in Eddington units.
template <class AnySolver>
example::Row history_of(const AnySolver& solver, const Torus& torus) {
  const Units units = torus.units();
  const auto flow_at = [&solver](double r) { return example::flow_at_radius(solver, r); };
  return {{"mdot", -flow_at(horizon_radius(torus.spin)).mass / units.eddington_rate()},
          {"luminosity", flow_at(500).radiation_energy / units.eddington_luminosity()}};
}

void solve(Driver& driver, const Torus& torus, const auto& opacity, auto scheme,
           example::Observers& observers) {
  auto solver = torus.solver(driver.cells()[0], driver.cells()[1], opacity, driver.cfl(), scheme);

  driver.set_units(torus.units());
  driver.every(5, [&] { driver.record("history", history_of(solver, torus)); });
  observers.watch(solver);
  driver.run(solver);
  observers.write_table(torus.units().eddington_luminosity());
  const Ledger ledger = solver.ledger();
  example::check_budgets(driver, solver);
  driver.result("repairs_over_radiated", example::ratio(ledger.repaired_energy(), ledger.radiated));
}

int problem(Driver& driver) {
  Torus torus;
  bool compton = false;
  driver.option("--spin", torus.spin, "Of the hole: a/M", above(-1).below(1));
  driver.option("--mass", torus.solar_masses, "Of the hole, in solar masses", above(0));
  driver.option("--peak-density", torus.peak_density, "Of the torus, in g/cm^3", above(0));
  driver.flag("--compton", compton, "Add the thermal Compton exchange");
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  example::Observers observers(driver, {.width = 300, .pixels = 128});
  driver.parse("A radiating torus around a Kerr black hole.",
               {.cells = {128, 128}, .t_end = 2000, .cfl = 0.8});
  const auto exchange = ThermalCompton(torus.units(), Torus::kappa_es);
  std::visit(
      [&](auto policy) {
        compton ? solve(driver, torus, torus.opacity() + exchange, policy, observers)
                : solve(driver, torus, torus.opacity(), policy, observers);
      },
      scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "radiative_torus", problem); }

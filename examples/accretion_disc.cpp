// A magnetised disc that feeds a black hole faster than the Eddington rate, and shines.
// problems/disc.hpp has its initial state, field, opacities and floors.
#include "problems/disc.hpp"
#include "support/accounts.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, problems::Disc;

// The efficiency of a thin disc without spin, which defines the Eddington rate.
constexpr double thin_efficiency = 0.057;

// The mass that the hole takes in, in Eddington rates. In Eddington luminosities, the power of all
// kinds that it leaves outside, and the light at r = 500.
template <class AnySolver>
example::Row history_of(const AnySolver& solver, const Disc& disc) {
  const double eddington = disc.units().eddington_luminosity(Disc::kappa_es);
  const Flow flow = example::flow_at_radius(solver, horizon_radius(disc.spin));
  return {{"mdot", -flow.mass * thin_efficiency / eddington},
          {"power", (flow.gas_energy + flow.field_energy + flow.radiation_energy) / eddington},
          {"luminosity", example::flow_at_radius(solver, 500).radiation_energy / eddington}};
}

template <class... Parts>
void solve(Driver& driver, const Disc& disc) {
  auto solver = disc.solver<Parts...>(driver.cells(), driver.cfl(),
                                      disc.field_strength<Parts...>(driver.cells()));
  const Totals before = solver.totals();
  driver.set_units(disc.units());
  driver.every(20, [&] { driver.record("history", history_of(solver, disc)); });
  driver.run(solver);

  const Ledger ledger = solver.ledger();
  example::check_budgets(driver, before, solver.totals(), ledger);
  example::check_divergence(driver, solver);
  const auto mean = [&](const char* name) {
    return driver.mean("history", name, solver.time() / 2);
  };
  driver.result("mdot", mean("mdot"));
  driver.result("efficiency", thin_efficiency * mean("power") / mean("mdot"));
  driver.result("luminosity", mean("luminosity"));
  driver.result("repairs_over_radiated", ledger.repaired_energy() / ledger.radiated);
  driver.result("step_seconds", solver.zone_cycles() / driver.zone_cycles_per_second());
}

int problem(Driver& driver) {
  Disc disc;
  bool viscous = true, counted = true;
  const auto on_or_off = [&driver](const char* name, bool& value, const char* help) {
    driver.choice(name, value, help, {{"on", true}, {"off", false}});
  };
  driver.option("--spin", disc.spin, "Of the hole: a/M", above(-1).below(1));
  driver.option("--mass", disc.solar_masses, "Of the hole, in solar masses", above(0));
  driver.option("--peak-density", disc.peak_density,
                "Of the torus, in g/cm^3; by default it goes as 1/mass", above(0));
  on_or_off("--local-steps", disc.local_steps, "Longer time steps far from the hole");
  on_or_off("--photon-number", counted, "Count the photons, which gives the light its colour");
  on_or_off("--dynamo", disc.dynamo, "The mean-field dynamo");
  on_or_off("--viscosity", viscous, "Radiative viscosity");
  driver.parse("A magnetised, radiating disc around a black hole.",
               {.cells = {128, 128}, .t_end = 20000, .cfl = 0.8});
  if (!driver.given("--peak-density")) disc.peak_density *= Disc{}.solar_masses / disc.solar_masses;
  if (viscous) {
    counted ? solve<RadiativeViscosity, PhotonNumber>(driver, disc)
            : solve<RadiativeViscosity>(driver, disc);
  } else {
    counted ? solve<PhotonNumber>(driver, disc) : solve<>(driver, disc);
  }
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "accretion_disc", problem); }

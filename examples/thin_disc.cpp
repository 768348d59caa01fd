// A radiating, magnetised disc below the Eddington rate, beside Novikov and Thorne's.
// problems/thin_disc.hpp has its initial state, field and grid.
#include "problems/thin_disc.hpp"

#include "support/accounts.hpp"
#include "support/choices.hpp"
#include "support/photosphere.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, problems::ThinDisc;

// The radius inside which the luminosity is taken.
constexpr double inner_disc = 30;

// The steady disc's flux, and its luminosity inside each radius.
void write_reference(Driver& driver, const ThinDisc& disc) {
  example::Columns steady{{"r", {}}, {"flux", {}}, {"luminosity", {}}};
  for (int n = 0; n <= 100; ++n) {
    const double r = disc.steady().inner_edge() *
                     std::pow(ThinDisc::outer_edge / disc.steady().inner_edge(), n / 100.0);
    example::append_row(steady,
                        {r, disc.accretion_rate() * disc.steady().flux(r),
                         disc.accretion_rate() * disc.steady().luminosity(r) / disc.eddington()});
  }
  driver.table("reference", steady);
}

void solve(Driver& driver, const ThinDisc& disc, auto scheme) {
  auto solver = disc.solver(driver.cells(), driver.cfl(), scheme);
  const auto b2 = [](const Point&, const State& state) { return comoving_field2(state); };
  driver.set_units(disc.gas().units());
  driver.add_field({"b2", [&] { return cell_values(solver, b2); }});
  driver.add_field({"tau_north", [&] { return optical_depth(solver, 1, Toward::lower); }});
  driver.add_field({"tau_south", [&] { return optical_depth(solver, 1, Toward::upper); }});
  driver.every(10, [&] {
    const Flow horizon = example::flow_at_radius(solver, horizon_radius(disc.spin));
    driver.record(
        "history",
        {{"mdot", -horizon.mass * disc.steady().efficiency() / disc.eddington()},
         {"luminosity", example::luminosity_inside(solver, inner_disc) / disc.eddington()}});
  });
  driver.run(solver);

  write_reference(driver, disc);
  for (const char* name : {"mdot", "luminosity"})
    driver.result(name,
                  example::mean_since(driver.recorded("history", "time"),
                                      driver.recorded("history", name), driver.averages().from));
  driver.result("steady_luminosity",
                disc.accretion_rate() * disc.steady().luminosity(inner_disc) / disc.eddington());
  const Ledger ledger = solver.ledger();
  driver.result("repairs_over_radiated", example::ratio(ledger.repaired_energy(), ledger.radiated));
  example::check_budgets(driver, solver);
  example::check_divergence(driver, solver);
}

int problem(Driver& driver) {
  ThinDisc disc;
  example::ImexOrSharp scheme = example::SharpScheme{};
  driver.option("--spin", disc.spin, "Of the black hole: a/M", above(-1).below(1));
  driver.option("--mass", disc.solar_masses, "Of the black hole, in solar masses", above(0));
  driver.option("--mdot", disc.mdot, "The initial disc's luminosity, over Eddington's",
                above(0).at_most(1));
  example::scheme_option(driver, scheme);
  driver.parse("A thin, magnetised, radiating disc around a black hole.", {.cells = {128, 64},
                                                                           .t_end = 3000,
                                                                           .cfl = 0.8,
                                                                           .snapshot_every = 250,
                                                                           .averaged_share = 0.5,
                                                                           .average_every = 4});
  std::visit([&](auto policy) { solve(driver, disc, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "thin_disc", problem); }

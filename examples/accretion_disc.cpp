// A radiative MHD disc that accretes onto a black hole above the Eddington rate.
// problems/disc.hpp has its initial state, field, opacities and floors.
#include "problems/disc.hpp"
#include "support/accounts.hpp"
#include "support/disc_options.hpp"
#include "support/observers.hpp"
#include "support/photosphere.hpp"
#include "support/turbulence.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, example::ratio, problems::Disc;

// The efficiency of a thin disc without spin, which defines the Eddington rate.
constexpr double thin_efficiency = 0.057;

// Mdot/Mdot_Edd at the horizon; the total power there and the luminosity far out, over L_Edd; and
// the horizon's magnetic flux.
example::Row rates_of(const Disc& disc, const Flow& horizon, const Flow& far) {
  const double eddington = disc.units().eddington_luminosity(Disc::kappa_es);
  return {{"mdot", -horizon.mass * thin_efficiency / eddington},
          {"power", horizon.energy() / eddington},
          {"luminosity", far.radiation_energy / eddington},
          {"magnetic_flux", example::gaussian_flux(horizon.magnetic_flux, horizon.mass)}};
}

template <class... Parts>
void solve(Driver& driver, const Disc& disc, auto scheme, auto closure,
           example::Observers& observers) {
  auto solver = disc.solver<Parts...>(
      driver.cells(), driver.cfl(), disc.field_strength<Parts...>(driver.cells()), scheme, closure);
  const int horizon = nearest_layer(solver, 0, horizon_radius(disc.spin));
  const int far = nearest_layer(solver, 0, 500);
  const double eddington = disc.units().eddington_luminosity(Disc::kappa_es);
  const auto b2 = [](const Point&, const State& state) { return comoving_field2(state); };
  driver.set_units(disc.units());
  driver.add_field({"b2", [&] { return cell_values(solver, b2); }});
  driver.add_field({"tau_r", [&] { return optical_depth(solver, 0, Toward::upper); }});
  driver.add_field({"tau_north", [&] { return optical_depth(solver, 1, Toward::lower); }});
  driver.add_field({"tau_south", [&] { return optical_depth(solver, 1, Toward::upper); }});
  const auto latest = [&](int layer) { return disc.choices.whole(solver.flow(0, layer)); };
  driver.every(25, [&] {
    driver.record("history", rates_of(disc, latest(horizon), latest(far)));
    driver.record(
        "photosphere",
        {{"luminosity", disc.choices.wedges * example::luminosity_inside(solver, 30) / eddington}});
    driver.record("turbulence", example::turbulence_of(solver));
  });
  observers.watch(solver);
  driver.run(solver);
  observers.write_table(eddington);

  const std::vector<Flow>& means = driver.averages().flows[0];
  const auto flow = [&](int layer) {
    return means.empty() ? latest(layer) : disc.choices.whole(means[layer]);
  };
  for (const auto& [name, rate] : rates_of(disc, flow(horizon), flow(far)))
    driver.result(name, rate);
  driver.result("efficiency", ratio(-flow(horizon).energy(), flow(horizon).mass));
  driver.result("radiative_efficiency", ratio(-flow(far).radiation_energy, flow(horizon).mass));
  const double inner =
      example::mean_since(driver.recorded("photosphere", "time"),
                          driver.recorded("photosphere", "luminosity"), driver.averages().from);
  driver.result("inner_efficiency",
                solver.steps() > 0 ? -inner * eddington / flow(horizon).mass : 0);
  double spread = 0;  // of the accretion rate out to r = 15
  for (int layer = nearest_layer(solver, 0, 15); layer > horizon; --layer)
    spread = std::max(spread,
                      std::abs(ratio(flow(layer).mass - flow(horizon).mass, flow(horizon).mass)));
  driver.result("mdot_spread", spread);

  const Ledger ledger = solver.ledger();
  driver.result("repairs_over_power", ratio(ledger.repaired_energy(), ledger.inflow[0][0].energy));
  example::check_budgets(driver, solver);
  example::check_divergence(driver, solver);
  driver.result("step_seconds", ratio(solver.zone_cycles(), driver.zone_cycles_per_second()));
}

int problem(Driver& driver) {
  Disc disc;
  bool counted = true, quick = false;
  driver.option("--spin", disc.spin, "Of the hole: a/M", above(-1).below(1));
  driver.option("--mass", disc.solar_masses, "Of the hole, in solar masses", above(0));
  driver.option("--peak-density", disc.peak_density,
                "Of the torus, in g/cm^3; by default it goes as 1/mass", above(0));
  example::on_or_off(driver, "--local-steps", disc.local_steps,
                     "Longer time steps far from the hole");
  example::on_or_off(driver, "--photon-number", counted,
                     "Count the photons, which gives the light its colour");
  example::on_or_off(driver, "--dynamo", disc.dynamo, "The mean-field dynamo of a 2D run");
  example::on_or_off(driver, "--viscosity", disc.viscous, "Radiative viscosity, under M1");
  driver.flag("--quick", quick,
              "A first picture: 64 x 48 cells and three wide loops, until t = 3000");
  example::disc_options(driver, disc.choices);
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  example::M1OrOrdinates<80> closure;
  example::closure_option(driver, closure);
  example::Observers observers(driver, {.width = 1000, .pixels = 128});
  driver.parse("A magnetised, radiating disc around a black hole.", {.cells = {128, 96},
                                                                     .t_end = 20000,
                                                                     .cfl = 0.8,
                                                                     .may_be_3d = true,
                                                                     .snapshot_every = 250,
                                                                     .averaged_share = 0.5});
  if (quick) driver.defaults.cells = {64, 48}, driver.defaults.t_end = 3000, disc.loop_count = 3;
  if (example::settle_dimensions(driver, disc.choices)) {
    detail::require(!disc.dynamo || !driver.given("--dynamo"), "--dynamo on needs a 2D grid");
    disc.dynamo = false, driver.omit("--dynamo");
  }
  if (closure.index() > 0) driver.omit("--viscosity");
  driver.defaults.average_every = disc.local_steps ? 4 : 200;
  if (!driver.given("--peak-density")) disc.peak_density *= Disc{}.solar_masses / disc.solar_masses;
  std::visit(
      [&](auto... policies) {
        counted ? solve<PhotonNumber>(driver, disc, policies..., observers)
                : solve<>(driver, disc, policies..., observers);
      },
      scheme, closure);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "accretion_disc", problem); }

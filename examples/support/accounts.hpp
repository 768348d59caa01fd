// Fluxes through a sphere, and the checks of conservation and of div B.
#pragma once

#include <cmath>
#include <numbers>

#include "m1rad/diagnostics/layers.hpp"
#include "support/driver.hpp"

namespace example {

// a / b, which is 0 while nothing has flowed, as before the first step.
inline double ratio(double a, double b) { return a == 0 ? 0 : a / b; }

// Through the faces nearest to the radius r.
template <class Solver>
m1rad::Flow flow_at_radius(const Solver& solver, double r) {
  return solver.flow(0, m1rad::nearest_layer(solver, 0, r));
}

// The mean of a history's column from this time on, or its last value.
inline double mean_since(const std::vector<double>& times, const std::vector<double>& values,
                         double from) {
  double sum = 0, count = 0;
  for (std::size_t n = 0; n < times.size(); ++n) {
    if (times[n] >= from || n + 1 == times.size()) sum += values[n], ++count;
  }
  return count > 0 ? sum / count : 0;
}

// Phi/sqrt(Mdot) in Gaussian units, which is about 50 in a MAD.
inline double gaussian_flux(double flux, double mdot) {
  return ratio(flux, std::sqrt(std::abs(mdot) / (4 * std::numbers::pi)));
}

// Conservation: final total = initial total + inflow + what floors and fix-ups added.
template <class Solver>
void check_budgets(Driver& driver, const Solver& solver) {
  const m1rad::Totals after = solver.totals();
  const m1rad::Ledger ledger = solver.ledger();
  const m1rad::Budget before = ledger.initial, gained = ledger.gained();
  driver.check_if(true, "mass_budget", std::abs((after.mass - gained.mass) / before.mass - 1),
                  1e-10);
  driver.check_if(true, "energy_budget",
                  std::abs((after.energy - gained.energy) / before.energy - 1), 1e-10);
  driver.result("added_mass_fraction", ledger.added.mass / before.mass);
  driver.result("added_energy_fraction", ledger.added.energy / std::abs(before.energy));
}

// The field must have no monopoles beyond round-off.
template <class Solver>
void check_divergence(Driver& driver, const Solver& solver) {
  driver.check_if(true, "divergence", solver.field_divergence(), 1e-11);
}

}  // namespace example

// Cold gas falls freely onto a Schwarzschild black hole and radiates by bremsstrahlung.
// Sadowski et al. (2013), section 4.8, against an independent M1 solution and the gas's cooling
// law.
#include <numbers>

#include "m1rad/io/text_table.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
using std::numbers::pi;

constexpr Units units{.solar_masses = 3};
constexpr double r_in = 2.5, r_out = 2e4, r_probe = 1000;

struct Model {
  double mdot;        // over L_Edd/c^2
  double T_out, f_p;  // the temperature in K and p_rad/p_gas, at r_out
  double tolerance = 0.05;

  [[nodiscard]] double gamma() const { return 1 + (2 + 2 * f_p) / (3 + 6 * f_p); }

  // Adiabatic free fall from rest at infinity: u^r = -sqrt(2/r).
  [[nodiscard]] State free_fall(double r) const {
    const double rho = mdot * units.eddington_rate() / (4 * pi * r * r * std::sqrt(2 / r));
    const double p = rho * T_out * units.kelvin() * std::pow(r_out / r, 1.5 * (gamma() - 1));
    return {rho, p, {-std::sqrt(2 / (r - 2)), 0, 0}, 3 * f_p * p};
  }

  // The T of gas that left the adiabat at r0, a time t ago, and has since lost
  // Lambda = 1.378e19 rho^2 sqrt(T) erg/cm^3/s. With the adiabat's Lambda/p, which goes as r^(m -
  // 3/2),
  //   d sqrt(T/T_adiabat) = (gamma - 1)/2 (Lambda/p) sqrt(r/2) dr,   m = 3 (gamma - 1)/4.
  [[nodiscard]] double cooled_temperature(double r, double t) const {
    const State s = free_fall(r);
    const double Lambda = 1.378e19 * std::pow(s.rho / units.g_per_cm3(), 2) *
                          std::sqrt(s.p / s.rho / units.kelvin()) * units.erg_per_cm3() /
                          units.second();
    const double r0 = std::min(r_out, std::pow(std::pow(r, 1.5) + 1.5 * std::sqrt(2) * t, 2.0 / 3));
    const double loss = 2.0 / 3 * Lambda / s.p * r * std::sqrt(r / 2) *
                        (std::pow(r0 / r, 0.75 * (gamma() - 1)) - 1);
    return s.p / s.rho * std::pow(1 - loss, 2);
  }

  // Gas leaves as in free fall, and radiation leaves as it is.
  [[nodiscard]] State operator()(const Ghost& ghost) const {
    const State there = free_fall(ghost.point.x.x), here = free_fall(ghost.nearest_point.x.x);
    const State& s = ghost.nearest;
    return {s.rho * there.rho / here.rho, s.p * there.p / here.p, there.u, s.Ehat, s.Fhat};
  }
};

// 4 pi r^2 Fhat / L_Edd
double luminosity(const Point& at, const State& s) {
  return 4 * pi * at.x.x * at.x.x * s.Fhat.x / units.eddington_luminosity();
}

double reference_luminosity(const std::string& model) {
  const TextTable table(M1RAD_REFERENCE_DIR "/bondi_luminosity.csv");
  std::size_t row = 0;
  while (table.text(row, "model") != model) ++row;
  return table.number(row, "L_at_2e4");
}

template <class Scheme>
void solve(Driver& driver, const Model& model, Scheme /*scheme*/) {
  const double expected = reference_luminosity(driver.text("--model"));
  const Mapped metric{Schwarzschild{}, LogRadius{2.2}};
  const Axis radius{driver.cells()[0], metric.grid_radius(r_in), metric.grid_radius(r_out),
                    Boundary::user, Boundary::fixed};
  auto opacity = Thomson(units) + FreeFree(units, FreeFree::paper_coefficient);
  example::SolverOf<Scheme, Mapped<Schwarzschild, LogRadius>, M1, Mp5, decltype(opacity)> solver(
      {.grid = {radius, {1, 0, pi}},
       .metric = metric,
       .gas = {model.gamma()},
       .a_rad = units.a_rad(),
       .opacity = opacity,
       .cfl = driver.cfl()},
      [&model](const Point& at) { return model.free_fall(at.x.x); });
  driver.set_units(units);
  driver.run(solver, model);

  const double L = example::sum_over(solver, [&](const Point& at, const State& s) {
    return luminosity(at, s) *
           example::tent((metric.grid_radius(at.x.x) - metric.grid_radius(r_probe)) /
                         radius.spacing());
  });
  const double T_error = example::max_over(solver, [&](const Point& at, const State& s) {
    return std::abs(s.p / s.rho / model.cooled_temperature(at.x.x, solver.time()) - 1);
  });
  driver.result("luminosity", L);
  driver.check("luminosity", std::abs(L / expected - 1), model.tolerance);
  driver.check("temperature", T_error, 0.03);

  example::Columns cgs{{"r", {}},        {"rho", {}},  {"T", {}},
                       {"T_cooled", {}}, {"Ehat", {}}, {"L_comoving", {}}};
  solver.block().for_each([&](const Index& cell) {
    const Point at = solver.point(cell);
    const State s = solver.state(cell);
    example::append_row(cgs, {at.x.x, s.rho / units.g_per_cm3(), s.p / s.rho / units.kelvin(),
                              model.cooled_temperature(at.x.x, solver.time()) / units.kelvin(),
                              s.Ehat / units.erg_per_cm3(), luminosity(at, s)});
  });
  driver.table_in_parts("cgs", cgs);
}

int problem(Driver& driver) {
  Model model{};
  example::AnyScheme scheme = example::PaperScheme{};
  driver.choice("--model", model, "The accretion rate (E) and the log of the outer temperature (T)",
                {{"E1T6", {1, 1e6, 1.2e-4}},
                 {"E10T5", {10, 1e5, 1.2e-7}},
                 {"E10T6", {10, 1e6, 1.2e-4}},
                 {"E10T7", {10, 1e7, 1.2e-1, 0.08}},
                 {"E100T6", {100, 1e6, 1.2e-4}}});
  example::scheme_option(driver, scheme);
  driver.parse("Radiative spherical accretion.", {.cells = {512}, .t_end = 2e4, .cfl = 1});
  std::visit([&](auto chosen) { solve(driver, model, chosen); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "bondi", problem); }

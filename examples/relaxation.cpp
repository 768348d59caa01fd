// Hydrogen plasma and radiation reach equilibrium by free-free and Compton exchange.
//
// The steps grow in proportion to the time, until each is many times the time to equilibrium.
// The reference is the same problem as an ordinary differential equation, in cgs.
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/source/explicit.hpp"
#include "m1rad/source/implicit.hpp"
#include "support/driver.hpp"

namespace {

using namespace m1rad;
using example::above;
using example::Driver;

// In cgs.
struct Plasma {
  double rho = 1e-3, T0 = 1e9, T_rad0 = 1e7;

  static constexpr double c = 2.99792458e10, k = 1.380649e-16, a = 7.56573325e-15;
  static constexpr double m_e = 9.1093837015e-28, m_p = 1.67262192369e-24;

  [[nodiscard]] double heat_capacity() const { return 3 * rho * k / m_p; }

  // dT/dt, with the radiation's energy E
  [[nodiscard]] double heating(double T, double E) const {
    const double free_free = 6.4e22 * rho * std::pow(T, -3.5) * (E - a * std::pow(T, 4));
    const double compton = 0.4 * E * 4 * k * (std::pow(E / a, 0.25) - T) / (m_e * c * c);
    return c * rho * (free_free + compton) / heat_capacity();
  }
};

// T and E after a time, by Runge-Kutta steps that change neither them nor their gap by over 1%.
void integrate(const Plasma& plasma, double time, double& T, double& E) {
  const double cv = plasma.heat_capacity();
  const auto rate = [&](double dT) { return plasma.heating(T + dT, E - cv * dT); };
  while (time > 0) {
    const double T_rad = std::pow(E / Plasma::a, 0.25);
    if (std::abs(T - T_rad) < 1e-11 * T) return;
    const double room = std::min({T, E / cv, std::abs(T - T_rad) / (1 + cv * T_rad / (4 * E))});
    const double k1 = rate(0);
    const double h = std::min(time, 0.01 * room / std::abs(k1));
    const double k2 = rate(h * k1 / 2);
    const double k3 = rate(h * k2 / 2);
    const double dT = h * (k1 + 2 * k2 + 2 * k3 + rate(h * k3)) / 6;
    T += dT, E -= cv * dT, time -= h;
  }
}

template <class Source>
void solve(Driver& driver, const Plasma& plasma, Source source, int steps_per_decade) {
  const Units units{10, plasma.rho, 0.5};
  const auto opacity = Thomson(units) + FreeFree(units) + ThermalCompton(units);
  const Medium<decltype(opacity)> medium{{5.0 / 3}, units.a_rad(), opacity};
  double T = plasma.T0;
  double E = Plasma::a * std::pow(plasma.T_rad0, 4);
  const GasState<double> gas{1, T * units.kelvin(), {}};
  detail::ExchangeInput<double> cell{
      detail::conserved(medium.gas, gas, 1.0), {E * units.erg_per_cm3(), {}}, gas, 0, {}};
  const double total = cell.gas.energy + cell.radiation.energy;

  // It starts with a step that changes T or E by a small part, and ends well past equilibrium.
  const double growth = std::pow(10.0, 1.0 / steps_per_decade);
  const double speed = std::abs(plasma.heating(T, E)) / std::min(T, E / plasma.heat_capacity());
  double t = 0;
  double dt = (growth - 1) / std::max(speed, 1e-30);
  double t_end = HUGE_VAL;
  double worst = 0;
  double gap = 0;
  example::Columns history{
      {"t", {}}, {"T", {}}, {"T_rad", {}}, {"T_exact", {}}, {"T_rad_exact", {}}};
  const std::clock_t start = std::clock();
  while (t < t_end) {
    cell.dt = dt * units.second();
    const auto [state, status] = exchange(source, M1{}, medium, cell);
    if (!is_usable(status)) throw RunError(fmt::format("the step from t = {:g} s failed", t));
    driver.count_repairs("unsolved", is_solved(status) ? 0 : 1);
    cell = {state.gas_conserved, state.radiation, state.gas, 0, {}};
    integrate(plasma, dt, T, E);
    t += dt;
    dt = t * (growth - 1);

    const double T_gas = state.gas.p / state.gas.rho / units.kelvin();
    const double T_rad = std::pow(state.radiation.energy / medium.a_rad, 0.25) / units.kelvin();
    const double T_rad_exact = std::pow(E / Plasma::a, 0.25);
    example::append_row(history, {t, T_gas, T_rad, T, T_rad_exact});
    worst = std::max({worst, std::abs(T_gas / T - 1), std::abs(T_rad / T_rad_exact - 1)});
    gap = std::abs(T_gas / T - 1) + std::abs(T_rad / T - 1);
    if (std::abs(T - T_rad_exact) < 1e-9 * T) t_end = std::min(t_end, 1e4 * t);
  }
  const long steps = std::ssize(history[0].second);
  driver.report(
      t, steps, 1,
      static_cast<double>(steps) * CLOCKS_PER_SEC / static_cast<double>(std::clock() - start + 1));
  driver.table("history", history);
  driver.result("final_kelvin", history[1].second.back());

  const bool is_default = !driver.given_any({"--density", "--gas-kelvin", "--radiation-kelvin"}) &&
                          std::is_same_v<Source, ImplicitExchange>;
  driver.check_if(is_default, "temperature", worst, 10.0 / steps_per_decade);
  driver.check("equilibrium", gap, 1e-8);
  driver.check("energy", std::abs((cell.gas.energy + cell.radiation.energy) / total - 1), 1e-12);
}

int problem(Driver& driver) {
  Plasma plasma;
  int steps_per_decade = 1000;
  std::variant<ImplicitExchange, AnalyticExchange, ExplicitExchange> source;
  const example::Range kelvin = example::at_least(1).at_most(1e13);
  driver.option("--density", plasma.rho, "In g/cm^3", example::at_least(1e-30).at_most(1e10));
  driver.option("--gas-kelvin", plasma.T0, "The gas's first temperature", kelvin);
  driver.option("--radiation-kelvin", plasma.T_rad0, "The radiation's first temperature", kelvin);
  driver.option("--steps-per-decade", steps_per_decade, "Steps while the time grows tenfold",
                above(0).at_most(1e5));
  driver.choice("--source", source, "The treatment of the exchange",
                {{"implicit", ImplicitExchange{}},
                 {"analytic", AnalyticExchange{}},
                 {"explicit", ExplicitExchange{}}});
  driver.parse("Gas and radiation at rest reach equilibrium. Times are in seconds.");
  std::visit([&](auto policy) { solve(driver, plasma, policy, steps_per_decade); }, source);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "relaxation", problem); }

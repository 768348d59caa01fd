// A Marshak wave: a hot wall drives a heat front into cold, opaque matter.
// McClarren & Lowrie (2008), against the similarity solution of the diffusion equation.
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/driver.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;

// Lengths are in cm, times in cm/c and temperatures in keV. The wall is at 1 keV.
struct Slab {
  double kappa0 = 300, power = 3;  // kappa = kappa0 / T^power
  double cold = 0.01;
  static constexpr double heat_capacity = 0.3, a_rad = 0.01372;

  [[nodiscard]] static double energy(double T) {
    return heat_capacity * T + a_rad * std::pow(T, 4);
  }

  // With xi = x / sqrt(t) and the flux q / sqrt(t), matter that starts at T = 0 obeys
  //   dq = xi de / 2,   d xi = -(4 a T^3 / (3 kappa)) dT / q.
  // This integrates from a front at `xi` to the wall's T, and returns the columns xi, T and q.
  [[nodiscard]] example::Columns behind_front(double xi) const {
    constexpr int steps = 4000;
    example::Columns profile{{"x", {xi}}, {"T", {0}}, {"q", {0}}};
    double q = 0;
    for (int i = 0; i < steps; ++i) {
      const double from = 1.0 * i / steps, to = (i + 1.0) / steps;
      const double gain = xi * (energy(to) - energy(from)) / 2;
      xi -=
          4 * a_rad * std::pow((from + to) / 2, 3 + power) / (3 * kappa0 * (q + gain / 2) * steps);
      q += gain;
      example::append_row(profile, {xi, to, q});
    }
    return profile;
  }

  // The one that reaches the wall at xi = 0, by bisection.
  [[nodiscard]] example::Columns similarity_solution() const {
    double low = 0, high = 10 * std::sqrt(a_rad / (kappa0 * heat_capacity));
    for (int i = 0; i < 40; ++i) {
      const std::vector<double> xi = behind_front((low + high) / 2)[0].second;
      (std::ranges::min(xi) > 0 ? high : low) = (low + high) / 2;
    }
    return behind_front(high);
  }
};

int problem(Driver& driver) {
  Slab slab;
  driver.option("--kappa", slab.kappa0, "The absorption per cm at 1 keV", example::above(0));
  driver.option("--power", slab.power, "Of 1/T in the absorption", example::at_least(0));
  driver.option("--cold", slab.cold, "The matter's first T, in keV", example::above(0).below(1));
  driver.parse("A heat front in opaque matter.", {.cells = {20}, .t_end = 299.8, .cfl = 0.8});

  const Axis axis{.cells = driver.cells()[0],
                  .lower = 0,
                  .upper = 0.3,
                  .upper_edge = Boundary::mirror,
                  .lower_radiation = RadiationBoundary::temperature(1)};
  const double rho = Slab::heat_capacity * (IdealGas{}.gamma - 1);
  Solver<Minkowski, M1, Minmod, PowerLawOpacity>::With<FixedGas> solver(
      {.grid = {axis},
       .a_rad = Slab::a_rad,
       .opacity = {.kappa0 = slab.kappa0, .n_T = -slab.power},
       .cfl = driver.cfl()},
      [&](const Point&) {
        return State{
            .rho = rho, .p = rho * slab.cold, .Ehat = Slab::a_rad * std::pow(slab.cold, 4)};
      });
  driver.run(solver);

  example::Columns exact = slab.similarity_solution();
  const double root = std::sqrt(solver.time());
  const double intake = 2 * exact[2].second.back() * root;
  exact.pop_back();
  for (double& x : exact[0].second) x *= root;
  driver.table("reference", exact);

  const double taken = example::sum_over(solver, [&](const Point&, const State& s) {
    return axis.spacing() * (Slab::heat_capacity * (s.p / s.rho - slab.cold) + s.Ehat);
  });
  const double heated = example::sum_over(
      solver, [](const Point&, const State& s) { return s.p / s.rho > 0.5 ? 1.0 : 0.0; });
  const bool standard =
      driver.is_full_size() && !driver.given_any({"--kappa", "--power", "--cold"});
  driver.result("energy", taken);
  driver.result("exact_energy", intake);
  driver.check_if(standard, "energy", std::abs(taken / intake - 1), 0.1);
  driver.check_if(standard, "front", std::abs(heated * axis.spacing() - exact[0].second[0]), 0.015);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "marshak_wave", problem); }

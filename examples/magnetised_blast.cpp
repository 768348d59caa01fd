// A cylindrical explosion in a uniform field along x (Komissarov 1999). It has no exact solution:
// what is checked is its symmetry, its budgets and the field's divergence.
#include "support/accounts.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;

// The largest third moment of the density that is odd in x or in y, over the even one.
double asymmetry(const auto& solver) {
  const auto moment = [&](const auto& weight) {
    return example::sum_over(
        solver, [&](const Point& at, const State& s) { return s.rho * weight(at.x.x, at.x.y); });
  };
  const double odd_x = moment([](double x, double y) { return x * (x * x + y * y); });
  const double odd_y = moment([](double x, double y) { return y * (x * x + y * y); });
  const double odd_xy = moment([](double x, double y) { return x * y * std::hypot(x, y); });
  return std::max({std::abs(odd_x), std::abs(odd_y), std::abs(odd_xy)}) /
         moment([](double x, double y) { return std::pow(std::hypot(x, y), 3); });
}

template <class Scheme>
void solve(Driver& driver, double field, Scheme /*scheme*/) {
  typename example::SolverOf<Scheme, Minkowski, NoRadiation, Minmod>::template With<MagneticField>
      solver({.grid = {{driver.cells()[0], -6, 6}, {driver.cells()[1], -6, 6}},
              .gas = {4.0 / 3},
              .cfl = driver.cfl()},
             [field](const Point& at) {
               const double out = std::clamp((std::hypot(at.x.x, at.x.y) - 0.8) / 0.2, 0.0, 1.0);
               return State{
                   .rho = 0.01 * std::pow(0.01, out), .p = std::pow(3e-5, out), .B = {field, 0, 0}};
             });
  driver.run(solver);

  driver.check_if(std::abs(field) <= 0.1, "asymmetry", asymmetry(solver), 1e-10);
  example::check_budgets(driver, solver);
  example::check_divergence(driver, solver);
}

int problem(Driver& driver) {
  double field = 0.1;
  driver.option("--field", field,
                "Bx; at 1 the field's pressure is 17,000 times that of the gas outside");
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  driver.parse("A cylindrical explosion in a magnetic field.", {.cells = {200, 200}, .t_end = 4});

  std::visit([&](auto policy) { solve(driver, field, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "magnetised_blast", problem); }

// Shock tubes of relativistic MHD: those of problems/mhd_tubes.hpp, or any two states.
#include "problems/mhd_tubes.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, example::sum_over, problems::MhdTube;

// The mean errors of rho and By around a single shock, over their largest values.
void check_shock(Driver& driver, const auto& solver, const MhdTube& tube, double speed) {
  const auto check = [&](const char* name, const auto& of) {
    const double sum = sum_over(solver, [&](const Point& at, const State& s) {
      return std::abs(of(s) - of(at.x.x < speed * solver.time() ? tube.left : tube.right));
    });
    driver.check(name, sum / solver.grid().x.cells / std::max(of(tube.left), of(tube.right)), 0.01);
  };
  check("rho", [](const State& s) { return s.rho; });
  check("By", [](const State& s) { return s.B.y; });
  const double x = speed * solver.time();
  driver.table(
      "plateaus",
      {{"from", {x - 1, x}}, {"to", {x, x + 1}}, {"rho", {tube.left.rho, tube.right.rho}}});
}

// The error of the mean density in the middle third of each plateau. The thinnest is 0.04 wide,
// so the tolerance applies only to a fine grid.
void check_plateaus(Driver& driver, const auto& solver, const MhdTube& tube) {
  example::Columns exact{{"from", {}}, {"to", {}}, {"rho", {}}};
  for (const problems::Plateau& plateau : tube.plateaus) {
    const double from = plateau.from * solver.time(), to = plateau.to * solver.time();
    const auto inside = [&](const Point& at, const State& /*s*/) {
      return std::abs(at.x.x - (from + to) / 2) < (to - from) / 6 ? 1.0 : 0.0;
    };
    const double cells = sum_over(solver, inside);
    const double sum =
        sum_over(solver, [&](const Point& at, const State& s) { return inside(at, s) * s.rho; });
    example::append_row(exact, {from, to, plateau.rho});
    if (cells == 0) continue;
    driver.check_if(driver.is_full_size() && solver.grid().x.cells >= 3200,
                    fmt::format("plateau_{}", exact[0].second.size()),
                    std::abs(sum / cells / plateau.rho - 1), 0.01);
  }
  driver.table("plateaus", exact);
}

template <class Scheme>
void solve(Driver& driver, const MhdTube& tube, double half_width, Scheme /*scheme*/) {
  typename example::SolverOf<Scheme, Minkowski, NoRadiation, Minmod>::template With<MagneticField>
      solver({.grid = {{driver.cells()[0], -half_width, half_width}},
              .gas = {tube.gamma},
              .cfl = driver.cfl()},
             [&tube](const Point& at) { return at.x.x < 0 ? tube.left : tube.right; });
  driver.run(solver);

  if (driver.given_any({"--left", "--right", "--gamma", "--half-width"})) return;
  tube.shock_speed ? check_shock(driver, solver, tube, *tube.shock_speed)
                   : check_plateaus(driver, solver, tube);
}

int problem(Driver& driver) {
  MhdTube tube;
  double half_width = 2;
  driver.choice("--case", tube, "Komissarov's seven, and two more shocks", problems::mhd_tubes());
  for (auto [name, s] : {std::pair{"--left", &tube.left}, {"--right", &tube.right}}) {
    driver.option(name,
                  {{"rho", s->rho, above(0)},
                   {"p", s->p, above(0)},
                   {"ux", s->u.x},
                   {"uy", s->u.y},
                   {"uz", s->u.z},
                   {"Bx", s->B.x},
                   {"By", s->B.y},
                   {"Bz", s->B.z}},
                  "Density, pressure, four-velocity and field on that side of x = 0");
  }
  driver.option("--gamma", tube.gamma, "The adiabatic index", above(1).at_most(2));
  driver.option("--half-width", half_width, "The tube runs from -this to +this", above(0));
  example::ImexOrSharp scheme;
  example::scheme_option(driver, scheme);
  driver.parse("A shock tube of relativistic MHD.", {.cells = {400}, .t_end = 1});
  driver.defaults.t_end = tube.t_end;
  if (tube.left.B.x != tube.right.B.x)
    throw InputError("Bx differs between --left and --right, which would be a sheet of monopoles");

  std::visit([&](auto policy) { solve(driver, tube, half_width, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "mhd_shock_tube", problem); }

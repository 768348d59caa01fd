// A relativistic shock tube without radiation, against the exact solution.
// Sadowski et al. (2013), section 4.1.
#include "support/choices.hpp"
#include "support/riemann.hpp"

namespace {

using namespace m1rad;
using example::above, example::at_least, example::Driver, example::RiemannSolution;

struct Tube {
  RiemannSolution::State left{10, 40.0 / 3, 0}, right{1, 1e-8, 0};
  double gamma = 5.0 / 3;
  double half_width = 50;
};

// What the authors' code reaches in the mean |rho error| of the paper's tube.
double tolerance(const Minmod& recon) { return recon.theta < 2 ? 0.055 : 0.033; }
double tolerance(const Mp5& /*recon*/) { return 0.023; }
double tolerance(const WenoZ& /*recon*/) { return tolerance(Minmod{1}); }  // which it is at shocks

template <class Scheme = example::PaperScheme, class Recon>
void solve(Driver& driver, const Tube& tube, const Recon& recon) {
  example::SolverOf<Scheme, Minkowski, NoRadiation, Recon> solver(
      {.grid = {{driver.cells()[0], -tube.half_width, tube.half_width}},
       .gas = {tube.gamma},
       .recon = recon,
       .cfl = driver.cfl()},
      [&tube](const Point& at) {
        const auto [rho, p, ux] = at.x.x < 0 ? tube.left : tube.right;
        return State{rho, p, {ux, 0, 0}};
      });
  driver.run(solver);

  const RiemannSolution solution(tube.gamma, tube.left, tube.right);
  example::Columns exact{{"x", {}}, {"rho", {}}, {"p", {}}, {"ux", {}}};
  double sum = 0;
  solver.block().for_each([&](const Index& cell) {
    const double x = solver.point(cell).x.x;
    const auto [rho, p, ux] = solution(x / std::max(solver.time(), 1e-300));
    example::append_row(exact, {x, rho, p, ux});
    sum += std::abs(solver.state(cell).rho - rho);
  });
  driver.table_in_parts("reference", exact);

  const bool as_in_paper = !driver.given_any({"--left", "--right", "--gamma", "--half-width"});
  driver.check_if(as_in_paper && driver.is_full_size(), "rho",
                  solver.ranks().sum(sum) / solver.grid().x.cells, tolerance(recon));
}

int problem(Driver& driver) {
  Tube tube;
  Minmod minmod{1.5};
  bool mp5 = false;
  example::PaperOrSharp scheme;
  for (auto [name, side] : {std::pair{"--left", &tube.left}, {"--right", &tube.right}}) {
    driver.option(name, {{"rho", side->rho, above(0)}, {"p", side->p, above(0)}, {"ux", side->ux}},
                  "Density, pressure and four-velocity on that side of x = 0");
  }
  driver.option("--gamma", tube.gamma, "The adiabatic index", above(1).at_most(2));
  driver.option("--half-width", tube.half_width, "The tube runs from -this to +this", above(0));
  driver.choice("--recon", mp5, "The reconstruction", {{"minmod", false}, {"mp5", true}});
  driver.option("--theta", minmod.theta, "The steepness of minmod; mp5 has none",
                at_least(1).at_most(2));
  example::scheme_option(driver, scheme);
  driver.parse("A relativistic shock tube without radiation.", {.cells = {500}, .t_end = 50});

  if (std::holds_alternative<example::SharpScheme>(scheme)) {
    solve<example::SharpScheme>(driver, tube, WenoZ{});
  } else {
    mp5 ? solve(driver, tube, Mp5{}) : solve(driver, tube, minmod);
  }
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "hydro_shock_tube", problem); }

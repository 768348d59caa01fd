// Radiative shock tubes, against the stationary solutions.
// Sadowski et al. (2013), section 4.3. The temperature is T = p/rho, and a_rad = 4 sigma.
#include "m1rad/opacity/simple.hpp"
#include "support/choices.hpp"
#include "support/shock_reference.hpp"

namespace {

using namespace m1rad;
using example::above, example::at_least, example::Driver;

// ux is the four-velocity, and Ehat the radiation's energy density in the fluid frame.
struct Side {
  double rho, p, ux, Ehat;
};

struct Tube {
  double gamma, sigma, kappa;  // kappa and kappa_es are per unit mass
  Side left, right;
  double t_end = 300;  // by then the flow has swept out what the initial jump left behind
  double kappa_es = 0, half_width = 20;
};

std::vector<std::pair<std::string, Tube>> paper_tubes() {
  const Side left3{1, 60, 10, 2}, right3{8, 2340, 1.25, 1140};
  const Side left4{1, 6e-3, 0.69, 0.18}, right4{3.65, 3.59e-2, 0.189, 1.3};
  return {
      {"1",
       {5.0 / 3, 3.085e9, 0.4, {1, 3e-5, 0.015, 1e-8}, {2.4, 1.61e-4, 6.25e-3, 2.51e-7}, 4000}},
      {"2", {5.0 / 3, 1.953e4, 0.2, {1, 4e-3, 0.25, 2e-5}, {3.11, 4.512e-2, 0.0804, 3.46e-3}, 500}},
      {"3a", {2, 3.858e-8, 0.3, left3, right3}},
      {"3b", {2, 3.858e-8, 25, left3, right3}},
      {"4a", {5.0 / 3, 3.470e7, 0.08, left4, right4}},
      {"4b", {5.0 / 3, 3.470e7, 0.7, left4, right4}},
      {"5", {2, 3.858e-8, 1000, {1, 60, 1.25, 2}, {1, 60, 1.10, 2}, 13}}};
}

// Gas that flows in keeps its initial state. With a zero gradient there, a precursor that reaches
// the end would heat the inflow without limit.
Boundary end_with(double inflow) { return inflow > 0 ? Boundary::fixed : Boundary::outflow; }

template <class... Viscous, class Scheme, class Closure>
void solve(Driver& driver, const Tube& tube, const Minmod& recon, Scheme /*scheme*/,
           Closure /*closure*/) {
  using Plain = example::SolverOf<Scheme, Minkowski, Closure, Minmod, OpacityPerMass>;
  typename Plain::template With<Viscous...> solver(
      {.grid = {{driver.cells()[0], -tube.half_width, tube.half_width, end_with(tube.left.ux),
                 end_with(-tube.right.ux)}},
       .gas = {tube.gamma},
       .a_rad = 4 * tube.sigma,
       .opacity = {tube.kappa, tube.kappa_es},
       .recon = example::recon_of(Scheme{}, recon),
       .cfl = driver.cfl()},
      [&tube](const Point& at) {
        const auto [rho, p, ux, Ehat] = at.x.x < 0 ? tube.left : tube.right;
        return State{rho, p, {ux, 0, 0}, Ehat};
      });
  driver.run(solver);
}

int problem(Driver& driver) {
  Tube tube{};
  Minmod recon{1};
  example::AnyClosure closure = Eddington{};
  example::AnyScheme scheme = example::PaperScheme{};
  bool viscous = false;
  driver.choice("--case", tube, "The paper's tube; the next options change it", paper_tubes(), 5);
  for (auto [name, s] : {std::pair{"--left", &tube.left}, {"--right", &tube.right}}) {
    driver.option(name,
                  {{"rho", s->rho, above(0)},
                   {"p", s->p, above(0)},
                   {"ux", s->ux},
                   {"Ehat", s->Ehat, above(0)}},
                  "Density, pressure, four-velocity and fluid-frame radiation on that side");
  }
  driver.option("--gamma", tube.gamma, "The adiabatic index", above(1).at_most(2));
  driver.option("--sigma", tube.sigma, "In equilibrium Ehat = 4 sigma (p/rho)^4", above(0));
  driver.option("--kappa-over-rho", tube.kappa, "Absorption per unit mass", at_least(0));
  driver.option("--kappa-es-over-rho", tube.kappa_es, "Scattering per unit mass", at_least(0));
  driver.option("--half-width", tube.half_width, "The tube runs from -this to +this", above(0));
  driver.option("--theta", recon.theta, "The steepness of minmod", at_least(1).at_most(2));
  example::closure_option(driver, closure);
  example::scheme_option(driver, scheme);
  driver.flag("--viscosity", viscous, "Add radiative viscosity, to m1 under imex");
  driver.parse("Radiative shock tubes.", {.cells = {800}, .t_end = tube.t_end});
  driver.defaults.t_end = tube.t_end;

  if (!viscous) {
    std::visit([&](auto... policies) { solve(driver, tube, recon, policies...); }, scheme, closure);
  } else if (driver.text("--closure") == "m1" && driver.text("--scheme") == "imex") {
    solve<RadiativeViscosity>(driver, tube, recon, example::ImexScheme{}, M1{});
  } else {
    throw InputError("--viscosity needs --closure m1 and --scheme imex");
  }

  // Tube 5 is not stationary, and a tube that was changed has no reference.
  if (driver.text("--case") != "5" &&
      !driver.given_any(
          {"--left", "--right", "--gamma", "--sigma", "--kappa-over-rho", "--kappa-es-over-rho"})) {
    const double error = shock_error(driver, driver.text("--case"), driver.text("--closure"));
    driver.check_if(driver.is_full_size() && tube.half_width == 20, "shock", error, 3e-3);
  }
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) {
  return example::main(argc, argv, "radiative_shock_tube", problem);
}

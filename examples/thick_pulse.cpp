// A pulse of radiation diffusing through opaque gas, at rest or moving.
// Sadowski et al. (2013), section 4.4.
#include "m1rad/opacity/simple.hpp"
#include "problems/pulse.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver;
namespace pulse = problems::pulse;

constexpr double length = 100;

struct Slab {
  double kappa_es = 1e3, velocity = 0;

  [[nodiscard]] double W() const { return 1 / std::sqrt(1 - velocity * velocity); }

  // Diffusion with D = 1/(3 chi) in the frame of the gas. The grid is periodic if the gas moves.
  [[nodiscard]] double Ehat(double x, double t) const {
    const double behind = std::remainder(x - velocity * t, length);
    const double proper_time = t / W() - W() * velocity * behind;
    return pulse::background +
           pulse::excess(std::pow(W() * behind, 2), 4 * proper_time / (3 * kappa_es));
  }
};

template <class Scheme>
void solve(Driver& driver, const Slab& slab, Scheme /*scheme*/) {
  const Boundary edge = slab.velocity == 0 ? Boundary::outflow : Boundary::periodic;
  example::SolverOf<Scheme, Minkowski, M1, Minmod, OpacityPerMass> solver(
      {.grid = {{driver.cells()[0], -length / 2, length / 2, edge, edge}},
       .a_rad = pulse::a_rad,
       .opacity = {0, slab.kappa_es},
       .recon = example::recon_of(Scheme{}, Minmod{2}),
       .cfl = driver.cfl()},
      [&](const Point& at) {
        return State{1, pulse::T0, {slab.W() * slab.velocity, 0, 0}, slab.Ehat(at.x.x, 0)};
      });

  // The errors of the peak and of the profile, over the exact peak.
  const auto errors = [&] {
    const auto exact = [&](const Point& at) { return slab.Ehat(at.x.x, solver.time()); };
    const auto largest = [&](const auto& f) { return example::max_over(solver, f); };
    const double peak = largest([&](const Point& at, const State&) { return exact(at); });
    const double found = largest([](const Point&, const State& s) { return s.Ehat; });
    const double off =
        largest([&](const Point& at, const State& s) { return std::abs(s.Ehat - exact(at)); });
    return example::Row{{"peak", std::abs(found / peak - 1)}, {"profile", off / peak}};
  };
  driver.at({0, 1e3, 3e3, 1e4}, [&] {
    driver.record("errors", errors());
    driver.snapshot(fmt::format("t{:g}", solver.time()));
  });
  driver.run(solver);

  // The worst at the times of the figure and at the end.
  example::Row worst = errors();
  for (auto& [name, error] : worst) {
    for (const double earlier : driver.recorded("errors", name)) error = std::max(error, earlier);
  }

  example::Columns exact{{"x", {}}, {"Ehat", {}}};
  for (const double x : driver.profile()[0].second)
    example::append_row(exact, {x, slab.Ehat(x, solver.time())});
  driver.table_in_parts("reference", exact);

  // The tolerances are those of a pulse at rest, in opaque cells, that is clear of the boundaries.
  const bool applies = driver.is_full_size() && slab.velocity == 0 &&
                       slab.kappa_es * solver.grid().x.spacing() >= 10 &&
                       solver.time() < 100 * slab.kappa_es;
  driver.check_if(applies, "peak", worst[0].second, 0.05);
  driver.check_if(applies && !std::is_same_v<Scheme, example::PaperScheme>, "profile",
                  worst[1].second, 0.015);
}

int problem(Driver& driver) {
  Slab slab;
  example::AnyScheme scheme = example::PaperScheme{};
  driver.option("--kappa-es", slab.kappa_es, "Scattering per unit length", above(0));
  driver.option("--velocity", slab.velocity, "Of the gas, over c", above(-1).below(1));
  example::scheme_option(driver, scheme);
  driver.parse("A pulse of light in opaque gas.", {.cells = {101}, .t_end = 2e4});
  std::visit([&](auto policy) { solve(driver, slab, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "thick_pulse", problem); }

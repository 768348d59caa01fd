// Two beams that cross ahead of an opaque blob. Under M1 they meet in an oblique shock, and with
// ordinates each casts its own shadow.
// Sadowski et al. (2013), section 4.5. The second beam is the first one's image in y = 0.
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "problems/blob.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
namespace blob = problems::blob;

constexpr double slope = 0.4;

struct Overlap {
  double E, f;  // energy density over a beam's, and reduced flux
};

// The jump conditions of M1 for a free beam at an angle theta to the axis give xi(f)/f = cos(theta)
// with Levermore's Eddington factor xi. In terms of the rest frame's speed v, f = 4v/(3 + v^2) and
// xi = (1 + 3v^2)/(3 + v^2), so 3v^2 - 4v cos(theta) + 1 = 0. The shock's angle a then follows from
// the momentum across it, tan a = (1 - xi)/(2 f sin(theta)), and E from the energy through it.
Overlap shock_of_m1() {
  const double theta = std::atan(slope);
  const double v = (2 * std::cos(theta) + std::sqrt(4 * std::pow(std::cos(theta), 2) - 3)) / 3;
  const double f = 4 * v / (3 + v * v);
  const double a = std::atan((1 - f * std::cos(theta)) / (2 * f * std::sin(theta)));
  return {std::sin(theta + a) / (f * std::sin(a)), f};
}

template <class AnySolver>
AnySolver solved(Driver& driver) {
  AnySolver solver({.grid = {{driver.cells()[0], -6, 3, Boundary::fixed, Boundary::outflow},
                             {driver.cells()[1], 0, 1.5, Boundary::mirror, Boundary::fixed}},
                    .gas = blob::gas,
                    .a_rad = blob::a_rad,
                    .opacity = {1, 0},
                    .cfl = driver.cfl()},
                   [](const Point& at) {
                     const bool source = at.x.y > 1.5 || (at.x.x < -6 && at.x.y > 0.3);
                     return source ? blob::lit(at, slope) : blob::unlit(at);
                   });
  driver.run(solver);
  return solver;
}

// The largest |f(state) - exact| in a patch about (x, y).
double worst_near(const auto& solver, double x, double y, double width, double height,
                  const auto& f, double exact) {
  return example::max_over(solver, [&](const Point& at, const State& state) {
    const bool inside = std::abs(at.x.x - x) < width / 2 && std::abs(at.x.y - y) < height / 2;
    return inside ? std::abs(f(state) - exact) : 0;
  });
}

double energy(const State& s) { return s.Ehat / blob::beam_energy; }
double reduced_flux(const State& s) { return std::hypot(s.Fhat.x, s.Fhat.y) / s.Ehat; }

// Inside the overlap, off the axis and ahead of the blob.
void check_overlap(Driver& driver, const auto& solver, const Overlap& exact) {
  driver.result("exact_E", exact.E);
  driver.result("exact_f", exact.f);
  driver.check("E", worst_near(solver, -1.5, 0.35, 1, 0.3, energy, exact.E) / exact.E, 0.05);
  driver.check("f", worst_near(solver, -1.5, 0.35, 1, 0.3, reduced_flux, exact.f) / exact.f, 0.01);
}

void solve(Driver& driver, M1 /*closure*/) {
  check_overlap(driver, solved<PaperSolver<Minkowski, M1, Minmod, OpacityPerMass>>(driver),
                shock_of_m1());
}

// The blob is opaque out to r = 0.52. Behind it both beams are missing, then one, and then none.
void solve(Driver& driver, Ordinates<160> closure) {
  driver.defaults.cfl = 0.8;
  const auto solver = solved<Solver<Minkowski, decltype(closure), Minmod, OpacityPerMass>>(driver);
  check_overlap(driver, solver, {2, 1 / std::hypot(1, slope)});
  driver.check("umbra", worst_near(solver, 0.75, 0, 0.2, 0.15, energy, 0), 0.05);
  driver.check("penumbra", worst_near(solver, 2, 0.8, 0.4, 0.3, energy, 1), 0.05);
}

int problem(Driver& driver) {
  example::M1OrOrdinates<160> closure;
  example::closure_option(driver, closure);
  driver.parse("Two crossing beams and an opaque blob.",
               {.cells = {300, 50}, .t_end = 20, .cfl = 1});
  std::visit([&](auto policy) { solve(driver, policy); }, closure);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "double_shadow", problem); }

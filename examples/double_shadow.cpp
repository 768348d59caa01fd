// Two beams that cross ahead of an opaque blob. Under M1 they meet in an oblique shock.
// Sadowski et al. (2013), section 4.5. The second beam is the first one's image in y = 0.
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "problems/blob.hpp"
#include "support/driver.hpp"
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
Overlap exact_overlap() {
  const double theta = std::atan(slope);
  const double v = (2 * std::cos(theta) + std::sqrt(4 * std::pow(std::cos(theta), 2) - 3)) / 3;
  const double f = 4 * v / (3 + v * v);
  const double a = std::atan((1 - f * std::cos(theta)) / (2 * f * std::sin(theta)));
  return {std::sin(theta + a) / (f * std::sin(a)), f};
}

int problem(Driver& driver) {
  driver.parse("Two crossing beams and an opaque blob.",
               {.cells = {300, 50}, .t_end = 20, .cfl = 1});
  PaperSolver<Minkowski, M1, Minmod, OpacityPerMass> solver(
      {.grid = {{driver.cells()[0], -6, 3, Boundary::fixed, Boundary::outflow},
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

  // The worst cell of a patch inside the overlap, off the axis and ahead of the blob.
  const auto worst = [&](const auto& ratio) {
    return example::max_over(solver, [&](const Point& at, const State& state) {
      const bool inside = at.x.x > -2 && at.x.x < -1 && at.x.y > 0.2 && at.x.y < 0.5;
      return inside ? std::abs(ratio(state) - 1) : 0;
    });
  };
  const Overlap exact = exact_overlap();
  driver.result("exact_E", exact.E);
  driver.result("exact_f", exact.f);
  driver.check("E", worst([&](const State& s) { return s.Ehat / blob::beam_energy / exact.E; }),
               0.05);
  driver.check(
      "f", worst([&](const State& s) { return std::hypot(s.Fhat.x, s.Fhat.y) / s.Ehat / exact.f; }),
      0.01);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "double_shadow", problem); }

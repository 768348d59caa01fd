// The shadow of an opaque blob, which M1 casts and the Eddington closure does not.
// Sadowski et al. (2013), section 4.5.
#include "m1rad/opacity/simple.hpp"
#include "problems/blob.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver;
namespace blob = problems::blob;

template <class Scheme, class Closure>
void solve(Driver& driver, Scheme /*scheme*/, Closure /*closure*/) {
  example::SolverOf<Scheme, Minkowski, Closure, Minmod, OpacityPerMass> solver(
      {.grid = {{driver.cells()[0], -1, 3, Boundary::fixed, Boundary::outflow},
                {driver.cells()[1], -1, 1, Boundary::periodic, Boundary::periodic}},
       .gas = blob::gas,
       .a_rad = blob::a_rad,
       .opacity = {1, 0},
       .recon = example::recon_of(Scheme{}, Minmod{1}),
       .cfl = driver.cfl()},
      [](const Point& at) { return at.x.x < -1 ? blob::lit(at, 0) : blob::unlit(at); });
  driver.run(solver);

  // The mean and the largest energy behind the blob's core, over the beam's.
  const auto behind = [](const Point& at, const State&) {
    return at.x.x > 1 && std::abs(at.x.y) < 0.22 ? 1.0 : 0.0;
  };
  const auto light = [&](const Point& at, const State& s) {
    return behind(at, s) * s.Ehat / blob::beam_energy;
  };
  const double mean =
      example::sum_over(solver, light) / std::max(example::sum_over(solver, behind), 1.0);
  driver.result("mean_behind", mean);
  if constexpr (std::is_same_v<Closure, M1>) {
    driver.check("light_behind", example::max_over(solver, light), 1e-6);
  } else {
    // Without a shadow, E there is that of the cells beside it, to a factor of two.
    const auto beside = [](const Point& at, const State&) {
      return at.x.x > 1 && std::abs(at.x.y) > 0.78 ? 1.0 : 0.0;
    };
    const double outside = example::sum_over(
        solver, [&](const Point& at, const State& s) { return beside(at, s) * s.Ehat; });
    driver.check(
        "contrast",
        std::abs(1 - mean * blob::beam_energy * example::sum_over(solver, beside) / outside), 0.5);
  }
}

int problem(Driver& driver) {
  example::AnyClosure closure = M1{};
  example::AnyScheme scheme = example::PaperScheme{};
  example::closure_option(driver, closure);
  example::scheme_option(driver, scheme);
  driver.parse("The shadow of an opaque blob.", {.cells = {100, 50}, .t_end = 10});
  std::visit([&](auto... policies) { solve(driver, policies...); }, scheme, closure);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "shadow", problem); }

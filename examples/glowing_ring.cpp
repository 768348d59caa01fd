// An opaque, emitting, rotating ring. Plain M1 leaves its axis dark; with radiative viscosity, or
// better with ordinates, the radiation field is close to the ray-traced one.
#include <numbers>

#include "m1rad/metric/flat.hpp"
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/solver.hpp"
#include "support/choices.hpp"
#include "support/observers.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::above, example::Driver, example::tent;
using std::numbers::pi;

// Its major radius is 1, and a black body at its temperature has E = 1.
struct Ring {
  double omega = 0.3, minor = 0.3;

  // The distance to its surface.
  [[nodiscard]] double gap(double R, double z) const { return std::hypot(R - 1, z) - minor; }

  [[nodiscard]] State operator()(const Point& at) const {
    if (gap(at.x.x, at.x.z) > 0) return {.rho = 1e-30, .p = 1e-30, .Ehat = 1e-8};
    return {.rho = 1, .p = 1, .u = at.zamo_velocity({0, omega, 0}), .Ehat = 1};
  }

  // 4 pi times the intensity of the ray n that reaches x. Where it left the surface, whose velocity
  // is v, that is 1/(W (1 - v.n))^4.
  [[nodiscard]] double brightness(Vec3<double> x, const Vec3<double>& n) const {
    for (double step = 0; step < 10;) {
      step = gap(std::hypot(x.x, x.y), x.z);
      const double v2 = omega * omega * (x.x * x.x + x.y * x.y),
                   vn = omega * (x.x * n.y - x.y * n.x);
      if (step < 1e-5) return std::pow((1 - v2) / ((1 - vn) * (1 - vn)), 2);
      x = x - step * n;
    }
    return 0;
  }

  // Its mean over a Fibonacci lattice of directions.
  [[nodiscard]] double exact_energy(double R, double z) const {
    constexpr int rays = 20000;
    double sum = 0;
    for (int k = 0; k < rays; ++k) {
      const double y = 1 - (2.0 * k + 1) / rays, angle = pi * (3 - std::sqrt(5)) * (k + 0.5);
      const double across = std::sqrt(1 - y * y);
      sum += brightness({R, 0, z}, {across * std::cos(angle), y, across * std::sin(angle)});
    }
    return sum / rays;
  }
};

template <class... Viscous, class Closure>
void solve(Driver& driver, const Ring& ring, example::Observers& observers, Closure closure) {
  const auto axis = [](int cells) {
    return Axis{cells, 0, 3, Boundary::mirror, Boundary::outflow, {}, RadiationBoundary::vacuum()};
  };
  const Grid grid{axis(driver.cells()[0]), {1, 0, 2 * pi}, axis(driver.cells()[2])};
  typename Solver<CylindricalMinkowski, Closure, Minmod,
                  OpacityPerMass>::template With<FixedGasAndTemperature, Viscous...>
      solver({.grid = grid, .opacity = {.absorption = 12 / ring.minor}, .cfl = driver.cfl()}, ring);
  observers.watch(solver);
  driver.run(solver);
  observers.write_table(1);

  example::Columns points{{"R", {}}, {"z", {}}, {"E", {}}, {"exact", {}}};
  double worst = 1;
  for (const double R : {0.05, 0.25, 0.5, 1.0, 2.0}) {
    for (const double z : {0.05, 0.5, 1.0, 1.5, 2.5}) {
      if (ring.gap(R, z) <= 0) continue;
      const auto weight = [&](const Point& at, const State& /*s*/) {
        return tent((at.x.x - R) / grid.x.spacing()) * tent((at.x.z - z) / grid.z.spacing());
      };
      const auto light = [&](const Point& at, const State& s) {
        return weight(at, s) * zamo_radiation(closure, s).energy;
      };
      const double E = example::sum_over(solver, light) / example::sum_over(solver, weight);
      const double exact = ring.exact_energy(R, z);
      example::append_row(points, {R, z, E, exact});
      worst = std::max({worst, E / exact, exact / E});
    }
  }
  driver.table("points", points);
  constexpr bool m1 = example::is_m1<Closure>;
  driver.check_if((sizeof...(Viscous) > 0 || !m1) && driver.is_full_size(), "factor", worst,
                  m1 ? 1.5 : 1.2);
}

int problem(Driver& driver) {
  Ring ring;
  bool viscous = true;
  driver.option("--omega", ring.omega, "The ring's angular velocity");
  driver.option("--minor-radius", ring.minor, "Its major one is 1", above(0).below(1));
  driver.choice("--viscosity", viscous, "Radiative viscosity, under M1",
                {{"on", true}, {"off", false}});
  example::M1OrOrdinates<360> closure;
  example::closure_option(driver, closure);
  example::Observers observers(driver, {.width = 4, .pixels = 320});
  driver.parse("The light around a glowing ring.",
               {.cells = {120, 1, 120}, .t_end = 15, .cfl = 0.8});
  if (std::abs(ring.omega) * (1 + ring.minor) >= 1)
    throw InputError("at this --omega, the ring's rim would be faster than light");
  if (closure.index() > 0) driver.omit("--viscosity"), driver.defaults.t_end = 7;  // it is steady
  std::visit(
      [&](auto policy) {
        viscous ? solve<RadiativeViscosity>(driver, ring, observers, policy)
                : solve(driver, ring, observers, policy);
      },
      closure);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "glowing_ring", problem); }

// A circularly polarised Alfven wave, which is exact at any amplitude (Del Zanna et al. 2007). It
// runs along the diagonal of a periodic box, in one, two or three dimensions.
#include <numbers>

#include "support/accounts.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using detail::cross, detail::inner, detail::norm2;
using example::above, example::Driver;
using std::numbers::pi;

// rho = p = 1 and gamma = 4/3, in a field of 1 along the unit vector n. The wavelength is 1.
struct Wave {
  double amplitude = 1;
  Vec3<double> n{};

  // v^2 = (2/S) / (1 + sqrt(1 - (2 amplitude/S)^2)), with S = w + 1 + amplitude^2.
  [[nodiscard]] double speed() const {
    const double S = 6 + amplitude * amplitude;
    return std::sqrt(2 / (S + std::sqrt(S * S - 4 * amplitude * amplitude)));
  }

  // The field across n. Its curl is -2 pi times itself.
  [[nodiscard]] Vec3<double> swing(const Point& at, double t) const {
    const Vec3<double> a = (1 / std::hypot(n.x, n.y)) * Vec3<double>{-n.y, n.x, 0};
    const double phase = 2 * pi * (inner(n, at.x) - speed() * t);
    return amplitude * (std::cos(phase) * a + std::sin(phase) * cross(n, a));
  }
};

template <class Scheme, class Recon>
void solve(Driver& driver, Wave wave, Scheme /*scheme*/, Recon /*recon*/) {
  const auto axes =
      static_cast<double>(std::ranges::count_if(driver.cells(), [](int n) { return n > 1; }));
  Grid grid;
  for (int d = 0; d < 3; ++d) {
    grid[d] = {driver.cells()[d], 0, std::sqrt(axes), Boundary::periodic, Boundary::periodic};
    wave.n[d] = grid.evolves(d) ? 1 / std::sqrt(axes) : 0;
  }
  using Plain = example::SolverOf<Scheme, Minkowski, NoRadiation, Recon>;
  typename Plain::template With<MagneticField> solver(
      {.grid = grid, .gas = {4.0 / 3}, .cfl = driver.cfl()},
      [&wave](const Point& at) {
        return State{.rho = 1,
                     .p = 1,
                     .u = at.zamo_velocity(-wave.speed() * wave.swing(at, 0)),
                     .B = wave.n};
      },
      [&wave](const Point& at) { return (-0.5 / pi) * wave.swing(at, 0); });
  driver.run(solver);

  const double sum = example::sum_over(solver, [&](const Point& at, const State& s) {
    return std::sqrt(norm2(s.B - wave.n - wave.swing(at, solver.time())));
  });
  driver.check("B", sum / static_cast<double>(grid.box().size()) / wave.amplitude, 5e-3);
  example::check_divergence(driver, solver);
}

int problem(Driver& driver) {
  Wave wave;
  example::AnyScheme scheme = example::ImexScheme{};
  std::variant<Minmod, Mp5> recon;
  driver.option("--amplitude", wave.amplitude, "The field across the wave, over that along it",
                above(0));
  driver.choice("--recon", recon, "The reconstruction", {{"minmod", Minmod{}}, {"mp5", Mp5{}}});
  example::scheme_option(driver, scheme);
  driver.parse("An Alfven wave of large amplitude, over one period.",
               {.cells = {128}, .t_end = 1, .may_be_3d = true});
  driver.defaults.t_end = 1 / wave.speed();
  if (driver.cells()[0] < 2) throw InputError("--cells: the wave needs two cells or more along x");
  std::visit([&](auto... policies) { solve(driver, wave, policies...); }, scheme, recon);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "alfven_wave", problem); }

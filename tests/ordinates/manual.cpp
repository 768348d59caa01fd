// The code of docs/ordinates.md.
#include "solver/states.hpp"

using namespace m1rad;

TEST_CASE("the manual's slab absorbs each direction by its slope") {
  // clang-format off
using Slab = Solver<Minkowski, Ordinates<80>, Minmod, OpacityPerMass>;
const Slab::Setup setup{.grid = {{50, 0, 1, Boundary::user}}, .opacity = {.absorption = 1}};
const State cold{.rho = 1, .p = 1e-6, .Ehat = 1e-20};
Slab slab(setup, [&](const Point&) { return cold; });

const auto limb_darkened = [](const Vec3<double>& n) { return n.x > 0 ? 1e-9 * (2 + 3 * n.x) : 0; };
slab.advance(4, [&](const Ghost&) { return StateWithIntensity(cold, limb_darkened); });

const std::vector<double> I = slab.intensities({39, 0, 0});
const auto& [n, solid_angle] = slab.directions()[0];
  // clang-format on
  CHECK(n.x > 0);
  CHECK(std::ranges::min(I) > 0);
  for (std::size_t i = 0; i < I.size(); ++i) {
    const Vec3<double>& along = slab.directions()[i].n;
    if (along.x > 0.3)
      CHECK(I[i] == Approx(limb_darkened(along) * std::exp(-0.79 / along.x)).epsilon(0.02));
  }
}

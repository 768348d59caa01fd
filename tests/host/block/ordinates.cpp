// A block under Ordinates, whose intensities are further variables of the host.
#include <numbers>

#include "block/arrays.hpp"
#include "m1rad/metric/flat.hpp"

using Closure = m1rad::Ordinates<80>;
using OrdinateBlock = m1rad::host::Block<m1rad::OpacityPerLength, Closure>;
extern template class m1rad::host::Block<m1rad::OpacityPerLength, Closure>;

namespace {

using namespace m1rad;
using std::numbers::pi;

OrdinateBlock block_for(const Arrays& a) { return {{grey().medium, host::harm}, a.options}; }

TEST_CASE("In a host, two opposed beams pass through each other") {
  Arrays a({{80, 1, 1}, 3, {0.05, 1, 1}}, 4 + Closure::count);
  OrdinateBlock block = block_for(a);
  block.set_metric(flat);
  const auto pulse = [](double x) { return std::exp(-10 * x * x); };
  a.for_all([&](const Place& p) {
    const double up = pulse(a.x(0, p) - 1), down = 0.5 * pulse(a.x(0, p) - 3);
    a.set(p, {{1, 1, {}}, {up + down, {(up - down) / (up + down), 0, 0}}});
    for (int i = 0; i < Closure::count; ++i) {
      const auto [n, solid_angle] = block.directions()[i];
      at(a.primitives.radiation, p, 4 + i) = (n.x == 1 ? up : n.x == -1 ? down : 0) / solid_angle;
    }
  });
  block.to_conserved(a);
  for (int step = 0; step < 100; ++step) a.step(block, 0, 0.02, [&] { a.wrap(); });
  REQUIRE(block.error() == nullptr);
  double beyond = 0, error = 0;
  a.for_own([&](const Place& p) {
    const double x = a.x(0, p);
    beyond += x > 2 ? 0.05 * a.E(p) : 0;
    error += 0.05 * std::abs(a.E(p) - pulse(x - 3) - 0.5 * pulse(x - 1));
  });
  CHECK(beyond == Approx(std::sqrt(pi / 10)).epsilon(1e-3));
  CHECK(error < 0.1);
}

TEST_CASE("In a host, the radiation of a black sphere is diluted as its solid angle") {
  Arrays a({{40, 1, 1}, 3, {0.05, 1, 1}}, 4 + Closure::count);
  OrdinateBlock block = block_for(a);
  block.set_metric([&](int where, int i, int j, int k) {
    return host::geometry(
        SphericalMinkowski{}(Vec3<double>{1 + a.x(0, {i, j, k}, where), pi / 2, 0}));
  });
  a.for_all([&](const Place& p) { a.set(p, {{1, 1, {}}, {p[0] < 3 ? 1 : 1e-6, {}}}); });
  block.to_conserved(a);
  for (int step = 0; step < 200; ++step)
    a.step(block, 0, 0.03, [&] { block.fill_ghosts(a, 0, true, M1RAD_OUTFLOW); });
  for (const Place& p : {Place{13, 0, 0}, Place{33, 0, 0}}) {
    const double r = 1 + a.x(0, p);
    CHECK(a.E(p) == Approx((1 - std::sqrt(1 - 1 / (r * r))) / 2).epsilon(0.03));
  }
}

TEST_CASE("A host's mirror reverses the directions, and its slices are refused") {
  Arrays a({{8, 1, 1}, 3}, 4 + Closure::count);
  OrdinateBlock block = block_for(a);
  block.set_metric(flat);
  a.for_all([&](const Place& p) { a.set(p, {{1, 1, {}}, {2, {0.5, 0.2, 0}}}); });
  block.to_conserved(a);
  block.fill_ghosts(a, 0, false, M1RAD_MIRROR);
  Vec3<double> F{};
  for (int i = 0; i < Closure::count; ++i) {
    const auto [n, solid_angle] = block.directions()[i];
    F = F + (solid_angle * at(a.primitives.radiation, {1, 0, 0}, 4 + i)) * n;
  }
  CHECK(F.x == Approx(-1));
  CHECK(F.y == Approx(0.4));
  block.set_slices(
      [](auto... /*at*/) {
        return host::Slice<double>{1, {}, {1, 0, 0, 1, 0, 1}};
      },
      [](auto... /*at*/) { return Sym3<double>{}; });
  CHECK_THAT(block.error(), containing("stationary"));
}

}  // namespace

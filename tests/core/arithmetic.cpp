#include <limits>

#include "m1rad/core/boost.hpp"
#include "m1rad/core/dual.hpp"
#include "m1rad/core/pack.hpp"
#include "m1rad/core/state.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

using namespace m1rad;
using namespace m1rad::detail;

TEST_CASE("records add, scale and blend member by member") {
  const GasState<double> a{1, 2, {3, 4, 5}};
  const GasState<double> b{10, 20, {30, 40, 50}};
  const GasState<double> sum = 2.0 * a - b;
  CHECK(sum.rho == -8);
  CHECK(sum.u.z == -40);
  CHECK(select(false, a, b).p == 20);
  CHECK(all_finite(a));
  CHECK_FALSE(all_finite(GasState<double>{1, 2, {3, std::numeric_limits<double>::quiet_NaN(), 5}}));
  CHECK_FALSE(is_finite(std::numeric_limits<float>::infinity()));
}

TEST_CASE("lanes of a pack are set, read and masked one by one") {
  auto packs = filled<Vec3<Pack>>(Pack(0.0));
  for (int lane = 0; lane < pack_width; ++lane)
    set_lane(packs, lane, Vec3<double>{1.0 * lane, 1, -2.0 * lane});
  Vec3<double> last{};
  get_lane(packs, pack_width - 1, last);
  CHECK(last.z == -2.0 * (pack_width - 1));
  CHECK(bits_of(packs.x < Pack(0.5)) == 1);
  for (unsigned bits = 0; bits <= first_bits(pack_width); ++bits)
    CHECK(bits_of(mask_of(bits)) == bits);
}

TEST_CASE("dual numbers give the derivatives that calculus does") {
  using D = Dual<double, 2>;
  const double x = 0.7;
  const double y = 1.9;
  const D f = sqrt(D::variable(x, 0)) * sin(D::variable(y, 1)) / (1 + exp(D::variable(x, 0)));
  CHECK(f.slope[0] == Approx(f.value * (0.5 / x - std::exp(x) / (1 + std::exp(x)))).epsilon(1e-14));
  CHECK(f.slope[1] == Approx(f.value / std::tan(y)).epsilon(1e-14));
  CHECK(pow(D::variable(0, 0), 2).slope[0] == 0);
  CHECK(pow(D::variable(-x, 0), 3).slope[0] == Approx(3 * x * x).epsilon(1e-14));
  CHECK(pow(D::variable(x, 0), 2.5).slope[0] == Approx(2.5 * std::pow(x, 1.5)).epsilon(1e-14));
}

TEST_CASE("a boost keeps the interval, and the opposite boost undoes it") {
  Draws draw;
  for (int i = 0; i < 100; ++i) {
    const Vec3<double> u = draw.vector(draw.decades(-3, 1));
    const FourMomentum<double> a{2, draw.vector(1)};
    const FourMomentum<double> b = boosted(a, u, lorentz_factor(u));
    CHECK(b.energy * b.energy - norm2(b.momentum) == Approx(3).epsilon(1e-11));
    CHECK(distance(boosted(b, -u, lorentz_factor(u)).momentum, a.momentum) < 1e-12);
  }
}

TEST_CASE("signal speeds follow the addition of velocities") {
  const double v = 0.8;
  const double c = 0.5;
  const double W = 1 / std::sqrt(1 - v * v);
  const Speeds<double> along = boosted_speeds(c * c, 1 - c * c, W, W * v);
  CHECK(along.lower == Approx((v - c) / (1 - v * c)));
  CHECK(along.upper == Approx((v + c) / (1 + v * c)));
  CHECK(boosted_speeds(c * c, 1 - c * c, W, 0.0).upper ==
        Approx(c / W / std::sqrt(1 - v * v * c * c)));
}

// The magnetised gas at one point, against Maxwell's tensor in E and B.
#include "m1rad/core/pack.hpp"
#include "m1rad/scheme/field/magnetic_field.hpp"
#include "m1rad/scheme/repairs/energy_deficit.hpp"
#include "m1rad/scheme/repairs/floors.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

using namespace m1rad;
using namespace m1rad::detail;

namespace {

struct Drawn {
  IdealGas eos;
  GasState<double> gas;
  Vec3<double> B;

  [[nodiscard]] double W() const { return std::sqrt(1 + norm2(gas.u)); }
  [[nodiscard]] Vec3<double> E() const { return (1 / W()) * cross(B, gas.u); }
  [[nodiscard]] double w() const { return gas.rho + eos.gamma / (eos.gamma - 1) * gas.p; }

  // D, w W^2 - p - D + E.E/2 and w W u + E x B
  [[nodiscard]] GasConserved<double> textbook() const {
    const double u2 = norm2(gas.u), heat = gas.p / (eos.gamma - 1);
    return {gas.rho * W(),
            gas.rho * W() * u2 / (W() + 1) + heat + (heat + gas.p) * u2 + norm2(E()) / 2,
            (w() * W()) * gas.u + cross(E(), B)};
  }
};

// T from 1e-6 to 100, u up to 100, and B.B/rho up to 1e4.
Drawn random_sample(Draws& draw) {
  const double rho = draw.decades(-20, 10);
  return {{draw.between(1.1, 2)},
          {rho, rho * draw.decades(-6, 2), draw.vector(draw.decades(-4, 2))},
          draw.vector(std::sqrt(rho * draw.decades(-6, 4)))};
}

}  // namespace

TEST_CASE("the field's stress is Maxwell's") {
  Draws draw;
  for (int i = 0; i < 1000; ++i) {
    const Drawn s = random_sample(draw);
    const Vec3<double> n = draw.vector(1), E = s.E();
    const double energy = (norm2(E) + norm2(s.B)) / 2;
    const Stress<double> T = field_stress(s.B, s.gas.u, s.W());
    const FourMomentum<double> flux = shared_flux(Share<double>{1, 0}, T, n);
    REQUIRE(std::abs(T.row.energy - energy) < 1e-13 * energy);
    REQUIRE(distance(T.row.momentum, cross(E, s.B)) < 1e-13 * energy);
    REQUIRE(distance(flux.momentum, energy * n - inner(E, n) * E - inner(s.B, n) * s.B) <
            1e-11 * energy);
  }
}

TEST_CASE("the inversion finds any magnetised gas from any guess") {
  Draws draw;
  for (int i = 0; i < 50000; ++i) {
    const Drawn s = random_sample(draw);
    const GasConserved<double> U = s.textbook();
    const GasState<double> guess{s.gas.rho, s.gas.p * draw.decades(-8, 8),
                                 draw.vector(draw.decades(-3, 3))};
    const GasInversion<double> found = inverted(s.eos, U, guess, s.B);
    const double W2 = square(s.W());
    const double resolved = 1e-13 * U.energy * W2;
    CAPTURE(i, s.gas.p, resolved);
    if (s.gas.p < 10 * resolved) continue;
    REQUIRE(found.solved);
    REQUIRE(std::abs(found.gas.p - s.gas.p) < 1e-10 * s.gas.p + resolved);
    REQUIRE(distance(found.gas.u, s.gas.u) < 1e-11 * W2 * W2 * (1 + norm2(s.B) / s.w()));
  }
}

TEST_CASE("it refuses gas that has less energy than it would without heat, and what is no number") {
  Draws draw;
  for (int i = 0; i < 20000; ++i) {
    Drawn s = random_sample(draw);
    const GasState<double> guess = s.gas;
    s.gas.p = 0;
    GasConserved<double> U = s.textbook();
    U.energy *= 1 - draw.decades(-7, 0.3);
    REQUIRE_FALSE(inverted(s.eos, U, guess, s.B).solved);
    U.energy *= 1e3, (i % 2 == 0 ? U.momentum.y : s.B.z) = NAN;
    REQUIRE_FALSE(inverted(s.eos, U, guess, s.B).solved);
  }
}

TEST_CASE("a pack solves nearly all cells from a fair guess, each as if it were alone") {
  Draws draw;
  int solved = 0;
  const int packs = 2000;
  for (int i = 0; i < packs; ++i) {
    GasConserved<Pack> U;
    GasState<Pack> guess;
    Vec3<Pack> B;
    for (int lane = 0; lane < pack_width; ++lane) {
      Drawn s = random_sample(draw);
      s.eos = {};
      set_lane(U, lane, s.textbook()), set_lane(B, lane, s.B);
      set_lane(guess, lane, GasState<double>{s.gas.rho, 1.1 * s.gas.p, 0.97 * s.gas.u});
    }
    const GasInversion<Pack> all = inverted(IdealGas{}, U, guess, B);
    const auto first = [](const auto& record) {
      return map_members([](const Pack& x) { return Pack(lane_in(x, 0)); }, record);
    };
    const GasInversion<Pack> alone = inverted(IdealGas{}, first(U), first(guess), first(B));
    solved += std::popcount(bits_of(all.solved));
    if (any(alone.solved)) REQUIRE(lane_in(alone.gas.p, 0) == lane_in(all.gas.p, 0));
  }
  CHECK(solved > 0.97 * packs * pack_width);
}

TEST_CASE("the entropy gives the pressure however strong the field") {
  Draws draw;
  for (int i = 0; i < 20000; ++i) {
    const Drawn s = random_sample(draw);
    GasConserved<double> U = s.textbook();
    U.energy = -1;
    const auto found = inverted_by_entropy(
        s.eos, U, std::pow(s.gas.p, 1 / s.eos.gamma) * s.W(),
        {s.gas.rho, s.gas.p * draw.decades(-3, 3), draw.vector(draw.decades(-3, 3))}, s.B);
    CAPTURE(i);
    REQUIRE(found.solved);
    REQUIRE(found.gas.p == Approx(s.gas.p).epsilon(1e-9 * square(s.W())).scale(0));
  }
}

TEST_CASE("paying with its motion leaves magnetised gas as cold as it was, to third order") {
  Draws draw;
  for (int i = 0; i < 2000; ++i) {
    Drawn s{{}, {1, 1e-6, draw.vector(draw.decades(-1, 0.5))}, draw.vector(draw.decades(-1, 1))};
    GasConserved<double> U = s.textbook();
    const Vec3<double> v = (1 / s.W()) * s.gas.u;
    take_from_motion(3e-3 * norm2(v), v, v, U, s.B);
    REQUIRE(inverted(s.eos, U, s.gas, s.B).gas.p == Approx(1e-6).epsilon(0.03).scale(0));
  }
}

TEST_CASE("the ceilings add gas that keeps the electric field, and the momentum along the field") {
  Draws draw;
  int raised = 0;
  for (int i = 0; i < 2000; ++i) {
    const Drawn old = random_sample(draw);
    Exchanged<double> state{old.gas, {}, old.textbook(), {}, {}};
    if (!apply_floors<NoRadiation>(old.eos, Floors<double>{}, 1e4, state, old.B, {10, 100}))
      continue;
    ++raised;
    const Drawn now{old.eos, state.gas, old.B};
    const double b2 = norm2(old.B) - norm2(old.E());
    REQUIRE(now.gas.rho == Approx(std::max(old.gas.rho, b2 / 10)).epsilon(1e-9).scale(0));
    REQUIRE(now.gas.p == Approx(std::max(old.gas.p, b2 / 100)).epsilon(1e-9).scale(0));
    REQUIRE(distance(now.E(), old.E()) < 1e-12 * std::sqrt(norm2(old.B)));
    const double change = inner(now.textbook().momentum - old.textbook().momentum, old.B);
    REQUIRE(square(change) < 1e-22 * norm2(now.textbook().momentum) * norm2(old.B));
    REQUIRE(state.gas_conserved.energy == Approx(now.textbook().energy).epsilon(1e-9).scale(0));
  }
  CHECK(raised > 500);
}

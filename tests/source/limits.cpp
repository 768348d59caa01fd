// The exchange at the ends of its range, where an answer is known or other codes have failed.
#include <span>

#include "source/solve.hpp"
#include "support/catch.hpp"

using namespace cells;

namespace {

// Gas of unit density, with emission = a_rad T^4 / Ehat.
Cell simple_cell(double T, const Vec3<double>& u, double J, const Vec3<double>& f, double emission,
                 const Law<double>& law, bool eddington = false) {
  return cell_of({{5.0 / 3}, emission * J / square(T * T), law}, {1, T, u}, {J, f}, {}, eddington);
}

// The answer of the packs, after checking it and the scalar one.
Exchanged<double> checked(const Cell& cell, double tolerance = 1e-9) {
  const Outcome<double> packed = attempted_in_packs({cell}).front();
  for (const Outcome<double>& outcome : {packed, solved(cell)}) {
    REQUIRE(outcome.status == Status::ok);
    REQUIRE(error_of(cell, outcome) <= tolerance + input_round_off(cell, outcome));
    REQUIRE(imbalance(cell.in, outcome.state) <= 4);
  }
  return packed.state;
}

}  // namespace

TEST_CASE("any optical depth is solved, and a large one gives equilibrium", "[exchange]") {
  const bool eddington = GENERATE(false, true);
  for (int power = -12; power <= 12; ++power) {
    CAPTURE(power, eddington);
    const double depth = std::pow(10.0, power);
    const Cell cell =
        simple_cell(1e-2, {0.3, -0.2, 0.1}, 0.5, {0.1, 0.3, 0}, 10, grey(depth, depth), eddington);
    const Exchanged<double> out = checked(cell);
    const double emission = cell.medium.a_rad * std::pow(out.gas.p / out.gas.rho, 4);
    CHECK(std::abs(emission / out.comoving.J - 1) <= 10 / depth + 1e-10);
    CHECK(std::sqrt(norm2(out.comoving.f)) <= 1 / depth);
  }
}

TEST_CASE("the smaller partner is accurate at energy ratios from 1e-16 to 1e16", "[exchange]") {
  const double depth = GENERATE(1e-6, 1.0, 1e6);
  for (int power = -16; power <= 16; power += 2) {
    CAPTURE(power, depth);
    const double J = 1.5e-3 * std::pow(10.0, power);
    const Cell cell = simple_cell(1e-3, {0.02, 0, 0.01}, J, {0, 0.01, 0}, 3, grey(depth, depth));
    const Outcome<double> outcome = solved(cell);
    REQUIRE(is_solved(outcome.status));
    CHECK(error_of(cell, outcome) <= 1e-9);
    CHECK(imbalance(cell.in, outcome.state) <= 4);

    const bool gas_is_smaller = power > 0;
    const double change = gas_is_smaller
                              ? outcome.state.gas_conserved.energy - cell.in.gas.energy
                              : cell.in.radiation.energy - outcome.state.radiation.energy;
    const double scale = gas_is_smaller ? outcome.state.gas_conserved.energy : J;
    CHECK(std::abs(outcome.state.G_dt.energy - change) <= 1e-13 * scale);
  }
}

TEST_CASE("without opacity or time, the input comes back bit for bit", "[exchange]") {
  Draw draw(30);
  for (const Group& group : groups) {
    for (int i = 0; i < 100; ++i) {
      Cell cell = draw.cell(group, 5.0 / 3, i % 4 > 1);
      i % 2 == 0 ? void(cell.in.dt = 0) : void(cell.medium.opacity = grey(0, 0));
      cell.in.guess.p *= 1.2;
      CAPTURE(group.name, i);
      const Exchanged<double> out = checked(cell, 1e-7);
      REQUIRE(same_bits(out.gas_conserved, cell.in.gas));
      REQUIRE(same_bits(out.radiation, cell.in.radiation));
      REQUIRE((out.G_dt.energy == 0 && norm2(out.G_dt.momentum) == 0));
    }
  }
}

TEST_CASE("inert gas scatters a flux down by 1 + chi dt", "[exchange]") {
  for (int power = -7; power <= 6; ++power) {
    CAPTURE(power);
    const double depth = std::pow(10.0, power);
    Cell cell = simple_cell(1e-7, {}, 1e-40, {0.5, 0, 0}, 1, grey(0, depth));
    const Exchanged<double> out = checked(cell);
    CHECK(out.radiation.energy / 1e-40 == Approx(1).epsilon(1e-14));
    CHECK(out.radiation.momentum.x * (1 + depth) / 5e-41 == Approx(1).epsilon(1e-14));
    CHECK(out.G_dt.momentum.x * (1 + 1 / depth) / 5e-41 == Approx(1).epsilon(1e-14));
    checked(simple_cell(1e-7, {0.1, 0, 0}, 1e-40, {0.5, 0.2, 0}, 1, grey(0, depth)));
  }
}

TEST_CASE("opaque gas takes up a flux far above E", "[exchange]") {
  for (const double flux : {1.5, 30.0, 1e4}) {
    Cell cell = simple_cell(1e-4, {0.1, 0, 0}, 1e-9, {}, 1, grey(1, 1e6));
    cell.in.radiation.momentum.y = flux * cell.in.radiation.energy;
    checked(cell);
  }
}

TEST_CASE("cold, fast gas is solved in packs", "[exchange]") {
  for (const double v : {0.01, 0.1, 0.5, 0.9}) {
    for (const double depth : {1e-8, 1e-2, 1e4}) {
      CAPTURE(v, depth);
      Cell cell = simple_cell(1e-8, {v / std::sqrt(1 - v * v), 0, 0}, 1e-6, {-0.5, 0, 0}, 1e-3,
                              grey(depth / 100, depth));
      cell.in.guess.u.x *= 1.001;
      checked(cell);
    }
  }
}

TEST_CASE("equilibrium at rest stays as it is", "[exchange]") {
  for (const double depth : {1e-6, 1.0, 1e10}) {
    const Exchanged<double> out = checked(simple_cell(0.25, {}, 2, {}, 1, grey(depth, depth)));
    CHECK(out.gas.p == Approx(0.25).epsilon(1e-15));
    CHECK(out.radiation.energy == Approx(2).epsilon(1e-15));
    CHECK(norm2(out.gas.u) + norm2(out.radiation.momentum) == 0);
  }
}

// At rest and to first order, the heat handed over is ka dE / (1 + ka (1 + 4 E/u)).
TEST_CASE("a small exchange is neither dropped nor biased", "[exchange]") {
  const double offset = GENERATE(1e-6, -1e-7, 1e-9);
  for (const double depth : {1e-12, 1e-5, 1.0, 1e5}) {
    CAPTURE(offset, depth);
    Cell cell = simple_cell(0.25, {}, 2, {}, 1, grey(depth, 0));
    cell.in.radiation.energy *= 1 + offset;
    const double heat = depth * (cell.in.radiation.energy - 2) / (1 + depth * (1 + 8 / 0.375));
    CHECK(checked(cell).G_dt.energy / heat ==
          Approx(1).epsilon(2e-15 / std::abs(offset) * 25 + 2 * std::abs(offset)));
  }
  const Cell lit = simple_cell(1e-7, {}, 1e-6, {0.99, 0, 0}, 1e-9, grey(0, 5e-3));
  CHECK(checked(lit).gas.u.x / (0.99e-6 * 5e-3 / (1.005 * (1 + 2.5e-7))) ==
        Approx(1).epsilon(1e-7));
}

TEST_CASE("a beam with |F| = E is physical before and after", "[exchange]") {
  Draw draw(31);
  for (int i = 0; i < 2000; ++i) {
    const double depth = draw.among({-18, 2});
    Cell cell = simple_cell(1e-4, draw.vector(draw.among({-3, 0.5})), draw.among({-8, 0}), {},
                            1e-30, i % 2 == 0 ? grey(depth, 0) : grey(0, depth));
    cell.in.radiation.momentum =
        draw.vector(cell.in.radiation.energy * (1 + 8 * epsilon<double>()));
    const Outcome<double> outcome = solved(cell);
    CAPTURE(i, depth);
    REQUIRE(is_solved(outcome.status));
    REQUIRE(is_physical(M1{}, outcome.state.radiation));
    REQUIRE(error_of(cell, outcome) <= 1e-8);
  }
}

TEST_CASE("the unit of density does not matter", "[exchange]") {
  Draw draw(32);
  for (const Group& group : std::span(groups).first(10)) {
    const Cell cell = draw.cell(group, 5.0 / 3);
    const Exchanged<double> out = solved(cell).state;
    for (const double scale : {1e-200, 1e200}) {
      const CellAnswer answer{out.gas.p / out.gas.rho, out.gas.u, scale * out.radiation};
      CAPTURE(group.name, scale);
      CHECK(cell_error(solved(rescaled(cell, scale)).state, answer) <= 1e-8);
    }
  }
}

TEST_CASE("a state beyond a table's edge is solved and flagged", "[exchange]") {
  for (const double T : {1e-13, 3e-5, 1e5}) {
    const Cell cell = simple_cell(T, {}, T, {}, 1, {grey(0, 0).local, 0, 1});
    const Status expected = T == 3e-5 ? Status::ok : Status::outside_table;
    CHECK(solved(cell).status == expected);
    CHECK(attempted_in_packs({cell}).front().status == expected);
  }
}

TEST_CASE("a float cell whose squares leave its range is solved in double", "[exchange]") {
  for (const double J : {1e-32, 1e-14, 1e12, 1e24}) {
    Cell cell = simple_cell(0.1, {0.1, 0, 0}, J, {0, 1e-3, 0}, 2, grey(0.5, 1));
    const Outcome<double> outcome = solved_in_float(cell);
    CAPTURE(J);
    REQUIRE(is_solved(outcome.status));
    CHECK(error_of(cell, outcome) <= 1e-5);
    if (J < 1e-16 || J > 1e20) CHECK(has(outcome.status, Status::safe_path));
  }
}

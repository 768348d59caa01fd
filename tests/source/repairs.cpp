// What the exchange does with an input that has no solution.
#include "source/solve.hpp"
#include "support/catch.hpp"

using namespace cells;

namespace {

Cell lit_cell(const Law<double>& law, double J = 1e-2) {
  return cell_of({{5.0 / 3}, J / 1e-12, law}, {1, 1e-3, {0.2, 0.1, 0}}, {J, {0, 0.3, 0}});
}

// A physical state whose primitives and conserved values agree: solving it again changes nothing.
void require_consistent(Cell cell, const Outcome<double>& outcome) {
  REQUIRE(is_usable(outcome.status));
  REQUIRE(outcome.state.gas.p > 0);
  REQUIRE(outcome.state.comoving.J > 0);
  REQUIRE(outcome.state.radiation.energy > 0);
  REQUIRE((cell.eddington || is_physical(M1{}, outcome.state.radiation)));
  REQUIRE(outcome.state.gas_conserved.mass == cell.in.gas.mass);
  cell.in = {outcome.state.gas_conserved, outcome.state.radiation, outcome.state.gas, 0, cell.in.B};
  const double round_off = input_round_off(cell, outcome);
  if (round_off < 1e-3) REQUIRE(error_of(cell, outcome) <= 1e-6 + round_off);
}

Outcome<double> repaired_as(const Cell& cell, Status flags) {
  const Outcome<double> outcome = solved(cell);
  CHECK((outcome.status | Status::safe_path) == (flags | Status::safe_path));
  CHECK(attempted_in_packs({cell}).front().status == Status::failed);
  require_consistent(cell, outcome);
  return outcome;
}

}  // namespace

TEST_CASE("gas whose energy went negative is solved if absorption heats it", "[exchange]") {
  Cell cell = lit_cell(grey(1, 0), 1);
  cell.in.gas.energy = -0.01;
  const Outcome<double> outcome = attempted_in_packs({cell}).front();
  REQUIRE(outcome.status == Status::ok);
  CHECK(error_of(cell, outcome) <= 1e-9);
}

TEST_CASE("gas without heat takes it from radiation to which it is coupled", "[exchange]") {
  Cell cell = lit_cell(grey(0, 10));
  cell.in.gas.energy -= 2e-3;
  const Outcome<double> paid = repaired_as(cell, Status::gas_repaired);
  CHECK(imbalance(cell.in, paid.state) <= 4);
  CHECK(paid.state.G_dt.energy == Approx(paid.state.gas_conserved.energy - cell.in.gas.energy));
  CHECK(paid.state.gas.p / paid.state.gas.rho < 1e-3);

  cell.medium.opacity = grey(0, 0);
  const Outcome<double> unpaid = repaired_as(cell, Status::gas_repaired);
  CHECK(norm2(unpaid.state.radiation.momentum - cell.in.radiation.momentum) == 0);
  CHECK(unpaid.state.gas_conserved.energy - cell.in.gas.energy == Approx(1e-3).epsilon(0.1));
}

TEST_CASE("repaired gas is no hotter than its guess, and leaves the radiation some", "[exchange]") {
  Cell cell = lit_cell(grey(0, 0));
  cell.in.gas.energy -= 1;
  const GasState<double> gas = repaired_as(cell, Status::gas_repaired).state.gas;
  CHECK(gas.p / gas.rho == Approx(1e-3));

  // It lacks 0.9 of the radiation's energy, and takes half of the rest as heat.
  cell = cell_of({{5.0 / 3}, 1, grey(0, 10)}, {1, 1, {}}, {1e-2, {}});
  cell.in.gas.energy = -9e-3;
  const Exchanged<double> out = repaired_as(cell, Status::gas_repaired).state;
  CHECK(imbalance(cell.in, out) <= 4);
  CHECK(out.radiation.energy == Approx(5e-4).epsilon(0.02));
}

TEST_CASE("faint radiation is not drained by gas that it cannot mend", "[exchange]") {
  Cell cell = lit_cell(grey(0, 10), 1e-20);
  cell.in.gas.energy -= 2e-3;
  CHECK(repaired_as(cell, Status::gas_repaired).state.comoving.J > 0.9e-20);
}

TEST_CASE("a flux above E is cut, and only coupled gas takes the excess", "[exchange]") {
  for (const double excess : {1e-11, 1e-3, 3.0}) {
    CAPTURE(excess);
    Cell cell = lit_cell(grey(0, 1e-14), 1e3);
    cell.in.radiation.momentum = {0, 0, (1 + excess) * cell.in.radiation.energy};
    const Exchanged<double> out = repaired_as(cell, Status::flux_limited).state;
    CHECK(out.radiation.momentum.z / cell.in.radiation.energy == Approx(1).epsilon(1e-12));
    CHECK(std::abs(out.gas.u.z) < 1e-10);
  }
  Cell opaque = lit_cell(grey(0, 2), 1e-4);
  opaque.in.radiation.momentum = {0, 0, 10 * opaque.in.radiation.energy};
  CHECK(imbalance(opaque.in, repaired_as(opaque, Status::flux_limited).state) <= 4);
}

TEST_CASE("E <= 0 is solved if the gas shines, and raised if not", "[exchange]") {
  for (const double E : {0.0, -1e-6}) {
    for (const bool eddington : {false, true}) {
      CAPTURE(E, eddington);
      Cell cell = lit_cell(grey(0.1, 0));
      cell.eddington = eddington;
      cell.in.radiation = {E, {}};
      const Outcome<double> shining = attempted_in_packs({cell}).front();
      REQUIRE(shining.status == Status::ok);
      CHECK(error_of(cell, shining) <= 1e-9);

      cell.medium.opacity = grey(0, 5);
      const Exchanged<double> out = repaired_as(cell, Status::radiation_repaired).state;
      CHECK(imbalance(cell.in, out) <= 4);
      CHECK(out.radiation.energy <= std::max(-E / 500, 1e-140));
      CHECK(out.radiation.energy > -E / 2000);
    }
  }
}

TEST_CASE("Eddington's flux is cut only if it makes the comoving energy negative", "[exchange]") {
  Cell cell = lit_cell(grey(0, 1e-6));
  cell.eddington = true;
  cell.in.radiation.momentum = {0, 0, 2 * cell.in.radiation.energy};
  CHECK(solved(cell).status == Status::ok);
  Cell cold = cell;
  cold.in.gas.energy -= 2e-3;
  repaired_as(cold, Status::gas_repaired);
  cell.in.radiation.momentum = {10 * cell.in.radiation.energy, 0, 0};
  repaired_as(cell, Status::flux_limited);
}

TEST_CASE("a beam that is absorbed gets the least extinction that keeps it a beam", "[exchange]") {
  // Absorption alone would halve E, and leave F = 1.8 E.
  const Cell cell = cell_of({{5.0 / 3}, 1e-9, grey(1, -1)}, {1, 1e-3, {}}, {1e-6, {0.9, 0, 0}});
  const FourMomentum<double> row = repaired_as(cell, Status::flux_limited).state.radiation;
  CHECK(row.energy == Approx(5e-7).epsilon(1e-3));
  CHECK(row.momentum.x == Approx(5e-7).epsilon(1e-3));
}

TEST_CASE("every spoilt cell ends in a physical state", "[exchange]") {
  Draw draw(40);
  for (const Group& group : groups) {
    for (int i = 0; i < 200; ++i) {
      Cell cell = draw.cell(group, 5.0 / 3, i % 3 == 0);
      FourMomentum<double>& light = cell.in.radiation;
      if (i % 2 == 0) cell.in.gas.energy -= cell.in.guess.p * draw.among({0, 2});
      if (i % 5 == 0) light.momentum = draw.vector(light.energy * (1 + draw.among({-12, 1})));
      if (i % 5 == 1) light.energy *= -draw.among({-6, 0});
      if (i % 5 == 2) light = {};
      const Outcome<double> outcome = solved(cell);
      CAPTURE(group.name, i, static_cast<unsigned>(outcome.status));
      // Past W = 100, as when a beam sweeps up gas a million times lighter, round-off grows as W^4.
      REQUIRE(is_usable(outcome.status));
      if (norm2(outcome.state.gas.u) > 1e4) continue;
      const bool swept = light.energy > 1e6 * cell.in.gas.mass;
      REQUIRE((swept || !has(outcome.status, Status::approximate)));
      require_consistent(cell, outcome);
    }
  }
}

TEST_CASE("a law that jumps across the root gives a flagged last resort", "[exchange]") {
  // Gas cools fast above T = 1e-3 and not at all below it.
  Cell cell = cell_of({{5.0 / 3}, 1e12, grey(0, 0)}, {1, 2e-3, {}}, {1e-6, {}});
  cell.medium.opacity.cut_off = 1e-3;
  cell.medium.opacity.local.absorption.value = 1;
  const Outcome<double> outcome = solved(cell);
  CHECK(has(outcome.status, Status::approximate));
  CHECK(imbalance(cell.in, outcome.state) <= 4);
  require_consistent(cell, outcome);
}

TEST_CASE("the last resort never doubles the energy", "[exchange]") {
  // At W = 1e5 the implicit step is lost in round-off, and the analytic one would make energy.
  for (const double depth : {1e-2, 1e2, 1e10}) {
    Cell cell = cell_of({{5.0 / 3}, 1, grey(0, depth)}, {1, 1e-3, {1e5, 0, 0}}, {1, {}});
    cell.in.radiation = {1, {}};
    const Outcome<double> outcome = solved(cell);
    CHECK(is_usable(outcome.status));
    CHECK(outcome.state.gas_conserved.energy + outcome.state.radiation.energy <
          2 * (cell.in.gas.mass + cell.in.gas.energy + 1));
  }
}

TEST_CASE("an invalid input is refused and comes back", "[exchange]") {
  const Cell good = lit_cell(grey(1, 1));
  std::vector<Cell> bad;
  for (const double x : {std::nan(""), HUGE_VAL, -HUGE_VAL}) {
    for (int member = 0; member < 13; ++member) {
      Input& in = bad.emplace_back(good).in;
      int count = 0;
      const auto spoil = [&](auto&... records) {
        (for_each_member([&](double& value) { value = count++ == member ? x : value; }, records),
         ...);
      };
      spoil(in.gas, in.radiation, in.dt, in.B);
    }
    bad.emplace_back(good).medium.opacity = grey(x, 1);
  }
  bad.emplace_back(good).in.gas.mass = 0;
  bad.emplace_back(good).in.gas.mass = -1;
  bad.emplace_back(good).in.dt = -1e-3;
  bad.emplace_back(good).medium.opacity = grey(-1e-3, 1);
  bad.emplace_back(lit_cell(grey(0, 0))).in.dt = -1e-3;
  for (const Cell& cell : bad) {
    CAPTURE(&cell - bad.data());
    const Outcome<double> outcome = solved(cell);
    CHECK(outcome.status == Status::invalid_input);
    CHECK(same_bits(outcome.state.gas_conserved, cell.in.gas));
    CHECK(same_bits(outcome.state.radiation, cell.in.radiation));
    CHECK(attempted_in_packs({cell}).front().status == Status::failed);
  }
}

TEST_CASE("a cell beyond the range of its real type fails, and comes back", "[exchange]") {
  Cell wide = lit_cell(grey(1, 1));
  wide.in.gas.momentum.x = 1e200;
  const Outcome<double> outcome = solved(wide);
  CHECK(outcome.status == Status::failed);
  CHECK(same_bits(outcome.state.gas_conserved, wide.in.gas));

  // Gas and radiation each fit in a float, and their sum does not.
  Cell narrow = cell_of({{5.0 / 3}, 1e-9, grey(1e3, 0)}, {1e38, 1.5e38, {}}, {2e38, {}});
  CHECK(solved_in_float(narrow).status == Status::failed);
}

TEST_CASE("a beam in float is not repaired for its round-off", "[exchange]") {
  Cell cell = cell_of({{5.0 / 3}, 1, grey(0, 0)}, {1, 0.1, {}}, {1, {}});
  cell.in.radiation = {1e24, {1e24 * (1 + 2e-7), 0, 0}};  // too bright for the path in float
  CHECK(solved_in_float(cell).status == Status::safe_path);
}

TEST_CASE("a guess that is no state is ignored", "[exchange]") {
  const double n_rho = GENERATE(2, -1);
  for (const double x : {0.0, -1.0, std::nan(""), HUGE_VAL, 1e300, 1e-300}) {
    for (int member = 0; member < 3; ++member) {
      Cell cell = lit_cell({{{1, n_rho, -3.5, 0}, {1, 0, 0, 0}, 1, 1e-3, 1}, 0, 0});
      *std::array{&cell.in.guess.rho, &cell.in.guess.p, &cell.in.guess.u.x}.at(member) = x;
      const Outcome<double> outcome = solved(cell);
      CAPTURE(x, member);
      REQUIRE(is_solved(outcome.status));
      CHECK(error_of(cell, outcome) <= 1e-9);
    }
  }
}

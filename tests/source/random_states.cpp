// Seeded random cells, each answer checked against the defining equations.
// The full run is `test_source "[ten_million]"`.
#include <span>

#include "source/solve.hpp"
#include "support/catch.hpp"

using namespace cells;

namespace {

struct Tally {
  long cells = 0, unsolved = 0, wrong = 0, left_by_packs = 0;
  double worst = 0, imbalance = 0;

  void check(const Cell& cell, const Outcome<double>& outcome) {
    const double error = error_of(cell, outcome);
    wrong += error <= 1e-7 + input_round_off(cell, outcome) ? 0 : 1;
    worst = std::max(worst, error);
    imbalance = std::max(imbalance, cells::imbalance(cell.in, outcome.state));
  }

  // As a run does it: in packs, and what they leave one by one. Every eighth is solved both ways.
  void add(const std::vector<Cell>& list) {
    const std::vector<Outcome<double>> packed = attempted_in_packs(list);
    for (std::size_t i = 0; i < list.size(); ++i, ++cells) {
      const bool left = !is_solved(packed[i].status);
      left_by_packs += left ? 1 : 0;
      if (!left) check(list[i], packed[i]);
      if (!left && i % 8 != 0) continue;
      const Outcome<double> single = solved(list[i]);
      is_solved(single.status) ? check(list[i], single) : void(++unsolved);
    }
  }
};

template <class Change>
Tally tally_of(const Group& group, int batches, bool eddington, const Change& change) {
  Draw draw(static_cast<unsigned>(&group - groups.data()));
  Tally tally;
  std::vector<Cell> list(500);
  for (int batch = 0; batch < batches; ++batch) {
    for (Cell& cell : list) {
      cell = draw.cell(group, batch % 2 == 0 ? 5.0 / 3 : 4.0 / 3, eddington);
      change(cell, draw);
    }
    tally.add(list);
  }
  return tally;
}

void unchanged(Cell& /*cell*/, Draw& /*draw*/) {}

void check_all_solved(const Group& group, const Tally& tally) {
  CAPTURE(group.name, tally.worst);
  CHECK(tally.unsolved == 0);
  CHECK(tally.wrong == 0);
  CHECK(tally.imbalance <= 4);
}

// Makes the cell's state the answer, by undoing a step that hands over at most 10 Ehat or rho.
void undo_step(Cell& cell, Draw& draw) {
  Input& in = cell.in;
  const GasState<double> gas = in.guess;
  const double W = lorentz_factor(gas.u);
  const double T = gas.p / gas.rho;
  const Comoving<double> light = comoving(M1{}, in.radiation, gas.u, W);
  const Opacities<double> k = opacities(cell.medium, gas.rho, T, light.J);
  const FourMomentum<double> force{k.absorption * (light.J - square(T * T)),
                                   (k.extinction * light.J) * light.f};
  in.dt = std::min(1.0, std::min(10 * light.J, gas.rho) /
                            std::hypot(force.energy, std::sqrt(norm2(force.momentum))));
  const FourMomentum<double> handed = in.dt * boosted(force, gas.u, W);
  in.radiation = in.radiation + handed;
  in.gas = in.gas - GasConserved<double>{0, handed.energy, handed.momentum};
  in.guess.p *= 0.95 + 0.1 * draw.uniform();
  in.guess.u = gas.u + draw.vector(0.05 * std::sqrt(norm2(gas.u)));
}

}  // namespace

TEST_CASE("random cells are solved, nearly all in packs", "[exchange]") {
  const bool eddington = GENERATE(false, true);
  for (const Group& group : groups) {
    const Tally tally = tally_of(group, eddington ? 2 : 8, eddington, unchanged);
    check_all_solved(group, tally);
    CHECK(tally.left_by_packs <= tally.cells / 30);
  }
}

TEST_CASE("ten million random cells are solved", "[.][ten_million]") {
  for (const Group& group : groups) {
    const Tally tally = tally_of(group, 1820, false, unchanged);
    fmt::print("{:20} {} cells, {} left by the packs, worst error {:.1e}\n", group.name,
               tally.cells, tally.left_by_packs, tally.worst);
    check_all_solved(group, tally);
  }
}

// Compton exchange makes emission grow with Ehat, so that a fixed T has several Ehat.
TEST_CASE("a cell on the verge of a Compton runaway is solved", "[exchange]") {
  Draw draw(9);
  Cell cell{};
  for (int i = 0; i <= 273406; ++i) cell = draw.cell(groups[9], 5.0 / 3);
  const Outcome<double> outcome = solved(cell);
  REQUIRE(is_solved(outcome.status));
  CHECK(error_of(cell, outcome) <= 1e-7);
}

TEST_CASE("a wild guess does no harm", "[exchange]") {
  for (const Group& group : groups) {
    check_all_solved(group, tally_of(group, 1, false, [](Cell& cell, Draw& draw) {
                       cell.in.guess.p *= draw.among({-6, 6});
                       cell.in.guess.u = draw.vector(draw.among({-3, 2}));
                     }));
  }
}

// With Compton exchange or an opacity bump, such an input may have only unstable solutions.
TEST_CASE("an unphysical input with a physical solution is solved", "[exchange]") {
  long unphysical = 0;
  for (const Group& group : std::span(groups).first(9)) {
    const Tally tally = tally_of(group, 40, false, [&](Cell& cell, Draw& draw) {
      undo_step(cell, draw);
      unphysical += is_physical(M1{}, cell.in.radiation) ? 0 : 1;
    });
    check_all_solved(group, tally);
    CHECK(tally.left_by_packs <= tally.cells / 15);
  }
  CHECK(unphysical > 40000);
}

TEST_CASE("absorption above extinction is solved, or limited with nothing lost", "[exchange]") {
  Draw draw(20);
  int limited = 0;
  for (const Group& group : std::span(groups).first(9)) {
    Tally tally;
    for (int i = 0; i < 200; ++i) {
      Cell cell = draw.cell(group, 5.0 / 3);
      LocalOpacity<double>& law = cell.medium.opacity.local;
      law.absorption.value += law.scattering.value;
      law.scattering = law.absorption;
      law.scattering.value *= draw.among({-2, 0}) - 1;
      const Outcome<double> outcome = solved(cell);
      if (is_solved(outcome.status)) {
        tally.check(cell, outcome);
        continue;
      }
      ++limited;
      REQUIRE((outcome.status | Status::safe_path) == (Status::flux_limited | Status::safe_path));
      REQUIRE(is_physical(M1{}, outcome.state.radiation));
      REQUIRE(imbalance(cell.in, outcome.state) <= 4);
    }
    check_all_solved(group, tally);
  }
  CHECK(limited > 50);
}

TEST_CASE("a lane's result does not depend on its neighbours", "[exchange][exact]") {
  Draw draw(21);
  std::vector<Cell> list;
  for (int i = 0; i < 600; ++i) {
    const Group& group = groups.at(i % groups.size());
    if (std::string_view(group.name) != "magnetised") list.push_back(draw.cell(group, 5.0 / 3));
  }
  list[7].in.radiation.energy = std::nan("");
  const std::vector<Outcome<double>> together = attempted_in_packs(list);
  CHECK(together[7].status == Status::failed);
  for (std::size_t i = 0; i < list.size(); ++i) {
    const Outcome<double> alone = attempted_in_packs({list[i]}).front();
    REQUIRE(alone.status == together[i].status);
    if (alone.status == Status::ok) REQUIRE(same_bits(alone.state, together[i].state));
  }
}

// A float cannot tell the heat of gas from its kinetic energy to better than input_round_off.
TEST_CASE("single precision is as accurate as its input", "[exchange]") {
#if defined(__FP_FAST_FMAF) && defined(__OPTIMIZE__)
  constexpr double allowed = 1;
#else
  constexpr double allowed = 2;  // a product is rounded before it is added
#endif
  Draw draw(22);
  for (const Group& group : groups) {
    int checked = 0;
    int in_double = 0;
    double worst = 0;
    for (int i = 0; i < 1000; ++i) {
      Cell cell = draw.cell(group, 5.0 / 3);
      cell = rescaled(cell, 1 / cell.in.gas.mass);
      const Outcome<double> outcome = solved_in_float(cell);
      CAPTURE(group.name, i);
      REQUIRE(is_usable(outcome.status));
      const double round_off =
          input_round_off(cell, outcome) * epsilon<float>() / epsilon<double>();
      if (round_off > 0.01 || !is_solved(outcome.status)) continue;
      ++checked;
      in_double += has(outcome.status, Status::safe_path) ? 1 : 0;
      worst = std::max(worst, error_of(cell, outcome) / (3e-4 + round_off));
    }
    CAPTURE(group.name);
    CHECK(checked > 300);
    CHECK(in_double < checked / 8);
    CHECK(worst <= allowed);
  }
}

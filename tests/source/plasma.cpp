// The exchange with counted photons, checked against the defining equations in long double.
// The full run is `test_source "[ten_million_photons]"`.
#include "source/plasma_cells.hpp"
#include "support/catch.hpp"

using namespace cells;
using defining::Eight, defining::Four, defining::Long;

namespace {

// The equations of a cell, at a state x and a colour temperature.
struct Equations {
  const Medium<Plasma>& medium;
  const PlasmaCell& cell;

  [[nodiscard]] Means<Long> means(const Eight& x, Long T_colour) const {
    const Four u = defining::four_velocity(x), B = defining::four(0, cell.in.B);
    const Long bt = defining::space(u, B);
    return medium.opacity(
        Conditions<Long>{cell.in.gas.mass / u[0], x[0], std::sqrt(std::sqrt(x[4] / medium.a_rad))},
        {{}, (defining::space(B, B) + bt * bt) / (u[0] * u[0]), T_colour});
  }

  // In the fluid frame the photons' current is n (1, H/(J + P)), with P the pressure across H.
  static Long photons(const Eight& x, Long T_colour) {
    const Four H{0, x[5], x[6], x[7]};
    const Long f2 = defining::space(H, H) / (x[4] * x[4]);
    const Long P = x[4] * (1 - (3 + 4 * f2) / (5 + 2 * std::sqrt(4 - 3 * f2))) / 2;
    const Four u = defining::four_velocity(x);
    return x[4] / T_colour * (u[0] + defining::space(u, H) / (x[4] + P));
  }

  // (those left + those absorbed) / (those before + those emitted) - 1
  [[nodiscard]] Long surplus(const Eight& x, Long T_colour) const {
    const Means<Long> k = means(x, T_colour);
    const Long dt = cell.in.dt;
    return (photons(x, T_colour) + dt * k.photon_absorption * x[4] / T_colour) /
               (cell.photons + dt * k.photon_emission * medium.a_rad * x[0] * x[0] * x[0]) -
           1;
  }

  // The colour without a surplus, by two secant steps from one that is close.
  [[nodiscard]] Long colour(const Eight& x, Long near) const {
    const Long first = surplus(x, near);
    const Long slope = (surplus(x, near * (1 + 1e-8L)) - first) / (near * 1e-8L);
    near -= first / slope;
    return near - surplus(x, near) / slope;
  }

  [[nodiscard]] double error_of(const PlasmaOutcome& found) const {
    const Eight answer = defining::unknowns_of(found.outcome.state);
    const Long found_colour = photons(answer, 1) / found.photons;
    const auto force = [&](const Eight& x) {
      const Long T = x[0], T_colour = colour(x, found_colour);
      const Means<Long> k = means(x, T_colour);
      return Four{k.absorption * x[4] - k.emission * medium.a_rad * T * T * T * T +
                      k.compton * x[4] * (T_colour - T),
                  k.extinction * x[5], k.extinction * x[6], k.extinction * x[7]};
    };
    const auto off = static_cast<double>(std::abs(colour(answer, found_colour) / found_colour - 1));
    const double rest =
        defining::error_of(force, medium.gas.gamma, cell.in, false, found.outcome.state);
    return off < rest ? rest : off;
  }
};

struct Tally {
  long cells = 0, unsolved = 0, wrong = 0, left_by_packs = 0;
  double worst = 0;

  void check(const Medium<Plasma>& medium, const PlasmaCell& cell, const PlasmaOutcome& found) {
    if (!is_solved(found.outcome.status)) return void(++unsolved);
    const double error = Equations{medium, cell}.error_of(found);
    const double round_off = input_round_off({{}, cell.in}, found.outcome);
    wrong += error <= 1e-7 + round_off && imbalance(cell.in, found.outcome.state) <= 4 ? 0 : 1;
    worst = std::max(worst, error - round_off);
  }
};

// As a run does it: in packs, and what they leave one by one. Every eighth is solved both ways.
Tally checked_tally(const PlasmaGroup& group, int batches) {
  Draw draw(static_cast<unsigned>(100 + (&group - plasma_groups.data())));
  Tally tally;
  std::vector<PlasmaCell> list(500);
  for (int batch = 0; batch < batches; ++batch) {
    const Medium<Plasma> medium{{batch % 2 == 0 ? 5.0 / 3 : 4.0 / 3}, plasma_units.a_rad(), {}};
    for (PlasmaCell& cell : list) cell = plasma_cell(medium, group, draw);
    const std::vector<PlasmaOutcome> packed = attempted_in_packs(medium, list);
    for (std::size_t i = 0; i < list.size(); ++i, ++tally.cells) {
      const bool left = !is_solved(packed[i].outcome.status);
      tally.left_by_packs += left ? 1 : 0;
      if (!left) tally.check(medium, list[i], packed[i]);
      if (left || i % 8 == 0) tally.check(medium, list[i], solved(medium, list[i]));
    }
  }
  CAPTURE(group.name, tally.worst);
  CHECK(tally.unsolved == 0);
  CHECK(tally.wrong == 0);
  CHECK(tally.left_by_packs <= tally.cells / 20);
  return tally;
}

}  // namespace

TEST_CASE("random cells with photons are solved, nearly all in packs", "[photons]") {
  for (const PlasmaGroup& group : plasma_groups) checked_tally(group, 8);
}

TEST_CASE("ten million random cells with photons are solved", "[.][ten_million_photons]") {
  for (const PlasmaGroup& group : plasma_groups) {
    const Tally tally = checked_tally(group, 4000);
    fmt::print("{:12} {} cells, {} left by the packs, worst error {:.1e}\n", group.name,
               tally.cells, tally.left_by_packs, tally.worst);
  }
}

// Here a step of Newton's method can be small beside the light, and huge beside the gas.
TEST_CASE("gas that has 1e-14 of its light's energy is solved as well", "[photons]") {
  const PlasmaGroup feather{"feather",  {10.5, 11}, {-0.8, -0.5}, {0, 1},
                            {-12, -11}, {-2, 2},    {-6, -4}};
  const Medium<Plasma> medium{{}, plasma_units.a_rad(), {}};
  Draw draw(7);
  Tally tally;
  for (int i = 0; i < 500; ++i) {
    const PlasmaCell cell = plasma_cell(medium, feather, draw);
    tally.check(medium, cell, solved(medium, cell));
  }
  CHECK(tally.unsolved + tally.wrong == 0);
}

TEST_CASE("a lane's photons do not depend on its neighbours", "[photons]") {
  const Medium<Plasma> medium{{}, plasma_units.a_rad(), {}};
  Draw draw(23);
  std::vector<PlasmaCell> list(400);
  for (std::size_t i = 0; i < list.size(); ++i)
    list[i] = plasma_cell(medium, plasma_groups.at(i % plasma_groups.size()), draw);
  const std::vector<PlasmaOutcome> together = attempted_in_packs(medium, list);
  for (std::size_t i = 0; i < list.size(); ++i) {
    const PlasmaOutcome alone = attempted_in_packs(medium, {list[i]}).front();
    REQUIRE(alone.outcome.status == together[i].outcome.status);
    if (alone.outcome.status != Status::ok) continue;
    REQUIRE(same_bits(alone.outcome.state, together[i].outcome.state));
    REQUIRE(alone.photons == together[i].photons);
  }
}

// The analytic and the explicit exchange, transparent gas, and the text that replays a cell.
#include "m1rad/opacity/simple.hpp"
#include "m1rad/solver/replay.hpp"
#include "m1rad/source/explicit.hpp"
#include "m1rad/source/implicit.hpp"
#include "source/lanes.hpp"
#include "source/solve.hpp"
#include "support/catch.hpp"

using namespace cells;

namespace {

const GasState<double> moving{2, 0.1, {0.5, -0.3, 0.2}};
const Comoving<double> light{0.7, {0.1, 0.2, -0.3}};

cells::Cell moving_cell(double depth, const Vec3<double>& B = {}, bool eddington = false) {
  return cell_of({{5.0 / 3}, 4e4, grey(depth, 2 * depth)}, moving, light, B, eddington);
}

double distance(const FourMomentum<double>& a, const FourMomentum<double>& b) {
  return std::hypot(a.energy - b.energy, std::sqrt(norm2(a.momentum - b.momentum)));
}

// A fluid-frame vector of `moving`, by the Lorentz matrix.
FourMomentum<double> in_lab(double energy, const Vec3<double>& momentum) {
  const Vec3<double>& u = moving.u;
  const defining::Four a =
      defining::times(defining::lorentz(defining::four_velocity({0, u.x, u.y, u.z})),
                      defining::four(energy, momentum));
  const auto at = [&a](int i) { return static_cast<double>(a.at(i)); };
  return {at(0), {at(1), at(2), at(3)}};
}

// The scalar outcome with a field, after checking that packs and floats agree with it.
template <class Source, class Closure>
Outcome<double> on_every_type(Source source, Closure closure, const cells::Cell& cell) {
  const LocalOpacity<double>& law = cell.medium.opacity.local;
  const Medium<OpacityPerLength> medium{
      cell.medium.gas, cell.medium.a_rad, {law.absorption.value, law.scattering.value}};
  const Outcome<double> outcome = exchange(source, closure, medium, cell.in);

  ExchangeInput<Pack, Vec3<Pack>> pack{};
  for (int lane = 0; lane < pack_width; ++lane) set_input_lane(pack, lane, cell.in);
  const Attempt<Pack> attempt = attempt_exchange(source, closure, medium, pack);
  CHECK(all(attempt.solved) == (outcome.status == Status::ok));
  if (outcome.status != Status::ok) return outcome;
  CHECK(imbalance(cell.in, outcome.state) <= 4);
  Exchanged<double> state{};
  get_lane(attempt.state, 0, state);
  CHECK(distance(state.G_dt, outcome.state.G_dt) <= 1e-10);
  CHECK(state.gas.p == Approx(outcome.state.gas.p).epsilon(1e-10));

  ExchangeInput<float, Vec3<float>> narrow{{}, {}, {}, 1, {}};
  convert(cell.in.gas, narrow.gas), convert(cell.in.radiation, narrow.radiation),
      convert(cell.in.B, narrow.B);
  convert(exchange(source, closure, medium, narrow).state, state);
  CHECK(distance(state.G_dt, outcome.state.G_dt) <= 1e-4);
  return outcome;
}

}  // namespace

TEST_CASE("the explicit exchange hands over dt G of the old state", "[exchange]") {
  const Outcome<double> outcome =
      on_every_type(ExplicitExchange{}, Eddington{}, moving_cell(0.01, {1, 0, 2}, true));
  REQUIRE(outcome.status == Status::ok);
  const FourMomentum<double> force =
      in_lab(0.01 * (0.7 - 4e4 * std::pow(0.05, 4)), (0.03 * 0.7) * light.f);
  CHECK(distance(outcome.state.G_dt, force) <= 1e-11);
}

TEST_CASE("an explicit step that is too long is repaired and flagged", "[exchange]") {
  const Outcome<double> outcome =
      on_every_type(ExplicitExchange{}, Eddington{}, moving_cell(10, {}, true));
  CHECK(is_usable(outcome.status));
  CHECK(!is_solved(outcome.status));
  CHECK(outcome.state.radiation.energy > 0);
}

TEST_CASE("a step in the old frame reports what it repaired or refused", "[exchange]") {
  // The step heats the gas, but has no frame to start in until the gas is repaired.
  cells::Cell cell = moving_cell(1);
  cell.in.gas.energy -= 0.2;
  const Outcome<double> repaired = on_every_type(AnalyticExchange{}, M1{}, cell);
  CHECK(repaired.status == Status::gas_repaired);
  CHECK(repaired.state.G_dt.energy ==
        Approx(repaired.state.gas_conserved.energy - cell.in.gas.energy));

  // Scattering would shorten this flux to a physical one.
  cell = moving_cell(1);
  cell.in.radiation.momentum = {0, 1.01 * cell.in.radiation.energy, 0};
  CHECK(has(on_every_type(AnalyticExchange{}, M1{}, cell).status, Status::flux_limited));

  for (const Law<double>& law : {grey(-1e-3, 1), grey(1e-3, -2e-3), grey(HUGE_VAL, 0)}) {
    cell = moving_cell(0);
    cell.medium.opacity = law;
    CHECK(on_every_type(AnalyticExchange{}, M1{}, cell).status == Status::invalid_input);
  }
}

TEST_CASE("a step in the old frame flags a state beyond a table", "[exchange]") {
  const cells::Cell cell =
      cell_of({{5.0 / 3}, 1e-15, {grey(0, 0).local, 0, 1}}, {1, 1e5, {}}, {1e5, {}});
  CHECK(exchange(AnalyticExchange{}, M1{}, cell.medium, without_field(cell.in)).status ==
        Status::outside_table);
}

TEST_CASE("the analytic exchange is the paper's appendix", "[exchange]") {
  for (const double depth : {1e-3, 0.3, 1e6}) {
    // 3 (T - 0.05) = kappa dt (Ehat - a_rad T^4), with Ehat = 0.7 - 3 (T - 0.05), by bisection.
    double low = 0;
    double high = 1;
    for (int i = 0; i < 60; ++i) {
      const double T = (low + high) / 2;
      (3 * (T - 0.05) * (1 + depth) < depth * (0.7 - 4e4 * std::pow(T, 4)) ? low : high) = T;
    }
    const Outcome<double> outcome =
        on_every_type(AnalyticExchange{}, M1{}, moving_cell(depth, {0, 1, 0}));
    REQUIRE(outcome.status == Status::ok);
    const FourMomentum<double> expected =
        in_lab(3 * (low - 0.05), (0.7 - 0.7 / (1 + 3 * depth)) * light.f);
    CHECK(distance(outcome.state.G_dt, expected) <= 1e-10);
  }
}

TEST_CASE("the analytic and the implicit exchange differ at second order in the step",
          "[exchange]") {
  const auto gap = [](double depth) {
    const cells::Cell cell = moving_cell(depth);
    return distance(on_every_type(AnalyticExchange{}, M1{}, cell).state.G_dt,
                    solved(cell).state.G_dt);
  };
  CHECK(gap(2e-4) / gap(1e-4) == Approx(4).epsilon(0.01));
}

TEST_CASE("transparent gas is inverted and nothing else", "[exchange]") {
  const Medium<Transparent> medium{};
  cells::Cell cell = moving_cell(0);
  cell.in.guess = {1, 1, {}};
  const Outcome<double> outcome =
      exchange(ImplicitExchange{}, M1{}, medium, without_field(cell.in));
  REQUIRE(outcome.status == Status::ok);
  CHECK(error_of(cell, outcome) <= 1e-12);
  CHECK(same_bits(outcome.state.radiation, cell.in.radiation));
  CHECK(same_bits(outcome.state.gas_conserved, cell.in.gas));

  const auto refuses = [&](auto closure, auto spoil) {
    auto in = without_field(cell.in);
    spoil(in);
    return !attempt_exchange(ImplicitExchange{}, closure, medium, in).solved;
  };
  CHECK(refuses(M1{}, [](auto& in) { in.dt = -1; }));
  CHECK(refuses(M1{}, [](auto& in) { in.radiation = {1, {0, 0, 1.01}}; }));
  CHECK(refuses(Eddington{}, [](auto& in) { in.radiation = {1, {10, 0, 0}}; }));
  auto endless = without_field(cell.in);
  endless.dt = HUGE_VAL;
  CHECK(exchange(ImplicitExchange{}, M1{}, medium, endless).status == Status::invalid_input);

  cell.in.radiation.energy = -1;
  cell.in.gas.energy = 0;
  CHECK(exchange(ImplicitExchange{}, M1{}, medium, without_field(cell.in)).status ==
        (Status::radiation_repaired | Status::gas_repaired));
}

TEST_CASE("a cell's text gives the same cell back", "[exchange]") {
  cells::Cell cell = moving_cell(0.3, {0.5, 0, 1}, true);
  cell.medium.opacity.local = {{0.4, 2, -3.5, 1}, {0.2, 1, 0, -0.5}, 3, 0.07, 0.1};
  cell.in.dt = 2.5;
  cell.in.gas.energy -= 0.2;
  const TableCell row =
      cells_of(TextTable(replay_text(Eddington{}, cell.medium, cell.in), "text")).at(0);
  CHECK(row.eddington);
  CHECK(same_bits(row.in.gas, cell.in.gas));
  const Outcome<double> replayed =
      solved({{row.medium.gas, row.medium.a_rad, {row.medium.opacity, 0, 0}}, row.in, true});
  REQUIRE(is_solved(replayed.status));
  CHECK(error_of(cell, replayed) <= 1e-9);

  cell.in.gas.energy = std::nan("");
  CHECK(!is_valid(cells_of(TextTable(replay_text(M1{}, cell.medium, cell.in), "text")).at(0).in));
}

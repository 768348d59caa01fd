// A block's exchange, floors, inversion and accounts.
#include <map>

#include "arrays.hpp"

namespace {

using namespace m1rad;
using spacetime::Cell, spacetime::mismatch, spacetime::vector_of;

// A row of unrelated cells near a spinning hole, with their conserved variables.
struct Row : Arrays {
  explicit Row(const mhd::Radiation& radiation, const host::BlockOptions& o = {.cells = {13, 1, 1}})
      : Arrays(o), block(radiation, o) {
    for (int i = 0; i < extent[0]; ++i) cells.emplace_back(i);
    block.set_metric([this](int, int i, int, int) { return mhd::frame(cells[i].at); });
    for_all([this](const Place& p) { put(p); });
  }

  void put(const Place& p) const {
    const Cell& cell = cells[p[0]];
    const host::Conserved<double> U = cell.conserved(1.4);
    set(p, cell.primitives());
    at(conserved.mass, p) = U.mass, at(conserved.energy, p) = U.gas.energy;
    at(conserved.entropy, p) = U.mass / cell.P[mhd::RHO] * std::pow(0.4 * cell.P[mhd::UU], 1 / 1.4);
    for (int c = 0; c < 4; ++c) at(conserved.radiation, p, c) = vector_of(U.radiation)[c];
    for (int c = 0; c < 3; ++c) {
      at(conserved.momentum, p, c) = U.gas.momentum[c];
      at(conserved.B, p, c) = U.B[c], at(primitives.B, p, c) = cell.P[mhd::B1 + c];
    }
  }

  // The cell that the primitives now describe.
  [[nodiscard]] Cell now(const Place& p) const {
    Cell cell = cells[p[0]];
    const auto vector = [&](const m1rad_field& f, int c) {
      return Vec3<double>{at(f, p, c), at(f, p, c + 1), at(f, p, c + 2)};
    };
    cell.set({{at(primitives.rho, p), at(primitives.thermal, p), vector(primitives.u, 0)},
              {E(p), vector(primitives.radiation, 1)}});
    return cell;
  }

  [[nodiscard]] int flags_of(const Place& p) const { return static_cast<int>(at(flags, p)); }

  void check_consistent(const Place& p) const {
    const host::Conserved<double> U = now(p).conserved(1.4);
    const m1rad_field &S = conserved.momentum, &R = conserved.radiation;
    CHECK(at(conserved.mass, p) == Approx(U.mass).epsilon(1e-11));
    CHECK(mismatch(U.gas, {at(conserved.energy, p), at(S, p), at(S, p, 1), at(S, p, 2)}) < 1e-9);
    CHECK(mismatch(U.radiation, {at(R, p), at(R, p, 1), at(R, p, 2), at(R, p, 3)}) < 1e-9);
    CHECK(at(conserved.entropy, p) == Approx(U.mass / at(primitives.rho, p) *
                                             std::pow(0.4 * at(primitives.thermal, p), 1 / 1.4))
                                          .epsilon(1e-11));
  }

  std::vector<Cell> cells;
  GreyBlock block;
};

}  // namespace

TEST_CASE("A block's exchange solves the covariant backward-Euler equations") {
  Row row(grey(2, 3));
  const host::Tally tally = row.block.exchange(row, 0.7);
  CHECK(tally.exchanges == 13);
  CHECK(repairs_in(tally) + tally.floor == 0);
  row.for_own([&](const Place& p) {
    row.check_consistent(p);
    const Cell now = row.now(p);
    const auto before = row.cells[p[0]].conserved(1.4), after = now.conserved(1.4);
    const mhd::Vector G = now.four_force(1.4, 300, {2, 3});
    CHECK(mismatch((1 / 0.7) * (after.gas - before.gas), G) < 1e-7);
    CHECK(mismatch((1 / 0.7) * (before.radiation - after.radiation), G) < 1e-7);
    CHECK(at(row.handed, p, 2) == Approx(0.7 * G[2]).epsilon(1e-6));
  });
}

TEST_CASE("Floors and ceilings hold, and the tally has what they added") {
  Row row(grey(),
          {.cells = {13, 1, 1}, .lorentz_ceiling = 1.1, .field_ceilings = {.b2_over_rho = 0.4}});
  row.block.set_floors([](int i, int, int) {
    return host::CellFloor{i == 4 ? 2.0 : 0, i == 5 ? 1.0 : 0, i == 6 ? 9.0 : 0};
  });
  const host::Tally tally = row.block.exchange(row, 0);
  double mass = 0, energy = 0;
  int changed = 0;
  row.for_own([&](const Place& p) {
    row.check_consistent(p);
    const Cell now = row.now(p);
    const mhd::Fluid gas(now.P.data(), now.at, 1.4);
    CHECK(now.at.alpha * gas.ucon[0] < 1.1 + 1e-12);
    CHECK(gas.b2 / gas.rho < 0.4 + 1e-12);
    const auto before = row.cells[p[0]].conserved(1.4), after = now.conserved(1.4);
    const double gain = (before.gas + before.radiation - after.gas - after.radiation).energy;
    mass += after.mass - before.mass, energy += gain;
    CHECK((row.flags_of(p) == M1RAD_FLOOR) == (std::abs(gain) > 1e-8));
    changed += row.flags_of(p) == M1RAD_FLOOR;
  });
  CHECK(at(row.primitives.rho, {4, 0, 0}) >= 2);
  CHECK(at(row.primitives.thermal, {5, 0, 0}) == Approx(2.5));
  const Cell lit = row.now({6, 0, 0});
  CHECK(grey().to_fluid_frame(mhd::frame(lit.at), lit.primitives()).Ehat == Approx(9));
  CHECK((changed > 3 && changed < 13));
  CHECK(tally.added_mass == Approx(mass).epsilon(1e-9));
  CHECK(tally.added_energy == Approx(energy).epsilon(1e-9));
  std::map<std::string, long long> named;
  tally.for_each([&](const char* name, long long count) { named[name] = count; });
  CHECK((named["floor"] == changed && named["exchanges"] == 13 && named["failed"] == 0));
}

TEST_CASE("Gas without heat takes it from its entropy, and a cell without an answer is put back") {
  Row row(grey());
  const Place cold{5, 0, 0}, empty{7, 0, 0}, spoilt{15, 0, 0};
  at(row.conserved.energy, cold) += 5 * row.cells[5].at.gdet;
  at(row.primitives.thermal, cold) *= 3;  // only a guess
  at(row.conserved.mass, empty) = -1;
  at(row.conserved.radiation, spoilt, 2) = std::nan("");
  const host::Tally tally = row.block.exchange(row, 0.1);
  CHECK((tally.entropy_fallback == 1 && tally.invalid_input == 2 && tally.gas_repaired == 0));
  CHECK(row.flags_of(cold) == M1RAD_ENTROPY_FALLBACK);
  CHECK(row.flags_of(empty) == int(Status::invalid_input));
  row.for_own([&](const Place& p) {
    row.check_consistent(p);
    CHECK(at(row.primitives.thermal, p) == Approx(row.cells[p[0]].P[mhd::UU]).epsilon(1e-8));
  });
}

TEST_CASE("A cell that the host's fluxes overdraw is refilled with gas like its old one") {
  Row row(grey());
  row.block.set_floors([](auto... /*place*/) { return host::CellFloor{1e-3}; });
  const Place p{6, 0, 0};
  Cell& cell = row.cells[6];
  cell.P[mhd::B1] = cell.P[mhd::B2] = cell.P[mhd::B3] = 0;
  row.put(p);
  for (const m1rad_field& f : {row.conserved.mass, row.conserved.energy, row.conserved.entropy})
    at(f, p) *= -0.1;
  for (int c = 0; c < 3; ++c) at(row.conserved.momentum, p, c) *= -0.1;
  const host::Tally tally = row.block.exchange(row, 0.1);
  CHECK((tally.floor == 1 && repairs_in(tally) == 0));
  const Cell now = row.now(p);
  CHECK(now.P[mhd::RHO] == Approx(1e-3));
  CHECK(now.P[mhd::UU] ==
        Approx(1e-3 * cell.P[mhd::UU] / cell.conserved(1.4).mass * cell.at.gdet / cell.at.alpha));
  CHECK(now.P[mhd::U2] == Approx(cell.P[mhd::U2]));
  CHECK(tally.added_mass == Approx(at(row.conserved.mass, p) + 0.1 * cell.conserved(1.4).mass));
}

TEST_CASE("A floor does not multiply the momentum of a cell that is nearly empty") {
  Arrays a({});
  GreyBlock block(grey(), a.options);
  block.set_metric(flat);
  block.set_floors([](auto... /*place*/) { return host::CellFloor{1e-3}; });
  a.set({}, {{1e-4, 1e-8, {20, 0, 0}}, {1, {}}});
  block.to_conserved(a);
  const double momentum = at(a.conserved.momentum, {});
  a.set({}, {{1, 1e-4, {}}, {1, {}}});
  CHECK(block.exchange(a, 0.1).floor == 1);
  CHECK(at(a.primitives.rho, {}) >= 1e-3);
  CHECK(at(a.conserved.momentum, {}) == Approx(momentum));
}

TEST_CASE("The inversion alone recovers any range of cells, and flags all that it alters") {
  Row row(grey(2, 3));
  const Place frozen{0, 0, 0}, drained{1, 0, 0}, beamed{2, 0, 0}, dark{3, 0, 0}, empty{4, 0, 0};
  row.cells[0].P[mhd::UU] = 1e-20;
  row.put(frozen);
  at(row.conserved.energy, drained) += 5 * row.cells[1].at.gdet;
  row.cells[2].set_reduced_flux(1.1);
  row.put(beamed);
  for (int c = 0; c < 4; ++c) at(row.conserved.radiation, dark, c) *= -1;
  at(row.conserved.mass, empty) = 0;
  row.for_all([&](const Place& p) { row.set(p, {{7, 7, {}}, {7, {}}}); });
  const host::Tally tally = row.block.invert(row, {0, 0, 0}, {18, 1, 1});
  CHECK(row.flags_of(frozen) != 0);
  CHECK(tally.cold_gas + tally.entropy_fallback == 2);
  CHECK(row.flags_of(beamed) == int(Status::flux_limited));
  CHECK((row.flags_of(dark) == int(Status::radiation_repaired) && row.E(dark) > 0));
  CHECK((row.flags_of(empty) == int(Status::invalid_input) && at(row.primitives.rho, empty) == 7));
  CHECK(repairs_in(tally) + tally.cold_gas == 5);
  CHECK(row.E({18, 0, 0}) == 7);
  row.cells[2].set_reduced_flux(1);
  for (int i = 0; i < 18; ++i) {
    const Cell now = row.now({i, 0, 0});
    for (int v = 0; v <= mhd::F3 && i != dark[0] && i != empty[0]; ++v)
      CHECK(now.P[v] == Approx(row.cells[i].P[v]).epsilon(1e-8));
  }
}

TEST_CASE("A block's conserved variables are those of the covariant tensors") {
  Row row(grey());
  row.for_all([&](const Place& p) {
    at(row.conserved.mass, p) = at(row.conserved.energy, p) = at(row.conserved.entropy, p) = 0;
    at(row.conserved.momentum, p, 1) = at(row.conserved.radiation, p, 3) = 0;
  });
  row.block.to_conserved(row);
  row.for_all([&](const Place& p) { row.check_consistent(p); });
}

// The magnetised solver in flat space: its transport of the field, its boundaries and its refusals.
#include "solver/states.hpp"
#include "support/refusal.hpp"

using namespace states;
using detail::inner, detail::unit_vector;

namespace {

using Mhd = Solver<Minkowski, NoRadiation, Minmod>::With<MagneticField>;

// A vector whose x axis is turned onto axis d.
Vec3<double> turned(const Vec3<double>& a, int d) {
  return {a[(3 - d) % 3], a[(4 - d) % 3], a[(5 - d) % 3]};
}

double difference(const State& a, const State& b) {
  return std::abs(a.rho - b.rho) + std::abs(a.p - b.p) + length(a.u - b.u) + length(a.B - b.B);
}

}  // namespace

// Balsara's (2001) fifth tube, which has all seven waves. A plain mean on the edges would halve the
// dissipation on a grid of more dimensions.
TEST_CASE("a tube along any axis of a grid in 2D or 3D is the tube of one dimension") {
  const auto tube = [](const Grid& grid, int d) {
    Mhd solver({.grid = grid}, [d](const Point& at) {
      State s = at.x[d] < 0
                    ? State{.rho = 1.08, .p = 0.95, .u = {0.47, 0.36, 0.24}, .B = {2, 0.3, 0.3}}
                    : State{.rho = 1, .p = 1, .u = {-0.53, -0.24, 0.24}, .B = {2, -0.7, 0.5}};
      s.u = turned(s.u, d), s.B = turned(s.B, d);
      return s;
    });
    for (int step = 1; step <= 40; ++step) solver.step(0.01 * step);
    return solver;
  };
  const Axis along{40, -0.5, 0.5};
  const Mhd line = tube({along}, 0);
  const int d = GENERATE(0, 1, 2);
  Grid grid;
  grid[d] = along;
  grid[(d + 1) % 3] = GENERATE(Axis{}, periodic(3, 100));
  grid[(d + 2) % 3] = GENERATE(Axis{}, Axis{3, 0, 100});
  const Mhd solver = tube(grid, d);
  CHECK(length(line.state({20, 0, 0}).B - line.state({0, 0, 0}).B) > 0.5);
  CHECK(largest(solver, [&](const Point& at, const State& s) {
          State expected = line.state({static_cast<int>((at.x[d] + 0.5) * 40), 0, 0});
          expected.u = turned(expected.u, d), expected.B = turned(expected.B, d);
          return difference(s, expected);
        }) < 1e-11);
}

TEST_CASE("a weak loop of field is carried round a box, and motion across it makes no Bz") {
  const auto potential = [](const Point& at) {
    const double r = std::hypot(at.x.x - 1, at.x.y - 0.5);
    return Vec3<double>{0, 0, r < 0.45 ? 1e-7 * std::pow(std::cos(pi * r / 0.9), 4) : 0};
  };
  const auto error = [&](int n) {
    Mhd solver(
        {.grid = {periodic(2 * n, 2), periodic(n)}},
        [](const Point& at) {
          return State{1, 1, at.zamo_velocity({0.4, 0.2, 0.2})};
        },
        potential);
    const Mhd first = solver;
    solver.advance(5);
    CHECK(largest(solver, [](const Point&, const State& s) { return std::abs(s.B.z); }) < 1e-17);
    CHECK(solver.field_divergence() < 1e-13);
    double sum = 0, norm = 0;
    solver.block().for_each([&](const Index& i) {
      sum += length(solver.state(i).B - first.state(i).B), norm += length(first.state(i).B);
    });
    return sum / norm;
  };
  const double coarse = error(32), fine = error(64);
  CAPTURE(coarse, fine);
  CHECK(std::log2(coarse / fine) > 1.5);
}

TEST_CASE("mirrors stand for the other three quarters, whether field lines cross them or not") {
  const auto blast = [](const Axis& axis) {
    Mhd solver({.grid = {axis, axis}}, [](const Point& at) {
      const double r2 = at.x.x * at.x.x + at.x.y * at.x.y;
      return State{.rho = 1,
                   .p = 0.1 + 5 * std::exp(-20 * r2),
                   .u = {0, 0, at.x.x * at.x.x},
                   .B = {1, 0, 0}};
    });
    for (int step = 1; step <= 40; ++step) solver.step(0.0125 * step);
    return solver;
  };
  const Mhd whole = blast({32, -1, 1});
  const Mhd quarter = blast({16, 0, 1, Boundary::mirror});
  double worst = 0;
  quarter.block().for_each([&](const Index& i) {
    worst = std::max(worst, difference(quarter.state(i), whole.state({i[0] + 16, i[1] + 16, 0})));
  });
  CHECK(worst < 1e-10);
  CHECK(quarter.field_divergence() < 1e-13);
}

TEST_CASE("the fallback and the ceilings keep the divergence, and the ledger has what they add") {
  const Axis side = periodic(14);
  Mhd solver(
      {.grid = {side, side, side}, .cfl = 0.8, .cold_threshold = 0, .field_ceilings = {30, 1e5}},
      [](const Point& at) {
        const bool inside = length(at.x - Vec3<double>{0.4, 0.5, 0.45}) < 0.2;
        return State{.rho = inside ? 1 : 0.1, .p = inside ? 30 : 1e-4, .B = {1, 0.7, 0.4}};
      });
  const Totals before = solver.totals();
  solver.advance(0.6);
  const Ledger ledger = solver.ledger();
  for (const char* kind : {"first_order", "entropy_fallback", "floor"})
    CHECK(ledger.repairs.at(kind) > 10);
  CHECK(solver.field_divergence() < 1e-13);
  CHECK(largest(solver, [](const Point&, const State& s) { return comoving_field2(s) / s.rho; }) <
        30 + 1e-9);
  CHECK(ledger.added_by.at("floor").mass > 1e-4);
  CHECK(solver.totals().mass == Approx(before.mass + ledger.added.mass).epsilon(1e-12));
  CHECK(solver.totals().energy == Approx(before.energy + ledger.added.energy).epsilon(1e-12));
  // Every cell has the field of its faces, also where only an edge of it fell back.
  for (int d = 0; d < 3; ++d) {
    CHECK(mean(solver, [d](const Point&, const State& s) { return s.B[d]; }) ==
          Approx(1 - 0.3 * d).epsilon(1e-12));
  }
}

TEST_CASE("a diode lets gas out, and none in") {
  Mhd solver({.grid = {{50, 0, 1, Boundary::diode, Boundary::diode}}}, [](const Point&) {
    return State{.rho = 1, .p = 1, .u = {0.75, 0, 0}, .B = {0.3, 1, 0}};
  });
  solver.advance(0.3);
  CHECK(solver.ledger().inflow[0][0].mass <= 0);
  CHECK(solver.ledger().inflow[0][0].mass > -0.05);
  const Flow out = solver.flow(0, 50);  // with v = 0.6
  CHECK(out.mass == Approx(0.75));
  CHECK(out.field_energy == Approx(0.6));
  CHECK(out.gas_energy == Approx(3.5 * 1.25 * 0.75 - 0.75));
  CHECK(out.momentum.y == Approx(-0.3));
  CHECK(out.magnetic_flux == Approx(0.15));
}

TEST_CASE("a diode lets no field in, whether the gas or the field leads") {
  for (const double B : {0.1, 1.0, 10.0}) {
    Mhd solver({.grid = {{50, 0, 1, Boundary::diode, Boundary::mirror}}}, [B](const Point&) {
      return State{.rho = 1, .p = 0.1, .u = {0.2, 0, 0}, .B = {0, B, 0}};
    });
    solver.advance(0.8);
    CHECK(mean(solver, [](const Point&, const State& s) { return s.B.y; }) <= B);
    CHECK(solver.ledger().inflow[0][0].energy <= 0);
  }
}

TEST_CASE("a diode leaves gas at rest in a strong field that crosses it obliquely") {
  const Axis side{24, -1, 1, Boundary::diode, Boundary::diode};
  Mhd solver({.grid = {side, side}}, [](const Point& at) {
    return State{.rho = 1, .p = 0.01 + 1e-8 * std::exp(-25 * inner(at.x, at.x)), .B = {5, 3, 0}};
  });
  solver.advance(8);
  CHECK(largest(solver, [](const Point&, const State& s) { return length(s.u); }) < 1e-7);
}

TEST_CASE("a trace of flux leaves a wall a conductor") {
  const Axis walls{16, 0, 1, Boundary::mirror, Boundary::mirror};
  Mhd solver({.grid = {walls, periodic(8)}}, [](const Point&) {
    return State{.rho = 1, .p = 0.1, .B = {1e-6, 1, 0}};
  });
  solver.advance(1);
  CHECK(solver.state({}).B.y == Approx(1).epsilon(1e-5));
}

// The jump conditions give p = 0.00966176 behind a shock of speed 0.667924.
TEST_CASE("a shock in cold gas has its own heat, although MP5 rings ahead of it") {
  Solver<Minkowski, NoRadiation, Mp5>::With<MagneticField> solver(
      {.grid = {{400, 0, 1, Boundary::mirror, Boundary::fixed}}}, [](const Point&) {
        return State{.rho = 1, .p = 1e-6, .u = {-0.3, 0, 0}, .B = {0, 1, 0}};
      });
  solver.advance(1);
  CHECK(mean(solver, [](const Point& at, const State& s) {
          return std::abs(at.x.x - 0.4) < 0.125 ? 4 * s.p : 0;
        }) == Approx(0.00966176).epsilon(0.01));
}

TEST_CASE("a force-free field at rest leaves cold gas cold") {
  Mhd solver({.grid = {periodic(128)}}, [](const Point& at) {
    return State{
        .rho = 1, .p = 1e-8, .B = {0, std::cos(2 * pi * at.x.x), std::sin(2 * pi * at.x.x)}};
  });
  solver.advance(2);
  CHECK(largest(solver, [](const Point&, const State& s) { return s.p; }) < 1.1e-8);
}

TEST_CASE("a potential may depend on an axis that has one cell") {
  const Mhd solver(
      {.grid = {{8}, {}, {8}}},
      [](const Point&) {
        return State{1, 1};
      },
      [](const Point& at) {
        return Vec3<double>{-at.x.y / 2, at.x.x / 2, 0};
      });
  CHECK(length(solver.state({2, 0, 3}).B - unit_vector<double>(2)) < 1e-12);
}

TEST_CASE("a field with monopoles, or without a solver for it, is refused") {
  const auto with_field = [](const Grid& grid, auto field) {
    return refusal([&] {
      Mhd({.grid = grid},
          [&](const Point& at) { return State{.rho = 1, .p = 1, .B = field(at.x)}; });
    });
  };
  const auto hyperbolic = [](const Vec3<double>& x) { return Vec3<double>{x.x, -x.y, 0}; };
  CHECK(with_field({{8}, {8}}, hyperbolic) == "accepted");
  CHECK_THAT(with_field({{8}}, hyperbolic), containing("has a divergence"));
  CHECK_THAT(with_field({periodic(8), {8}}, hyperbolic), containing("vector potential"));
  CHECK_THAT(with_field({{8}},
                        [](auto) {
                          return Vec3<double>{0, NAN, 0};
                        }),
             containing("B is NaN"));
  CHECK_THAT(
      refusal([] {
        Mhd({.grid = {{8}}, .field_ceilings = {0}}, [](const Point&) { return State{1, 1}; });
      }),
      containing("field_ceilings"));
  CHECK_THAT(refusal([] {
               Solver<Minkowski, NoRadiation, Minmod>({.grid = {{8}}}, [](const Point&) {
                 return State{.rho = 1, .p = 1, .B = unit_vector<double>(0)};
               });
             }),
             containing("With<MagneticField>"));
}

// The cells' field is uniform, so only the faces show it.
TEST_CASE("a checkerboard on the faces of a strong field at rest decays") {
  Mhd solver(
      {.grid = {periodic(8, 8), periodic(8, 8)}},
      [](const Point&) {
        return State{.rho = 0.02, .p = 1e-3, .B = {1, 0, 0}};
      },
      [](const Point& at) {
        return Vec3<double>{0, 0, 1e-4 * std::cos(pi * at.x.x) * std::cos(pi * at.x.y)};
      });
  solver.step();
  const double first = solver.flow(1, 4).magnetic_flux;
  solver.advance(50);
  CHECK(first > 1e-4);
  CHECK(solver.flow(1, 4).magnetic_flux < first / 100);
}

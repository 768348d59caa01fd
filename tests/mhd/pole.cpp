// Gas, field and radiation that cross a polar axis, with and without coarsening in phi.
#include "m1rad/metric/flat.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

using namespace states;
using Boundary::fixed, Boundary::mirror;

namespace {

using Space = Mapped<SphericalMinkowski, LogRadius>;
using Mhd = Solver<Space, NoRadiation, Minmod>::With<MagneticField>;

// The potential B x r / 2 of a unit field along x.
Vec3<double> across_axis(const Point& at) {
  const auto [r, theta, phi] = at.x;
  return (-r * r / 2) *
         Vec3<double>{0, std::sin(phi), std::sin(theta) * std::cos(theta) * std::cos(phi)};
}

enum class Load { blob, loop, beam };

// The L1 error, over the load itself, after it has moved along x through the origin of a plane, or
// as far from the axis as at an equator.
template <class Plane>
double crossing_error(Load load, int cells, bool on_axis) {
  const double centre = on_axis ? 0 : 100, speed = load == Load::beam ? 1 : 0.6;
  const Grid grid =
      on_axis ? Grid{{cells, 0, 1, mirror, fixed}, periodic(4 * cells, 2 * pi)}
              : Grid{{2 * cells, 99, 101, fixed, fixed}, {2 * cells, -0.01, 0.01, fixed, fixed}};
  const auto centred_on = [&](double x) {
    const auto bump = [=](const Point& at) {
      const double d =
          std::hypot(at.x.x * std::cos(at.x.y) - centre - x, at.x.x * std::sin(at.x.y));
      return std::pow(std::max(1 - d * d / 0.3, 0.0), 3);
    };
    const auto state = [=](const Point& at) {
      const Vec3<double> along{std::cos(at.x.y), -std::sin(at.x.y), 0};
      const double E = 1e-3 + bump(at);
      return load == Load::beam ? State{1, 1, {}, E, (0.9999 * E) * along}
                                : State{load == Load::blob ? 1 + bump(at) : 1, 0.1, 0.75 * along};
    };
    if constexpr (std::is_same_v<Plane, Solver<CylindricalMinkowski, M1, Minmod, OpacityPerMass>>) {
      return Plane({.grid = grid, .cfl = 0.8}, state);
    } else {
      return Plane({.grid = grid, .cfl = 0.8}, state, [=](const Point& at) {
        return Vec3<double>{0, 0, load == Load::loop ? 1e-4 * bump(at) : 0};
      });
    }
  };
  Plane moved = centred_on(-0.3);
  const Plane exact = centred_on(0.3);
  moved.advance(0.6 / speed);
  const auto amount = [load](const State& s) {
    return load == Load::loop ? s.B
                              : Vec3<double>{load == Load::beam ? s.Ehat - 1e-3 : s.rho - 1, 0, 0};
  };
  double error = 0, sum = 0;
  moved.block().for_each([&](const Index& i) {
    error += moved.point(i).x.x * length(amount(moved.state(i)) - amount(exact.state(i)));
    sum += moved.point(i).x.x * length(amount(exact.state(i)));
  });
  return error / sum;
}

// A shell from pole to pole, between walls.
Mhd::Setup shell(int around, double angle, bool coarsened) {
  return {.grid = {{16, 0, 2, Boundary::conductor, Boundary::conductor},
                   {12, 0, pi, mirror, mirror},
                   periodic(around, angle)},
          .cfl = 0.8,
          .polar_coarsening = coarsened};
}

}  // namespace

TEST_CASE("a uniform field across the axis pushes less on a finer grid") {
  const auto push = [](int n) {
    Mhd cap(
        {.grid = {{4, 0, 4 * pi / n}, {6, 0, 6 * pi / n, mirror, fixed}, periodic(2 * n, 2 * pi)}},
        [](const Point&) {
          return State{1, 0.1};
        },
        across_axis);
    cap.step();
    double most = 0;
    for (int k = 0; k < 2 * n; ++k) most = std::max(most, std::abs(cap.state({1, 0, k}).u.x));
    return most / cap.time();
  };
  CHECK(push(64) < push(16) / 4);
}

TEST_CASE("a blob, a field loop and a beam cross the axis nearly as well as empty space") {
  const Load load = GENERATE(Load::blob, Load::loop, Load::beam);
  const auto error =
      load == Load::beam
          ? crossing_error<Solver<CylindricalMinkowski, M1, Minmod, OpacityPerMass>>
          : crossing_error<Solver<CylindricalMinkowski, NoRadiation, Minmod>::With<MagneticField>>;
  CAPTURE(load);
  const double fine = error(load, 24, true);
  CHECK(fine < 2 * error(load, 24, false));
  CHECK(fine < error(load, 12, true) / (load == Load::beam ? 1.8 : 2));  // first order
}

TEST_CASE("a wedge has the flow of the whole, with an even or odd number of them") {
  const int m = GENERATE(2, 3);
  const auto evolved = [m](int wedges) {
    Mhd solver(
        shell(8 * wedges, wedges * 2 * pi / m, false),
        [m](const Point& at) {
          const double wave = std::sin(m * at.x.z + 1);
          return State{2 + wave, 1, {0, 0.3 * wave, 0.2 * std::cos(m * at.x.z)}};
        },
        [m](const Point& at) {
          return Vec3<double>{std::sin(at.x.y) * std::cos(m * at.x.z), 0, 0};
        });
    for (int n = 0; n < 5; ++n) solver.step();
    return solver.state({8, 0, 3});
  };
  const State wedge = evolved(1), whole = evolved(m);
  CHECK(length(wedge.u - whole.u) + length(wedge.B - whole.B) < 1e-12);
}

TEST_CASE("coarsening leaves an axisymmetric flow as it is in 2D, at half the step or more") {
  const auto spinning = [](const Point& at) {
    return State{1, 1 + std::cos(at.x.y) / 2, {0, 0, 0.3 * std::sin(at.x.y)}};
  };
  Mhd plane(shell(1, 2 * pi, true), spinning), full(shell(64, 2 * pi, true), spinning);
  Mhd free_plane = plane, free_full = full;
  free_plane.step(), free_full.step();
  CHECK(free_full.time() > free_plane.time() / 2);
  for (int n = 1; n <= 5; ++n) plane.step(0.02 * n), full.step(0.02 * n);
  CHECK(length(full.state({3, 0, 5}).u - plane.state({3, 0, 0}).u) < 1e-12);
}

TEST_CASE("with it a blast across the pole conserves, and keeps div B, through FOFC") {
  Mhd::Setup setup = shell(32, 2 * pi, true);
  setup.local_steps = GENERATE(false, true);
  Mhd blast(
      setup,
      [](const Point& at) {
        const bool hot = std::abs(at.x.x - 2) < 0.6 && at.x.y < 0.6 && at.x.z < 2;
        return State{hot ? 1 : 1e-3, hot ? 30 : 1e-4};
      },
      across_axis);
  const Totals before = blast.totals();
  blast.advance(1.5);
  const Ledger ledger = blast.ledger();
  CHECK(ledger.repairs.at("first_order") > 0);
  CHECK(ledger.repairs.at("halved_step") == 0);
  CHECK(blast.totals().mass == Approx(before.mass + ledger.gained().mass).epsilon(1e-12));
  CHECK(blast.totals().energy == Approx(before.energy + ledger.gained().energy).epsilon(1e-12));
  CHECK(blast.field_divergence() < 1e-13);
}

TEST_CASE("it keeps the angular momentum of a vortex beside the pole") {
  Solver<Space, NoRadiation, Minmod> vortex(
      {.grid = shell(32, 2 * pi, true).grid, .cfl = 0.8, .polar_coarsening = true},
      [](const Point& at) {
        return State{2 + std::cos(at.x.z), 1, {0, 0, 0.2 + 0.3 * std::sin(at.x.z + 3 * at.x.y)}};
      });
  const double before = vortex.totals().momentum.z;
  vortex.advance(0.5);
  CHECK(vortex.totals().momentum.z == Approx(before).epsilon(1e-12));
}

TEST_CASE("a stream crosses the coarsened cells much as it does the fine ones") {
  const auto after = [](bool coarsened) {
    Mhd stream({.grid = {{1, -0.1, 0.1}, {12, 0, 0.5, mirror, fixed}, periodic(128, 2 * pi)},
                .cfl = 0.8,
                .polar_coarsening = coarsened},
               [](const Point& at) {
                 return State{1, 0.1, {0, 0.3 * std::cos(at.x.z), -0.3 * std::sin(at.x.z)}};
               });
    return stream.advance(0.1), stream;
  };
  const Mhd coarse = after(true), fine = after(false);
  CHECK(8 * coarse.steps() < fine.steps());
  double worst = 0;
  fine.block().for_each([&](const Index& i) {
    worst = std::max(worst, std::abs(coarse.state(i).rho - fine.state(i).rho));
  });
  CHECK(worst < 2e-3);
}

TEST_CASE("coarsening is refused without a pole") {
  Mhd::Setup setup = shell(32, 2 * pi, true);
  setup.grid.y = {12, 1, 2};
  CHECK_THROWS_WITH(Mhd(setup,
                        [](const Point&) {
                          return State{1, 1};
                        }),
                    containing("needs a pole"));
}

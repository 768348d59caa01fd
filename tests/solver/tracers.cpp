// Passive tracers: how they move, how a law reads them, and how files keep them.
#include "m1rad/opacity/simple.hpp"
#include "solver/states.hpp"

#if __has_include(<hdf5.h>)
#include "m1rad/io/snapshot.hpp"
#endif

using namespace states;
using Dyed = Solver<Minkowski, NoRadiation, Minmod>::With<Tracers<2>>;

namespace {

const std::vector<Tracer> dyes{{"ink"}, {"wave", -1, 1}};

Dyed stream(int cells, double u, const std::vector<Tracer>& tracers = dyes) {
  return {{.grid = {periodic(cells)}, .tracers = tracers}, [u](const Point& at) {
            const double x = at.x.x;
            return State{.rho = 2 + std::cos(2 * pi * x),
                         .p = 1,
                         .u = {u, 0, 0},
                         .tracers = {x < 0.5 ? 1.0 : 0.0, std::sin(2 * pi * x)}};
          }};
}

double ink_in(const Dyed& solver) {
  return mean(solver, [](const Point&, const State& s) {
    return s.rho * std::hypot(1, s.u.x) * s.tracers[0];
  });
}

}  // namespace

TEST_CASE("a tracer moves with the gas at second order, either way, and is conserved") {
  const double u = GENERATE(0.75, -0.75);
  const auto error = [u](int cells) {
    Dyed solver = stream(cells, u);
    const double before = ink_in(solver);
    solver.advance(0.5);
    CHECK(ink_in(solver) == Approx(before).epsilon(1e-9));
    return mean(solver, [u](const Point& at, const State& s) {
      return std::abs(s.tracers[1] - std::sin(2 * pi * (at.x.x - 0.4 * u)));
    });
  };
  CHECK(error(128) < 2e-3);
  CHECK(std::log2(error(64) / error(128)) > 1.7);
}

TEST_CASE("a mark in gas at rest stays sharp, and floors keep its share") {
  Dyed solver({.grid = {periodic(16)}, .tracers = dyes}, [](const Point& at) {
    return State{.rho = 1, .p = 1, .tracers = {at.x.x < 0.5 ? 0.25 : 0}};
  });
  solver.set_floors([](const Point&) { return Floor{.rho = 2}; });
  solver.advance(3);
  CHECK(solver.state({7, 0, 0}).rho == 2);
  CHECK(solver.state({7, 0, 0}).tracers[0] == Approx(0.25));
  CHECK(solver.state({8, 0, 0}).tracers[0] == Approx(0).margin(1e-14));
}

TEST_CASE("a law reads the tracers, also as a term of a sum") {
  const auto dust = [](const auto& at, const auto& around) {
    const auto kappa = 3 * at.rho * around.tracers[1];
    return Opacities<decltype(at.rho)>{kappa, kappa};
  };
  const auto law = OpacityPerMass{0.5, 0} + dust;
  using Dusty = Solver<Minkowski, M1, Minmod, std::remove_const_t<decltype(law)>>::With<Tracers<2>>;
  Dusty solver({.grid = {{200, 0, 1, Boundary::fixed, Boundary::outflow}},
                .a_rad = 1e-30,
                .opacity = law,
                .tracers = {{"unread"}, {"dust"}}},
               [](const Point& at) {
                 const double dusty = at.x.x > 0.2 && at.x.x < 0.6 ? 0.5 : 0;
                 const double E = at.x.x < 0 ? 1e-12 : 1e-20;
                 return State{1, 1e-6, {}, E, {E, 0, 0}, {1, dusty}};
               });
  solver.advance(2);
  CHECK(solver.flow(0, 200).radiation_energy / 1e-12 ==
        Approx(std::exp(-0.5 - 3 * 0.5 * 0.4)).epsilon(0.005));
}

TEST_CASE("tracers that are ill named or out of range are refused") {
  CHECK_THROWS_WITH(stream(8, 0, {{"ink"}}), containing("1 entries") && containing("Tracers<2>"));
  CHECK_THROWS_WITH(stream(8, 0, {{"ink"}, {"ink"}}), containing("name of another variable"));
  CHECK_THROWS_WITH(stream(8, 0, {{"ink"}, {"rho"}}), containing("name of another variable"));
  CHECK_THROWS_WITH(stream(8, 0, {{"ink"}, {"a,b"}}), containing("letters, digits"));
  CHECK_THROWS_WITH(stream(8, 0, {{"ink"}, {"wave", 1, 0}}), containing("no range"));
  CHECK_THROWS_WITH(stream(8, 0, {{"ink"}, {"wave"}}), containing("outside the range"));
}

#if __has_include(<hdf5.h>)
TEST_CASE("a restart finds each tracer by its name") {
  const auto path = std::filesystem::temp_directory_path() / fmt::format("m1rad-{}.h5", ::getpid());
  Dyed whole = stream(32, 0.75);
  whole.advance(0.1);
  write_checkpoint(whole, path);
  Dyed swapped({.grid = {periodic(32)}, .tracers = {dyes[1], dyes[0]}}, [](const Point&) {
    return State{1, 1};
  });
  restart(swapped, path);
  whole.advance(0.2), swapped.advance(0.2);
  for (int i = 0; i < 32; ++i)
    REQUIRE(swapped.state({i, 0, 0}).tracers[0] == whole.state({i, 0, 0}).tracers[1]);
  Dyed other = stream(32, 0.75, {{"oil"}, dyes[1]});
  CHECK_THROWS_WITH(restart(other, path), containing("lacks the variable 'oil'"));
  const auto fields = detail::view_of(whole).fields;
  CHECK(fields == std::vector<std::string>{"rho", "p", "ux", "uy", "uz", "ink", "wave"});
  std::filesystem::remove(path);
}
#endif

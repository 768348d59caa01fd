// Exact transfer in flat space.
#include "ordinates/solvers.hpp"
#include "support/refusal.hpp"

using namespace ordinates;

namespace {

// A black wall is lit at t = 0. Rays of all slopes leave it, so E = (1 - x/t)/2.
template <int N>
double error_beside_a_lit_wall() {
  const int cells = 200;
  const double t = 0.8;
  Lamp<Cartesian, N> space({.grid = {{.cells = cells,
                                      .lower = 0,
                                      .upper = 1,
                                      .lower_radiation = RadiationBoundary::temperature(1),
                                      .upper_radiation = RadiationBoundary::vacuum()}},
                            .opacity = {0, 0}},
                           dark);
  space.advance(t);
  double error = 0;
  for (int i = 0; i < cells; ++i)
    error += std::abs(space.state({i, 0, 0}).Ehat - std::max(1 - (i + 0.5) / cells / t, 0.0) / 2);
  return error / cells / (t / 4);
}

// Beams of these energies enter a box toward its centre, at these angles.
Slab<80> crossed(std::array<double, 2> degrees, std::array<double, 2> energies) {
  const Axis side{24, -1, 1, Boundary::fixed, Boundary::fixed};
  Slab<80> box({.grid = {side, side}, .opacity = {0, 0}, .cfl = 0.8}, [&](const Point& at) {
    State state = dark(at);
    for (const int k : {0, 1}) {
      const Vec3<double> n{std::cos(degrees[k] * pi / 180), std::sin(degrees[k] * pi / 180), 0};
      const bool outside = std::max(std::abs(at.x.x), std::abs(at.x.y)) > 1;
      if (outside && energies[k] > 0 && inner(n, at.x) < 0 && norm2(cross(n, at.x)) < 0.04)
        state.Ehat = energies[k], state.Fhat = (0.99999 * energies[k]) * n;
    }
    return state;
  });
  box.advance(4);
  return box;
}

// Two beams along x, each of E = 1/2, in gas that scatters and moves with u.
auto opposed_beams(double rho, double u, double scattering) {
  const double solid_angle = detail::DirectionSet(86).directions.back().solid_angle;
  return Slab<80>({.grid = {periodic}, .opacity = {0, scattering / rho}}, [=](const Point&) {
    return StateWithIntensity(State{rho, 1e-3 * rho, {u, 0, 0}, 1e-12}, [=](const Vec3<double>& n) {
      return std::abs(n.x) == 1 ? 0.5 / solid_angle : 0;
    });
  });
}

}  // namespace

TEST_CASE("the directions integrate low powers exactly, and a half space nearly so") {
  const Slab<160> solver({.grid = {periodic}}, dark);
  double whole = 0, xx = 0, xy = 0, half = 0;
  for (const auto& [n, solid_angle] : solver.directions()) {
    whole += solid_angle, xx += solid_angle * n.x * n.x, xy += solid_angle * n.x * n.y;
    half += solid_angle * std::max(n.z, 0.0);
  }
  CHECK(solver.directions().size() == 174);
  CHECK(whole == Approx(4 * pi).epsilon(1e-13));
  CHECK(xx == Approx(4 * pi / 3).epsilon(1e-13));
  CHECK(std::abs(xy) < 1e-13);
  CHECK(half == Approx(pi).epsilon(1e-3));
}

TEST_CASE("a lit wall sends rays of all slopes") {
  const double coarse = error_beside_a_lit_wall<160>();
  CHECK(coarse < 0.12);
  CHECK(error_beside_a_lit_wall<640>() < 0.5 * coarse);
}

TEST_CASE("Milne's atmosphere has Hopf's function, and its limb is dark") {
  Lamp<Cartesian, 160> slab({.grid = {{.cells = 250,
                                       .lower = 0,
                                       .upper = 5,
                                       .lower_radiation = RadiationBoundary::vacuum(),
                                       .upper_radiation = RadiationBoundary::temperature(1)}},
                             .opacity = {.scattering = 1},
                             .cfl = 0.8},
                            [](const Point& at) {
                              return State{1, 1e-3, {}, 0.16 * (at.x.x + 0.7)};
                            });
  slab.advance(40);
  const double F = -slab.flow(0, 0).radiation_energy;
  for (const auto& [i, q] : {std::pair{1, 0.6012}, {2, 0.6108}, {49, 0.6983}})
    CHECK(slab.state({i, 0, 0}).Ehat == Approx(3 * F * ((i + 0.5) / 50 + q)).epsilon(0.025));
  // Along the normal, I = sqrt(3) F H(1) / 4 pi, with Chandrasekhar's H(1) = 2.9078.
  const std::size_t outward = slab.directions().size() - 5;
  REQUIRE(slab.directions()[outward].n.x == -1);
  CHECK(slab.intensities({0, 0, 0})[outward] ==
        Approx(std::sqrt(3) * F * 2.9078 / (4 * pi)).epsilon(0.02));
}

TEST_CASE("two beams cross as if each were alone") {
  const auto degrees =
      GENERATE(std::array{0.0, 90.0}, std::array{22.0, -22.0}, std::array{30.0, 100.0});
  const auto bright = crossed(degrees, {1, 0}), faint = crossed(degrees, {0, 0.1});
  const auto both = crossed(degrees, {1, 0.1});
  double deflected = 0, whole = 0;
  both.block().for_each([&](const Index& cell) {
    const double alone = faint.state(cell).Ehat;
    deflected += std::abs(both.state(cell).Ehat - bright.state(cell).Ehat - alone), whole += alone;
  });
  CHECK(whole > 5);
  CHECK(deflected < 1e-6 * whole);
  CHECK(both.ledger().repairs.at("first_order") == 0);
}

TEST_CASE("scattering drains opposed beams as exp(-chi t)") {
  auto solver = opposed_beams(1e9, 0, 2);
  solver.advance(1);
  const Ordinate& along = solver.directions()[80];
  CHECK(
      solver.intensities({3, 0, 0})[80] ==
      Approx(0.5 / along.solid_angle * std::exp(-2) + (1 - std::exp(-2)) / (4 * pi)).epsilon(0.01));
}

TEST_CASE("opposed beams drag gas by their own stress, and not by M1's") {
  // Each beam e pushes with chi e (W -+ u)^2 in the fluid frame, so rho du/dt = -2 chi E W u.
  const double rho = 1e3, u = GENERATE(0.01, 0.5), chi = 1e-2;
  auto solver = opposed_beams(rho, u, chi);
  solver.advance(0.5);
  const double expected = -0.5 * 2 * chi * std::hypot(1, u) * u / (rho * 1.0025);
  CHECK(solver.state({3, 0, 0}).u.x - u == Approx(expected).epsilon(0.01));
}

TEST_CASE("a black body stays in equilibrium with fast gas, at any opacity") {
  const double u = GENERATE(0.5, 2.0, 10.0), kappa = GENERATE(0.1, 10.0, 1e6);
  for (const Vec3<double>& n : {Vec3<double>{1, 0, 0}, {0.6, 0.8, 0}, {0.36, 0.48, 0.8}}) {
    Slab<80> solver({.grid = {periodic}, .opacity = {kappa, kappa}}, [&](const Point&) {
      return State{1, 1, u * n, 1};
    });
    solver.advance(5);
    const State state = solver.state({3, 0, 0});
    CHECK(std::abs(state.Ehat - 1) + std::sqrt(norm2(state.Fhat) + norm2(state.u - u * n)) < 1e-10);
  }
}

TEST_CASE("so does an inflow that is too fast for the directions") {
  Slab<80> solver({.grid = {{16, 0, 8, Boundary::fixed, Boundary::fixed}}, .opacity = {0.3, 0}},
                  [](const Point&) {
                    return State{1, 1, {10, 0, 0}, 1};
                  });
  solver.advance(20);
  CHECK(solver.state({4, 0, 0}).Ehat == Approx(1).epsilon(1e-8));
}

TEST_CASE("light gas reaches the terminal velocity of a beam and a faint one against it") {
  // Their forces are equal at ((1 + v)/(1 - v))^2 = 100.
  const auto beams = [](const Point&) {
    return StateWithIntensity(State{1e-5, 1e-7, {}, 1e-12}, [](const Vec3<double>& n) {
      return n.x == 1 ? 10 : (n.x == -1 ? 0.1 : 0);
    });
  };
  Slab<80> solver({.grid = {periodic}, .opacity = {0, 1}}, beams);
  solver.advance(30);
  const double u = solver.state({3, 0, 0}).u.x;
  CHECK(u / std::hypot(1, u) == Approx(9.0 / 11).epsilon(0.01));
}

TEST_CASE("an intensity that is negative, or has no ordinates to take it, is refused") {
  const auto lit = [](double I) {
    return [I](const Point& at) {
      return StateWithIntensity(dark(at), [I](auto /*n*/) { return I; });
    };
  };
  CHECK_THAT(refusal([&] { Slab<80>({.grid = {periodic}}, lit(-1)); }), containing("negative"));
  CHECK_THAT(
      refusal([&] { Solver<Minkowski, M1, Minmod, OpacityPerMass>({.grid = {periodic}}, lit(1)); }),
      containing("Ordinates"));
}

// The library's tori, fields and coordinates, against geometry and the equations that they solve.
#include "m1rad/metric/maps.hpp"
#include "m1rad/problems/dipole.hpp"
#include "m1rad/problems/field_loops.hpp"
#include "m1rad/problems/fishbone_moncrief.hpp"
#include "m1rad/problems/penna_torus.hpp"
#include "m1rad/problems/shared_pressure.hpp"
#include "solver/states.hpp"

using namespace states;
using Boundary::diode, Boundary::mirror;

namespace {

// The Cartesian components of an orthonormal vector at (r, theta, phi).
Vec3<double> cartesian(const Vec3<double>& x, const Vec3<double>& v) {
  const double out = v.x * std::sin(x.y) + v.y * std::cos(x.y);
  return {out * std::cos(x.z) - v.z * std::sin(x.z), out * std::sin(x.z) + v.z * std::cos(x.z),
          v.x * std::cos(x.y) - v.y * std::sin(x.y)};
}

// The largest residual of Euler's equation, d ln h = u^mu u^nu d g_{mu nu} / 2, over gravity.
template <class Shape>
double imbalance(const PolytropicTorus<Shape>& torus, double r, double theta) {
  const BoyerLindquist metric{torus.shape.spin};
  const Point at(metric, {r, theta, 0});
  const State state = torus.state(at);
  const double ut = std::hypot(1, length(state.u)) / at.lapse;
  const double omega = at.coordinate_velocity(state.u).z;
  const auto potential = [&](double dr, double dtheta) {
    const Vec3<double> x{r + dr, theta + dtheta, 0};
    const Sym4<double> g = metric(x);
    const State s = torus.state({metric, x});
    return std::log(1 + 4 * s.p / s.rho) -
           ut * ut * (g.tt + 2 * omega * g.ts.z + omega * omega * g.ss.zz) / 2;
  };
  const double h = 1e-4;
  return r *
         std::hypot(potential(h * r, 0) - potential(-h * r, 0),
                    potential(0, h) - potential(0, -h)) /
         (2 * h);
}

}  // namespace

TEST_CASE("both tori are in equilibrium, with a peak of 1") {
  const PolytropicTorus first(FishboneMoncrief{0.9, 10, 20});
  const PolytropicTorus second(PennaTorus{0.5, 15, 0.975, 22, 200});
  for (const double r : {18.0, 30.0}) {
    CHECK(imbalance(first, r, 1.4) < 1e-6);
    CHECK(imbalance(second, r, 1.4) < 1e-4);
  }
  double most = 0;
  for (int n = 0; n < 200; ++n) most = std::max(most, second.density(15 + 0.1 * n));
  CHECK(most == Approx(1).epsilon(1e-3));
  CHECK_THROWS_WITH(PolytropicTorus(PennaTorus{0, 15, 0.3, 22, 200}), containing("no torus"));
}

TEST_CASE("a tilted torus is the upright one, turned") {
  const double angle = GENERATE(0.4, pi / 2, 2.5);
  const PolytropicTorus upright(FishboneMoncrief{0, 7, 12});
  const PolytropicTorus tilted(upright.shape, 3, Tilt{angle});
  const auto turned = [angle](const Vec3<double>& v) {
    return Vec3<double>{v.x * std::cos(angle) + v.z * std::sin(angle), v.y,
                        v.z * std::cos(angle) - v.x * std::sin(angle)};
  };
  const Vec3<double> x{13, 1.4, 2}, n = turned(cartesian(x, {1, 0, 0}));
  const Vec3<double> image{x.x, std::acos(n.z), std::atan2(n.y, n.x)};
  const State a = upright.state({KerrSchild{}, x}), b = tilted.state({KerrSchild{}, image});
  CHECK(b.rho == Approx(a.rho).epsilon(1e-10));
  CHECK(length(cartesian(image, b.u) - turned(cartesian(x, a.u))) < 1e-12);
}

TEST_CASE("a tilted dipole has the field of one, and gravity strengthens it") {
  const double angle = 0.7;
  const auto field_of = [](const auto& metric, const Dipole& dipole, const Axis& radius) {
    using Star = typename Solver<std::decay_t<decltype(metric)>, NoRadiation,
                                 Minmod>::template With<MagneticField>;
    const Star star(
        {.grid = {radius, {3, 1, 1.003}, {3, 2, 2.003}}},
        [](const Point&) {
          return State{1, 1};
        },
        dipole);
    return std::pair(star.point({1, 1, 1}).x, star.state({1, 1, 1}).B);
  };
  const auto [x, B] = field_of(SphericalMinkowski{}, {5, 0, {angle}}, {3, 4, 4.003});
  const Vec3<double> n = cartesian(x, {1, 0, 0}), m{5 * std::sin(angle), 0, 5 * std::cos(angle)};
  CHECK(length(std::pow(x.x, 3) * cartesian(x, B) - (3 * detail::inner(m, n) * n - m)) < 1e-4);

  // B_theta of Wasserman & Shapiro (1983), on both sides of the switch to the series.
  for (const double inner : {4.0, 40.0}) {
    const auto [at, curved] = field_of(Schwarzschild{}, {}, {3, inner, inner + 0.003});
    const double r = at.x, y = 1 - 2 / r;
    const double exact =
        3 * std::sin(at.y) * std::sqrt(y) / 4 * (std::log(y) + 1 / r + 1 / (r * y));
    CHECK(curved.y == Approx(exact).epsilon(1e-5));
  }
}

TEST_CASE("FMKS widens the polar cells near the black hole, and so lengthens the step") {
  const Fmks map{std::log(1.2)};
  CHECK(map(Vec3<double>{0.5, 0, 0}).y == Approx(0).margin(1e-15));
  CHECK(map(Vec3<double>{0.5, 1, 0}).y == Approx(pi));
  CHECK(map(Vec3<double>{60, 0.2, 0}).y == Approx(0.2 * pi + 0.35 * std::sin(0.4 * pi)));
  const auto step = [](const auto& metric) {
    Solver<std::decay_t<decltype(metric)>, NoRadiation, Minmod> gas(
        {.grid = {{8, std::log(1.2), 1}, {32, 0, 1, mirror, mirror}, periodic(32, 2 * pi)},
         .metric = metric},
        [](const Point&) {
          return State{1, 1};
        });
    return gas.step(), gas.time();
  };
  CHECK(step(Mapped{KerrSchild{0.9}, map}) >
        1.5 * step(Mapped{Mapped{KerrSchild{0.9}, LogRadius{}}, EquatorialTheta{0.3}}));
}

TEST_CASE("the manual's tilted torus has its beta and its pressure") {
  using Metric = Mapped<KerrSchild, LogRadius>;
  using Disc = Solver<Metric, M1, Minmod, example::schemes::Plasma>::With<MagneticField, Dynamo,
                                                                          RadiativeViscosity>;
  const Units units{10, 1, 0.6};
  const Disc::Setup setup{
      .grid = {{24, 0.3, 4, diode, diode}, {16, 0, pi, mirror, mirror}, periodic(16, 2 * pi)},
      .metric = {KerrSchild{0.9}, {}},
      .a_rad = units.a_rad(),
      .opacity = Thomson(units, 0.34) + Bremsstrahlung(units, 0.7) + Compton(units, 0.34),
      .dynamo = {0, 0}};

  const PolytropicTorus torus(FishboneMoncrief{0.9, 6, 12}, 3, Tilt{0.5});
  const auto initial = [&](const Point& at) {
    const State gas = torus.state(at);
    return gas.rho > 1e-6 ? with_shared_pressure(gas, setup.a_rad, gas.p)
                          : State{1e-6, 1e-9, {}, 1e-9};
  };
  const auto with_field = [&](double strength) {
    return Disc(setup, initial, [&](const Point& at) { return strength * sane_loop(torus, at); });
  };
  const auto peak = [&](const Point& /*at*/) { return torus.pressure(12); };
  const Disc disc = with_field(field_strength(with_field(1), 100, peak));

  const double P = largest(disc, [](const Point&, const State& s) { return s.p + s.Ehat / 3; });
  const double b2 = largest(disc, [](const Point&, const State& s) { return comoving_field2(s); });
  CHECK(2 * P / b2 == Approx(100).epsilon(0.03));
}

TEST_CASE("a torus through the coarsened poles keeps its shape nearly as an upright one does") {
  const auto error = [](double tilt, int around) {
    const PolytropicTorus torus(FishboneMoncrief{0, 10, 20}, 3, Tilt{tilt});
    const auto floor = [](const Point& at) {
      return Floor{1e-5 * std::pow(at.x.x, -1.5), 3e-8 * std::pow(at.x.x, -2.5)};
    };
    const auto initial = [&](const Point& at) {
      return torus.state(at).rho > floor(at).rho ? torus.state(at)
                                                 : State{floor(at).rho, floor(at).p};
    };
    Solver<Mapped<KerrSchild, LogRadius>, NoRadiation, Minmod> solver(
        {.grid = {{24, std::log(8), std::log(120), diode, diode},
                  {24, 0, pi, mirror, mirror},
                  periodic(around, 2 * pi)},
         .gas = {4.0 / 3},
         .cfl = 0.8,
         .polar_coarsening = true},
        initial);
    solver.set_floors(floor);
    solver.advance(140);  // a quarter of an orbit
    return mean(solver, [&](const Point& at, const State& s) {
      return std::pow(at.x.x, 3) * std::sin(at.x.y) * std::abs(s.rho - initial(at).rho);
    });
  };
  CHECK(error(pi / 2, 32) < 3 * error(0, 1));
}

// Light with a colour of its own: how it comes to equilibrium with gas, and how its photons travel.
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "solver/states.hpp"

#if __has_include(<hdf5.h>)
#include "m1rad/io/snapshot.hpp"
#endif

using namespace states;

namespace {

constexpr Units units{.solar_masses = 10, .density_scale = 1e-6, .mu = 0.5};
constexpr double a_rad = units.a_rad(), kelvin = units.kelvin();

// With `gaunt` = 0 it only scatters.
auto plasma(double gaunt) {
  return Thomson(units) + Compton(units) + Bremsstrahlung(units, 1, gaunt);
}

using Coloured = Solver<Minkowski, M1, Minmod, decltype(plasma(1))>::With<PhotonNumber>;

// Gas at 1e8 K, in light of 1e7 K that is diluted ten-thousandfold.
const State hot_gas{.rho = 1,
                    .p = 1e8 * kelvin,
                    .Ehat = 1e-4 * a_rad * std::pow(1e7 * kelvin, 4),
                    .T_colour = 1e7 * kelvin};

Coloured box(double gaunt, double length, const State& state) {
  return {{.grid = {periodic(4, length)}, .a_rad = a_rad, .opacity = plasma(gaunt)},
          [&](const Point&) { return state; }};
}

// n (W + u.v), where v = F/(E + P) in the fluid frame, and P is M1's pressure across F.
double photons_of(const State& s) {
  const double f2 = std::pow(length(s.Fhat) / s.Ehat, 2);
  const double P = s.Ehat * (1 - (3 + 4 * f2) / (5 + 2 * std::sqrt(4 - 3 * f2))) / 2;
  return s.Ehat / s.T_colour * (std::hypot(1, length(s.u)) + s.u.x * s.Fhat.x / (s.Ehat + P));
}

double photons_in(const Coloured& solver) {
  return mean(solver, [](const Point&, const State& s) { return photons_of(s); });
}

// Steps in temperature, colour and velocity.
Coloured stirred() {
  return {{.grid = {periodic(48, 20)}, .a_rad = a_rad, .opacity = plasma(0)}, [](const Point& at) {
            State s = hot_gas;
            s.u.x = 0.2 * std::sin(pi * at.x.x / 10);
            if (at.x.x < 7) s.rho = 0.01, s.Ehat *= 1000, s.T_colour *= 30;
            return s;
          }};
}

}  // namespace

TEST_CASE("scattering keeps the photons, and ends where energy and their number imply") {
  const double n = hot_gas.Ehat / hot_gas.T_colour;
  Coloured solver = box(0, 1e3, hot_gas);
  solver.advance(2e4);
  const State end = solver.state({1, 0, 0});
  const double T = (1.5 * hot_gas.p + hot_gas.Ehat) / (1.5 + n);
  CHECK(end.Ehat / end.T_colour == Approx(n).epsilon(1e-13));
  CHECK(end.p == Approx(T).epsilon(1e-9));
  CHECK(end.T_colour == Approx(T).epsilon(1e-9));
  CHECK(end.Ehat < 1e-3 * a_rad * std::pow(T, 4));
}

TEST_CASE("with absorption it ends as a black body") {
  Coloured solver = box(1.2, 1e9, hot_gas);
  solver.advance(2e10);
  const State end = solver.state({1, 0, 0});
  CHECK(end.T_colour == Approx(end.p).epsilon(1e-9));
  CHECK(end.Ehat == Approx(a_rad * std::pow(end.p, 4)).epsilon(1e-9));
  CHECK(1.5 * end.p + end.Ehat == Approx(1.5 * hot_gas.p + hot_gas.Ehat).epsilon(1e-12));
  CHECK(repairs(solver.ledger()) == 0);
}

TEST_CASE("the way there is of second order") {
  // (Ehat, n, 0), by the midpoint rule in small steps.
  const double total = 1.5 * hot_gas.p + hot_gas.Ehat, t_end = 40;
  const auto rate = [&](const Vec3<double>& y) {
    const double T = (total - y.x) / 1.5, colour = y.x / y.y;
    const Means<double> k =
        plasma(1.2)(Conditions<double>{1, T, std::pow(y.x / a_rad, 0.25)}, {{}, 0, colour});
    return Vec3<double>{
        k.emission * a_rad * std::pow(T, 4) - (k.absorption + k.compton * (colour - T)) * y.x,
        k.photon_emission * a_rad * std::pow(T, 3) - k.photon_absorption * y.y, 0};
  };
  Vec3<double> y{hot_gas.Ehat, hot_gas.Ehat / hot_gas.T_colour, 0};
  for (int i = 0; i < 40000; ++i) y = y + t_end / 40000 * rate(y + t_end / 80000 * rate(y));
  REQUIRE(y.y > 1.1 * hot_gas.Ehat / hot_gas.T_colour);

  const auto error = [&](double length) {
    Coloured solver = box(1.2, length, hot_gas);
    solver.advance(t_end);
    const State end = solver.state({0, 0, 0});
    return std::abs(end.Ehat / y.x - 1) + std::abs(end.Ehat / end.T_colour / y.y - 1);
  };
  const double coarse = error(2), fine = error(1);
  CHECK(fine < 1e-3);
  CHECK(coarse / fine == Approx(4).epsilon(0.15));
}

TEST_CASE("photons are conserved in moving gas with steep jumps") {
  Coloured solver = stirred();
  const double before = photons_in(solver);
  solver.advance(30);
  CHECK(photons_in(solver) == Approx(before).epsilon(1e-12));
  CHECK(solver.ledger().repairs.at("photons_repaired") == 0);
}

TEST_CASE("a beam keeps its colour, and enters dark gas at the speed of light") {
  const double colour = 1e7 * kelvin, flux = 1e-12;
  Coloured solver(
      {.grid = {{50, 0, 1, Boundary::outflow, Boundary::outflow,
                 RadiationBoundary::flux(flux, colour), RadiationBoundary::vacuum()}},
       .a_rad = a_rad,
       .opacity = plasma(1.2)},
      [](const Point&) { return State{.rho = 1e-5, .p = 1e-5 * 1e6 * kelvin, .Ehat = 1e-40}; });
  solver.advance(0.6);
  const State lit = solver.state({15, 0, 0});
  CHECK(lit.Ehat == Approx(flux).epsilon(0.01));
  CHECK(lit.T_colour == Approx(colour).epsilon(0.01));
  CHECK(solver.state({28, 0, 0}).Ehat > 0.5 * flux);
  CHECK(solver.state({40, 0, 0}).Ehat < 1e-3 * flux);
}

TEST_CASE("light that diffuses into the dark keeps its colour") {
  const double T = 1e7 * kelvin;
  for (const double length : {5.0, 2000.0}) {
    Coloured solver(
        {.grid = {{32, 0, length}}, .a_rad = a_rad, .opacity = plasma(0)}, [&](const Point& at) {
          return State{
              .rho = 1, .p = T, .Ehat = at.x.x < length / 2 ? 1e-12 : 1e-24, .T_colour = T};
        });
    solver.advance(length * std::max(0.4, length / 100));
    REQUIRE(solver.state({20, 0, 0}).Ehat > 1e-14);
    CHECK(largest(solver, [T](const Point&, const State& s) {
            return s.Ehat > 1e-15 ? std::abs(s.T_colour / T - 1) : 0;
          }) < 1e-3);
  }
}

// The gas is too cold to change the energy of a photon in this time.
TEST_CASE("where the energy is uniform, the photons of an opaque gas diffuse") {
  const double length = 2000, k = 2 * pi / length, T = 1e-3 * kelvin;
  Coloured solver(
      {.grid = {periodic(32, length)}, .a_rad = a_rad, .opacity = plasma(0)}, [&](const Point& at) {
        return State{
            .rho = 1, .p = T, .Ehat = 1e-30, .T_colour = T / (1 + 0.5 * std::sin(k * at.x.x))};
      });
  const double chi = 0.4 * units.cm2_per_g();
  solver.advance(3 * chi / (k * k));
  CHECK(mean(solver, [&](const Point& at, const State& s) {
          return 4 * T / s.T_colour * std::sin(k * at.x.x);
        }) == Approx(std::exp(-1)).epsilon(0.01));
}

TEST_CASE("a steep pulse in fast, opaque gas makes no photons") {
  Coloured solver({.grid = {periodic(32, 17)}, .a_rad = a_rad, .opacity = plasma(0)},
                  [](const Point& at) {
                    State s = hot_gas;
                    s.u.x = 2, s.Ehat = std::abs(at.x.x - 6) < 2 ? 1e-3 : 1e-11, s.T_colour = s.p;
                    return s;
                  });
  const double before = photons_in(solver);
  solver.advance(8);
  CHECK(photons_in(solver) == Approx(before).epsilon(1e-12));
}

// A black body whose frame has the Lorentz factor g relative to the gas shows it the colour
// (4 g^2 - 1)/(3 g) times its own.
TEST_CASE("transparent gas leaves the colour alone, however it moves") {
  const double v = 0.3, W2 = 1 / (1 - v * v), E = 1e-8 * (4 * W2 - 1) / 3,
               F = 1e-8 * 4 * W2 * v / 3;
  const auto colour = [=](const State& s) {
    const double g = std::sqrt(W2) * (std::hypot(1, s.u.x) - v * s.u.x);
    return 1e-5 * (4 * g * g - 1) / (3 * g);
  };
  Coloured solver({.grid = {periodic(32)}, .a_rad = a_rad, .opacity = plasma(0)},
                  [&](const Point& at) {
                    State s{1e-12, 1e-17, {0.15 + 0.15 * std::sin(2 * pi * at.x.x), 0, 0}};
                    s = with_zamo_radiation(M1{}, s, E, Vec3<double>{F, 0, 0});
                    s.T_colour = colour(s);
                    return s;
                  });
  solver.advance(0.4);
  CHECK(largest(solver, [&](const Point&, const State& s) {
          return std::abs(s.T_colour / colour(s) - 1);
        }) < 1e-6);
}

TEST_CASE("a black body's light crosses a transparent wind with its photons' energy unchanged") {
  const double T = 1e7 * kelvin;
  Coloured solver({.grid = {{32, 0, 1, Boundary::outflow, Boundary::outflow,
                             RadiationBoundary::temperature(T), RadiationBoundary::vacuum()}},
                   .a_rad = a_rad,
                   .opacity = plasma(0)},
                  [&](const Point& at) {
                    State s{1e-9, 1e-9 * T, {at.x.x < 0.3 ? 0 : 0.5, 0, 0}};
                    s = with_zamo_radiation(M1{}, s, 1e-9 * a_rad * std::pow(T, 4), {});
                    s.T_colour = T;
                    return s;
                  });
  solver.advance(0.9);
  CHECK(largest(solver, [T](const Point& at, const State& s) {
          const double energy = zamo_radiation(M1{}, s).energy / photons_of(s);
          return at.x.x < 0.7 ? std::abs(energy / T - 1) : 0;
        }) < 1e-3);
}

TEST_CASE("a colour must be a temperature") {
  State wrong = hot_gas;
  wrong.T_colour = -1;
  CHECK_THROWS_WITH(box(0, 1, wrong), containing("T_colour"));
}

// A radial photon with the energy 1 at infinity has sqrt(1 + 2/r)/(1 - 2/r) for the normal
// observer.
TEST_CASE("light that leaves a black hole is redshifted") {
  const auto blueshift = [](double r) { return std::sqrt(1 + 2 / r) / (1 - 2 / r); };
  const auto error = [&](int cells) {
    Solver<Mapped<KerrSchild, LogRadius>, M1, Minmod>::With<PhotonNumber> solver(
        {.grid = {{cells, std::log(3.0), std::log(12.0), Boundary::fixed, Boundary::outflow},
                  {1, 1.5, pi - 1.5}}},
        [&](const Point& at) {
          const double E = at.x.x < 3 ? std::pow(blueshift(at.x.x) / at.x.x, 2) : 1e-6;
          return State{1, 0.1, {}, E, {E, 0, 0}, {}, {}, at.x.x < 3 ? blueshift(at.x.x) : 7};
        });
    solver.advance(30);
    return mean(solver, [&](const Point& at, const State& s) {
      return std::abs(s.T_colour / (std::hypot(1, s.u.x) - s.u.x) / blueshift(at.x.x) - 1);
    });
  };
  const double coarse = error(32), fine = error(64);
  CHECK(fine < 2e-3);
  CHECK(fine < coarse / 3);
}

#if __has_include(<hdf5.h>)
TEST_CASE("a restart goes on with the same photons") {
  const auto path = std::filesystem::temp_directory_path() / fmt::format("m1rad-{}.h5", ::getpid());
  Coloured whole = stirred(), resumed = stirred();
  whole.advance(2);
  write_checkpoint(whole, path);
  restart(resumed, path);
  std::filesystem::remove(path);
  whole.advance(4), resumed.advance(4);
  for (int i = 0; i < 48; ++i)
    REQUIRE(resumed.state({i, 0, 0}).T_colour == whole.state({i, 0, 0}).T_colour);
  CHECK(detail::view_of(whole).fields.back() == "T_colour");
}
#endif

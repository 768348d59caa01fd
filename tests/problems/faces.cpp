// Faces between unlike cells, and light in gas that it does not feel.
#include "m1rad/opacity/simple.hpp"
#include "solver/states.hpp"
#include "support/draws.hpp"

using namespace states;
using Law = OpacitySum<PowerLawOpacity, OpacityPerMass>;
using Slab = Solver<Minkowski, M1, Minmod, Law>;

namespace {

constexpr double keV = 1e-16;  // so that the gas is too heavy to move

// The energy that a Marshak wave has taken in after 10 ns, over that of the similarity solution
// (McClarren & Lowrie 2008), whose front is at 0.146.
double marshak_intake(int cells, double cold) {
  const double rho = 0.2 / keV, a = 0.01372, dx = 0.3 / cells;
  Slab solver({.grid = {{cells, 0, 0.3, Boundary::fixed, Boundary::mirror}},
               .a_rad = a / std::pow(keV, 4),
               .opacity = {{.kappa0 = 300, .n_T = -3, .T0 = keV}, {}}},
              [&](const Point& at) {
                const double T = at.x.x < 0 ? 1 : cold;
                return State{.rho = rho, .p = rho * T * keV, .Ehat = a * std::pow(T, 4)};
              });
  solver.advance(299.8);
  const auto T = [](const State& s) { return s.p / s.rho / keV; };
  CHECK(mean(solver, [&](const Point&, const State& s) { return T(s) > 0.5 ? 0.3 : 0; }) ==
        Approx(0.146).margin(1.5 * dx));
  CHECK(T(solver.state({0, 0, 0})) > 0.9);
  const auto gained = [&](const Point&, const State& s) { return 0.3 * (T(s) - cold) + s.Ehat; };
  return 0.3 * mean(solver, gained) / 0.03893;
}

// The least and the largest flux that leaves a steady scattering slab, which is given the flux 1.
// Its density falls by `ratio` a cell at the surface, which faces up or down.
std::pair<double, double> emergent_flux(double depth, double ratio, double theta, int up = 1) {
  const double height = 0.125 / std::log(ratio), heavy = 1e20;
  Slab solver(
      {.grid = {{16, -1, 1, Boundary::fixed, Boundary::fixed}},
       .opacity = {{}, {.scattering = 1 / heavy}},
       .recon = {theta}},
      [&](const Point& at) {
        const double z = up * at.x.x / height;
        const double above = depth * height * std::log1p(std::exp(-z));
        const double rho = heavy * (depth / (1 + std::exp(z)) + 1e-8);
        if (up * at.x.x > 1) return State{rho, 1e-22 * rho, {}, 1e-6, {up * 0.99e-6, 0, 0}};
        return State{
            rho, 1e-22 * rho, {}, 3 * above + (above > 2 ? 2.598 : 1.443), {1.0 * up, 0, 0}};
      });
  solver.advance(5 * depth + 200);
  double least = 1e9, most = 0;
  for (int n = 0; n < 4000; ++n) {
    solver.step();
    const double F = up * solver.flow(0, 8 + 7 * up).radiation_energy;
    least = std::min(least, F), most = std::max(most, F);
  }
  return {least, most};
}

// A beam of E = 1e-50 meets a heavy sheet, `width` cells thick, in near vacuum.
Slab lit_sheet(int width, const OpacityPerMass& opacity, double time) {
  const int n = 16 + width;
  Slab solver({.grid = {{n, 0, 1.0 * n, Boundary::fixed, Boundary::fixed}},

               .opacity = {{}, opacity}},
              [&](const Point& at) {
                const double x = at.x.x, rho = x > 8 && x < 8 + width ? 1 : 1e-12;
                if (x < 0) return State{rho, 1e-30, {}, 1e-50, {1e-50 * (1 - 1e-9), 0, 0}};
                return State{rho, 1e-30, {}, 1e-70};
              });
  solver.advance(time);
  return solver;
}

}  // namespace

TEST_CASE("a heat front enters gas whose opacity is steep in T") {
  const double coarse = marshak_intake(20, 0.01);
  CHECK(coarse == Approx(1).epsilon(0.1));
  CHECK(std::abs(marshak_intake(60, 0.01) - 1) < std::abs(coarse - 1) / 2);
  marshak_intake(20, 0.1);
}

TEST_CASE("a heat front in two dimensions stays round, and spreads as Barenblatt's does") {
  // With kappa ~ T^-3, T^6 = (r_f^2 - r^2) 3/(14 D t) for the diffusivity D T^6, and r_f^14 ~ t.
  const double a = 0.02, kappa = 3, D = 4 * a / (3 * kappa), rho = 2.0 / 3 / keV;
  const Axis side{12, 0, 12, Boundary::mirror, Boundary::mirror};
  Slab solver({.grid = {side, side},
               .a_rad = a / std::pow(keV, 4),
               .opacity = {{.kappa0 = kappa, .n_T = -3, .T0 = keV}, {}},
               .cfl = 0.9},
              [&](const Point& at) {
                const double r = std::hypot(at.x.x, at.x.y);
                const double T = r < 6 ? std::pow(1 - r * r / 36, 1.0 / 6) : 1e-3;
                return State{.rho = rho, .p = rho * T * keV, .Ehat = a * std::pow(T, 4)};
              });
  solver.advance(36 * 3 / (14 * D) * (std::pow(7.5 / 6, 14) - 1));

  // The integral of T along a ray is 0.9106 T(0) r_f.
  const auto front = [&](int slope) {
    double sum = 0;
    for (int i = 0; i < 12; ++i) sum += solver.state({i, slope * i, 0}).p;
    return std::hypot(1, slope) * sum / (0.9106 * solver.state({0, 0, 0}).p);
  };
  CHECK(front(0) == Approx(7.5).epsilon(0.05));
  CHECK(front(1) == Approx(front(0)).margin(0.4));
}

TEST_CASE("the flux through an unresolved photosphere is steady") {
  const auto [least, most] =
      GENERATE(emergent_flux(80, 10, 1.5), emergent_flux(800, 10, 1.5), emergent_flux(800, 10, 1),
               emergent_flux(8000, 100, 1.5), emergent_flux(300, 30, 2, -1));
  CHECK(least == Approx(1).epsilon(0.05));
  CHECK(most - least < 0.01);
}

TEST_CASE("a scattering wall that is one cell thick lets through what transfer theory does") {
  const auto through = [](int width) {
    return lit_sheet(width, {0, 1e4 / width}, 4e4).flow(0, 16 + width).radiation_energy / 1e-50;
  };
  // M1 merges the beam with its reflection, so the reference is that for diffuse light.
  for (const int width : {1, 2, 4}) CHECK(through(width) == Approx(4 / 3e4).epsilon(0.25));
}

TEST_CASE("a heavy absorbing wall is black, and a grey one has the albedo of a half space") {
  const auto absorbed = [](double share) {
    return lit_sheet(4, {share * 1e4, (1 - share) * 1e4}, 300).flow(0, 4).radiation_energy / 1e-50;
  };
  CHECK(absorbed(1) == Approx(1).epsilon(1e-6));
  // Chandrasekhar's H(1) sqrt(share) for a normal beam, with H(1) = 2.47 at an albedo of 0.99.
  CHECK(absorbed(0.01) == Approx(0.247).epsilon(0.2));
}

TEST_CASE("a closed ring of single cells keeps its light") {
  const Axis side{12, 0, 12, Boundary::mirror, Boundary::outflow};
  const auto inside = [](const Point& at) { return at.x.x + at.x.y < 8.5; };
  Slab solver({.grid = {side, side}, .opacity = {{}, {0, 1e5}}}, [&](const Point& at) {
    const double rho = std::abs(at.x.x + at.x.y - 9) < 0.5 ? 1 : 1e-12;
    return State{rho, 1e-30, {}, inside(at) ? 1e-40 : 1e-60};
  });
  const auto light = [&](const Point& at, const State& s) { return inside(at) ? s.Ehat : 0; };
  const double before = mean(solver, light);
  solver.advance(100);
  CHECK(mean(solver, light) / before == Approx(1).epsilon(1e-3));
}

TEST_CASE("a beam crosses transparent gas whose velocity jumps") {
  Slab solver({.grid = {{200, -1, 1, Boundary::fixed, Boundary::outflow}}}, [](const Point& at) {
    const State gas{1, 0.01, at.zamo_velocity({at.x.x < 0 ? 0.87 : -0.87, 0, 0})};
    return with_zamo_radiation(M1{}, gas, 1, {0.9999, 0, 0});
  });
  solver.advance(1);
  CHECK(largest(solver, [](const Point&, const State& s) {
          return std::abs(zamo_radiation(M1{}, s).energy - 1);
        }) < 1e-10);
}

TEST_CASE("uniform light crosses a random transparent flow unchanged") {
  Draws draw;
  const Vec3<double> F = draw.vector(GENERATE(0.0, 0.6, 1.0));
  Slab solver({.grid = {periodic(13), periodic(11)}}, [&](const Point&) {
    const State gas{draw.decades(-2, 2), draw.decades(-2, 1), draw.vector(draw.decades(-1, 0.7))};
    State state = with_zamo_radiation(M1{}, gas, 1, F);
    state.Fhat = std::min(1.0, state.Ehat / length(state.Fhat)) * state.Fhat;
    return state;
  });
  solver.advance(1);
  CHECK(largest(solver, [&](const Point&, const State& s) {
          const FourMomentum<double> light = zamo_radiation(M1{}, s);
          return std::abs(light.energy - 1) + length(light.momentum - F);
        }) < 1e-10);
}

TEST_CASE("a diode lets light out, and none in") {
  Slab solver({.grid = {{50, 0, 1, Boundary::diode, Boundary::diode}}}, [](const Point&) {
    return State{1, 1, {}, 1, {0.5, 0, 0}};
  });
  solver.advance(0.3);
  CHECK(std::abs(solver.ledger().inflow[0][0].energy) < 0.01);
  CHECK(solver.ledger().inflow[0][1].energy == Approx(-0.5 * 0.3));
}

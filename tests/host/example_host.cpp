// The example's host code in curved space: against Solver, and against Bondi's solution.
#include "block/arrays.hpp"
#include "host/code.hpp"
#include "m1rad/solver/solver.hpp"
#include "spacetime.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using Metric = Mapped<KerrSchild, LogRadius>;

const Metric metric{{0.9}, {}};
const Medium<OpacityPerLength> medium{{1.4}, 1e7, {20, 60}};
constexpr double inner = 0.2, outer = 3, equator = 1.5707963267948966, t_end = 3;

// A hot, rotating ring, from thin to opaque, falls into a spinning hole, along the equator in
// Kerr-Schild coordinates with a logarithmic radius.
State initial(double x) {
  const double ring = std::exp(-8 * (x - 1.5) * (x - 1.5));
  const double T = 0.005 * (1 + ring);
  return {0.1 + ring,
          (0.1 + ring) * T,
          {-0.2, 0.05 * ring, 0.3 * ring},
          medium.a_rad * T * T * T * T,
          {}};
}

// The mean differences of rho, p, u^r, u^phi and Ehat, each over its largest value; the worst.
double disagreement(int cells, double opacity_scale) {
  Medium<OpacityPerLength> gas = medium;
  gas.opacity = {opacity_scale * medium.opacity.absorption,
                 opacity_scale * medium.opacity.scattering};
  Solver<Metric, M1, Minmod, OpacityPerLength> solver(
      {.grid = {{cells, inner, outer, Boundary::fixed, Boundary::fixed},
                {1, equator - 0.5, equator + 0.5}},
       .metric = metric,
       .gas = gas.gas,
       .a_rad = gas.a_rad,
       .opacity = gas.opacity,
       .cold_threshold = 0},
      [](const Point& at) { return initial(std::log(at.x.x)); });
  solver.advance(t_end);

  const auto frame_at = [](double x) {
    return detail::frame_of(metric(Vec3<double>{x, equator, 0}));
  };
  const mhd::Radiation radiation{gas, host::harm};
  mhd::Code code({cells, inner, outer, false,
                  [](double x) {
                    return spacetime::matrix_at(metric, {x, equator, 0});
                  },
                  radiation},
                 [&](double x, const mhd::Geometry& at) {
                   const State s = initial(x);
                   const Vec3<double> u = detail::contravariant(frame_at(x), s.u);
                   mhd::Variables P{s.rho, s.p / (gas.gas.gamma - 1), u.x, u.y, u.z};
                   mhd::put(radiation.from_fluid_frame(mhd::frame(at), u, s.Ehat), &P[mhd::ER]);
                   return P;
                 });
  while (code.time < t_end) code.step(t_end);
  CHECK(code.tally.flux_limited + code.tally.radiation_repaired + code.tally.gas_repaired +
            code.tally.approximate + code.tally.entropy_fallback ==
        0);

  std::array<double, 5> sum{}, largest{};
  for (int i = 0; i < cells; ++i) {
    const int at = i + mhd::Code::ghosts;
    const auto P = mhd::primitives(code.P[at].data());
    const Vec3<double> u = detail::orthonormal(frame_at(code.x(at)), P.gas.u);
    const State s = solver.state({i, 0, 0});
    const std::array theirs{s.rho, s.p, s.u.x, s.u.z, s.Ehat};
    const std::array ours{P.gas.rho, (gas.gas.gamma - 1) * P.gas.thermal, u.x, u.z,
                          radiation.to_fluid_frame(mhd::frame(code.centre[at]), P).Ehat};
    for (int q = 0; q < 5; ++q) {
      sum[q] += std::abs(ours[q] - theirs[q]) / cells;
      largest[q] = std::max(largest[q], std::abs(theirs[q]));
    }
  }
  double worst = 0;
  for (int q = 0; q < 5; ++q) worst = std::max(worst, sum[q] / largest[q]);
  return worst;
}

// Cold gas falls freely onto a Schwarzschild hole, in Kerr-Schild coordinates with x = ln r. Its
// heat is 1e-4 of its kinetic energy.
namespace bondi {

constexpr double r_in = 1.5, r_out = 30, gas_gamma = 5.0 / 3, a_rad = 1e18;

double adiabat(double r) { return 1e-4 * (gas_gamma - 1) / r; }

// Thin gas of density r^-1.5 and u^r = -sqrt(2/r) loses kappa a T^4. With y = T / adiabat,
//   d y^-3 / dr = -3 (gamma - 1) kappa a (r adiabat)^3 / (sqrt(2) r).
double temperature(double r, double kappa) {
  const double rate = 3 * (gas_gamma - 1) * kappa * a_rad * std::pow(adiabat(1), 3) / std::sqrt(2);
  return adiabat(r) / std::cbrt(1 + rate * std::log(r_out / r));
}

mhd::Matrix kerr_schild(double x) {
  const double r = std::exp(x);
  return {{{2 / r - 1, 2, 0, 0}, {2, r * (r + 2), 0, 0}, {0, 0, r * r, 0}, {0, 0, 0, r * r}}};
}

// The largest relative error of T, after the gas has been replaced.
double error_of(double kappa) {
  const mhd::Radiation radiation{{{gas_gamma}, a_rad, {kappa, 0}}, host::harm};
  mhd::Code code({64, std::log(r_in), std::log(r_out), false, kerr_schild, radiation},
                 [&](double x, const mhd::Geometry& /*at*/) {
                   const double r = std::exp(x), v = std::sqrt(2 / r), rho = std::pow(r, -1.5);
                   const double u = -v + (1 + v + v * v) / (1 + v) * 2 / (r + 2);
                   const double T = temperature(r, kappa);
                   return mhd::Variables{rho,  rho * T / (gas_gamma - 1), u / r, 0, 0, 0, 0, 0,
                                         1e-20};
                 });
  while (code.time < 120) code.step(120);
  CHECK(code.tally.cold_gas > code.tally.exchanges / 2);
  CHECK(code.tally.gas_repaired + code.tally.entropy_fallback == 0);
  double worst = 0;
  for (int i = mhd::Code::ghosts; i < code.end; ++i) {
    const double T = (gas_gamma - 1) * code.P[i][mhd::UU] / code.P[i][mhd::RHO];
    worst = std::max(worst, std::abs(T / temperature(std::exp(code.x(i)), kappa) - 1));
  }
  return worst;
}

}  // namespace bondi
}  // namespace

TEST_CASE("The host code and Solver converge to one solution in the Kerr metric") {
  for (const double opacity_scale : {0.01, 1.0, 100.0}) {
    const double coarse = disagreement(128, opacity_scale);
    const double fine = disagreement(256, opacity_scale);
    CAPTURE(opacity_scale, coarse, fine);
    CHECK(fine < 4e-4);
    CHECK(fine < coarse / 2.5);
  }
}

TEST_CASE("In the host code, Bondi gas keeps its temperature, and cools as it radiates") {
  CHECK(bondi::error_of(0) < 0.01);
  CHECK(bondi::temperature(bondi::r_in, 1e-6) < 0.8 * bondi::adiabat(bondi::r_in));
  CHECK(bondi::error_of(1e-6) < 0.01);
}

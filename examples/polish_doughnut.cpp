// Tori of constant angular momentum around a black hole, without radiation.
// Sadowski et al. (2013), section 4.2, against the equilibrium that they start from.
#include <numbers>

#include "m1rad/metric/kerr.hpp"
#include "support/choices.hpp"
#include "support/reductions.hpp"

namespace {

using namespace m1rad;
using example::Driver, example::max_over, example::sum_over;
using std::numbers::pi;

constexpr IdealGas gas{4.0 / 3};
constexpr double K = 0.03;  // p = K rho^gamma

// The density at specific enthalpy h = 1 + gamma/(gamma - 1) p/rho, or 0 if h < 1.
double density(double h) {
  return std::pow(std::max(h - 1, 0.0) * (1 - 1 / gas.gamma) / K, 1 / (gas.gamma - 1));
}

// Thin gas in free fall from rest at infinity.
State ambient(const Point& at) {
  const double r = at.x.x, alpha2 = at.lapse * at.lapse;
  const double compression = 1 / (r * r * std::sqrt(2 / r));
  const double heat = 1e-6 * std::pow(compression, gas.gamma) *
                      std::pow(alpha2, -(gas.gamma + 1) / 4) * std::sqrt(1 - 2 * alpha2 / r);
  return {1e-4 * compression, (gas.gamma - 1) * heat, {-std::sqrt(1 / alpha2 - 1), 0, 0}};
}

// Gas leaves through the inner edge with rho and p rising as r^-2, and none comes back.
State inner_edge(const Ghost& ghost) {
  const State& s = ghost.nearest;
  const double rise = std::pow(ghost.nearest_point.x.x / ghost.point.x.x, 2);
  return {rise * s.rho, rise * s.p, {std::min(s.u.x, 0.0), s.u.y, s.u.z}};
}

struct Torus {
  double l;          // -u_phi/u_t
  double energy;     // -u_t on the surface, and -h u_t everywhere inside
  double tolerance;  // of the density in the body
  double spin = 0;
  double r_cusp = 0;  // where it overflows onto the black hole, if it does

  // 1/|u_t| on a circle: u_t^-2 = -g^tt + 2 l g^tphi - l^2 g^phiphi. It is 0 near the axis.
  [[nodiscard]] double binding(const Sym4<double>& g) const {
    return std::sqrt(std::max(
        0.0, (g.ss.zz + 2 * l * g.ts.z + l * l * g.tt) / (g.ts.z * g.ts.z - g.tt * g.ss.zz)));
  }

  [[nodiscard]] double rho(const Point& at) const { return density(energy * binding(at.g)); }

  [[nodiscard]] State operator()(const Point& at) const {
    if (rho(at) <= ambient(at).rho) return ambient(at);
    const double omega = -(at.g.ts.z + l * at.g.tt) / (at.g.ss.zz + l * at.g.ts.z);
    return {rho(at), K * std::pow(rho(at), gas.gamma), at.zamo_velocity({0, 0, omega})};
  }

  // The rate of a steady flow through the cusp from the full torus. The cusp is a sonic point, so
  // at each latitude rho u^r is the most that h sqrt(1 + g_rr u^r u^r) = energy/|u_t| allows.
  [[nodiscard]] double cusp_rate() const {
    constexpr int n = 400;
    double rate = 0;
    for (int j = 0; j < n; ++j) {
      const Sym4<double> g = Schwarzschild{}(Vec3<double>{r_cusp, pi * (j + 0.5) / n, 0});
      const double h_still = energy * binding(g);
      double most = 0;
      for (int i = 0; i < n && h_still > 1; ++i) {
        const double h = std::lerp(1, h_still, (i + 0.5) / n);
        most = std::max(most, density(h) * std::sqrt((h_still * h_still / (h * h) - 1) / g.ss.xx));
      }
      rate += 2 * pi * std::sqrt(g.ss.yy * g.ss.zz) * most * pi / n;
    }
    return rate;
  }
};

// The sum of |rho - exact| over that of rho, where the exact rho is above a tenth of its peak.
double body_error(const auto& solver, const Torus& torus) {
  const auto exact = [&torus](const Point& at, const State& /*s*/) {
    return at.x.x > torus.r_cusp ? torus.rho(at) : 0;
  };
  const double peak = max_over(solver, exact);
  const auto body = [&](const Point& at, const State& s) {
    return exact(at, s) > peak / 10 ? exact(at, s) : 0;
  };
  const auto error = [&](const Point& at, const State& s) {
    return body(at, s) > 0 ? std::abs(s.rho - body(at, s)) : 0;
  };
  return sum_over(solver, error) / sum_over(solver, body);
}

// The integral of -rho u^r over the sphere through the cusp.
double accretion_rate(const auto& solver, const Torus& torus) {
  const Grid& grid = solver.grid();
  return sum_over(solver, [&](const Point& at, const State& s) {
    const double area = 4 * pi * at.x.x * at.x.x * std::sin(at.x.y) * grid.y.spacing();
    return -example::tent((at.x.x - torus.r_cusp) / grid.x.spacing()) * s.rho * at.lapse * s.u.x *
           area;
  });
}

template <class Scheme>
void solve(Driver& driver, const Torus& torus, Scheme /*scheme*/) {
  example::SolverOf<Scheme, BoyerLindquist, NoRadiation, Minmod> solver(
      {.grid = {{driver.cells()[0], 3, 27.8, Boundary::user, Boundary::fixed},
                {driver.cells()[1], 0, pi / 2, Boundary::mirror, Boundary::mirror}},
       .metric = {torus.spin},
       .gas = gas,
       .cfl = driver.cfl()},
      torus);
  driver.at({0}, [&driver] { driver.snapshot("initial"); });
  driver.run(solver, inner_edge);

  driver.check("density", body_error(solver, torus), torus.tolerance);
  if (torus.r_cusp > 0) {
    const double rate = accretion_rate(solver, torus);
    driver.result("accretion_rate", rate);
    // That rate is an upper bound, since the torus is no longer full.
    driver.check("accretion_rate", std::abs(rate / torus.cusp_rate() - 1), 0.35);
  }
}

int problem(Driver& driver) {
  Torus torus{};
  driver.choice("--model", torus, "The paper's tori, or one around a hole of spin 0.9",
                {{"1", {4.5, 1, 0.01}},
                 {"2", {4.5, 0.98, 0.03}},
                 {"3", {.l = 3.77, .energy = 1, .tolerance = 0.05, .r_cusp = 4.72}},
                 {"kerr", {.l = 3.4, .energy = 0.98, .tolerance = 0.03, .spin = 0.9}}});
  example::AnyScheme scheme;
  example::scheme_option(driver, scheme);
  driver.parse("Polish doughnuts: tori in equilibrium.", {.cells = {50, 50}, .t_end = 1000});

  std::visit([&](auto policy) { solve(driver, torus, policy); }, scheme);
  return driver.finish();
}

}  // namespace

int main(int argc, char** argv) { return example::main(argc, argv, "polish_doughnut", problem); }

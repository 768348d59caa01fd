// A user's own metric, map, opacity law and reconstruction, in the paper's scheme.
#include <m1rad/m1rad.hpp>

#include "check.h"

using namespace m1rad;

namespace {

// Uniform gravity: the lapse is exp(gravity x).
struct Tower {
  double gravity = 0;
  static constexpr Symmetry symmetry{false, true, true};
  static constexpr Chart chart = Chart::cartesian;

  template <class Real>
  Sym4<Real> operator()(const Vec3<Real>& x) const {
    using namespace m1rad::math;
    Sym4<Real> g = Minkowski{}(x);
    g.tt = -exp(2 * gravity * x.x);
    return g;
  }

  bool is_singular_in(const Vec3<double>& lower, const Vec3<double>&) const { return lower.x < -9; }
};

struct Stretch {
  double by = 0;
  static constexpr Symmetry symmetry{false, true, true};

  template <class Real>
  Vec3<Real> operator()(const Vec3<Real>& x) const {
    return {x.x + by * x.x * x.x, x.y, x.z};
  }
};

// kappa = strength rho^2, and no more than 50 strength.
struct Soot {
  double strength = 0;

  template <class Real>
  Opacities<Real> operator()(const Conditions<Real>& at) const {
    using namespace m1rad::math;
    const Real kappa = strength * select(at.T > Real(0), min(at.rho * at.rho, Real(50)), Real(0));
    return {kappa, kappa};
  }
};

// An unlimited slope, times a weight.
struct Slope {
  double weight = 1;
  static constexpr int reach = 1;
  static constexpr int order = 2;

  template <class Real>
  Real operator()(const Real& below, const Real& here, const Real& above) const {
    return here + 0.25 * weight * (above - below);
  }
};

using Own =
    PaperSolver<Mapped<Tower, Stretch>, Eddington, Slope, Soot, AnalyticExchange, PaperSources>;

constexpr Axis ring{16, 0, 1, Boundary::periodic, Boundary::periodic};

// Tolman's equilibrium, T = T0/lapse, stays at rest.
void atmosphere() {
  const auto tolman = [](const Point& at) {
    const double T = 0.5 / at.lapse;
    const double p = std::exp(-1 / T) * std::pow(T, 2.5);
    return State{.rho = p / T, .p = p, .Ehat = 0.1 * std::pow(T, 4)};
  };
  const Own::Setup setup{.grid = {{16, 0, 1, Boundary::fixed, Boundary::fixed}},
                         .metric = Mapped{Tower{0.2}, Stretch{0.25}},
                         .a_rad = 0.1,
                         .opacity = {100}};
  Own solver(setup, tolman);
  solver.advance(1);
  const Point at = solver.point({7, 0, 0});
  NEAR(at.x.x, 7.5 / 16 * (1 + 0.25 * 7.5 / 16), 1e-12);
  NEAR(at.lapse, std::exp(0.2 * at.x.x), 1e-12);
  WITHIN(solver.state({7, 0, 0}).u.x, 0, 2e-3);  // free fall would reach 0.2
  NEAR(solver.state({7, 0, 0}).Ehat, tolman(at).Ehat, 0.01);

  using Unmapped = Solver<Tower, NoRadiation, Minmod>;
  CHECK(Unmapped({.grid = {{4, -8, 0}}}, tolman).time() == 0);
  CHECK(throws<InputError>([&] { Unmapped({.grid = {{4, -10, 0}}}, tolman); }));
}

// Cold gas absorbs light as exp(-kappa t).
void absorption() {
  Own solver({.grid = {ring}, .a_rad = 1e-9, .opacity = {0.25}},
             [](const Point&) { return State{.rho = 2, .p = 0.1, .Ehat = 1e-3}; });
  solver.advance(1);
  NEAR(solver.state({3, 0, 0}).Ehat, 1e-3 * std::exp(-1.0), 0.05);
}

// What is left of a wave of density that has been carried half round the ring.
double carried(double weight) {
  const auto wave = [](const Point& at) { return 0.1 * std::sin(6.283185307179586 * at.x.x); };
  Own solver({.grid = {ring}, .recon = {weight}}, [&](const Point& at) {
    return State{.rho = 1 + wave(at), .p = 0.1, .u = {0.75, 0, 0}, .Ehat = 1e-3};
  });
  solver.advance(0.5 / 0.6);
  return (1 - solver.state({4, 0, 0}).rho) / wave(solver.point({4, 0, 0}));
}

}  // namespace

int main() {
  atmosphere();
  absorption();
  NEAR(carried(1), 1, 0.1);
  CHECK(carried(0) < 0.8);
  return failures != 0;
}

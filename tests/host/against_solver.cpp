// The example's host code against Solver: a hot, rotating ring, from thin to opaque, falls into
// a spinning hole, along the equator in Kerr-Schild coordinates with a logarithmic radius.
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
       .recon = {2},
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
  CHECK(code.repairs == 0);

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

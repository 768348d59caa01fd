// Each metric against Einstein's equations and the curvature invariant of its spacetime.
#include <Eigen/LU>
#include <array>
#include <complex>

#include "m1rad/core/pack.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "metric/matrix.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using Eigen::Matrix4d;
using Place = Vec3<double>;
using Connection = std::array<Matrix4d, 4>;  // [c](a, b) = Gamma^a_{bc}

template <class Metric>
Connection christoffel(const Metric& metric, const Place& x) {
  std::array<Matrix4d, 4> dg{Matrix4d::Zero()};
  for (int i = 0; i < 3; ++i) dg[i + 1] = matrix(detail::metric_derivative(metric, x, i));
  Connection gamma;
  for (int c = 0; c < 4; ++c) {
    Matrix4d across;
    for (int b = 0; b < 4; ++b) across.col(b) = dg[b].col(c);
    gamma[c] = matrix(metric(x)).inverse() * (dg[c] + across - across.transpose()) / 2;
  }
  return gamma;
}

struct Curvature {
  double ricci = 0;        // the largest component
  double kretschmann = 0;  // R_abcd R^abcd
};

// R^a_{bcd} = (d_c Gamma_d - d_d Gamma_c + [Gamma_c, Gamma_d])(a, b), by central differences.
template <class Metric>
Curvature curvature(const Metric& metric, const Place& x) {
  const auto slope = [&](int c, int d) -> Matrix4d {
    if (c == 0) return Matrix4d::Zero();
    const Place step = 1e-6 * detail::unit_vector<double>(c - 1);
    return (christoffel(metric, x + step)[d] - christoffel(metric, x - step)[d]) / 2e-6;
  };
  const Connection gamma = christoffel(metric, x);
  const Matrix4d raise = matrix(metric(x)).inverse();
  std::array<Matrix4d, 16> riemann;
  Matrix4d ricci = Matrix4d::Zero();
  for (int n = 0; n < 16; ++n) {
    const int c = n / 4;
    const int d = n % 4;
    riemann[n] = slope(c, d) - slope(d, c) + gamma[c] * gamma[d] - gamma[d] * gamma[c];
    ricci.row(d) += riemann[n].row(c);
  }
  Curvature result{ricci.cwiseAbs().maxCoeff()};
  for (int n = 0; n < 16; ++n) {
    for (int m = 0; m < 16; ++m) {
      const double weight = raise(n / 4, m / 4) * raise(n % 4, m % 4);
      result.kretschmann -= weight * (riemann[n] * riemann[m]).trace();
    }
  }
  return result;
}

// 48 M^2 Re (r - i a cos(theta))^-6
double kerr_kretschmann(double a, double r, double theta) {
  return 48 * std::pow(std::complex<double>(r, -a * std::cos(theta)), -6).real();
}

// A vacuum with this invariant, which has the symmetries that it declares and no others, and the
// same value in every real type.
template <class Metric>
void check_vacuum(const Metric& metric, const Place& x, double kretschmann) {
  const Curvature found = curvature(metric, x);
  CHECK(found.ricci < 1e-7);
  CHECK(found.kretschmann == Approx(kretschmann).epsilon(1e-6).margin(1e-14));

  const Symmetry symmetry = detail::symmetry_of<Metric>;
  const std::array<bool, 3> declared{symmetry.x, symmetry.y, symmetry.z};
  for (int i = 0; i < 3; ++i) {
    CHECK(matrix(detail::metric_derivative(metric, x, i)).isZero(0) == declared[i]);
  }

  const Matrix4d g = matrix(metric(x));
  Sym4<double> lane;
  detail::get_lane(metric(Vec3<detail::Pack>{x.x, x.y, x.z}), detail::pack_width - 1, lane);
  CHECK(matrix(lane).isApprox(g, 1e-14));
  const Vec3<float> single{float(x.x), float(x.y), float(x.z)};
  CHECK(matrix(metric(single)).isApprox(g, 1e-5));
}

// A user's map, which mixes coordinates.
struct Twist {
  template <class Real>
  Vec3<Real> operator()(const Vec3<Real>& x) const {
    return {x.x + x.y * x.y / 4, x.y + x.z / 8, x.z + x.x};
  }
};

}  // namespace

TEST_CASE("Flat metrics have no curvature") {
  check_vacuum(Minkowski{}, {1, 2, 3}, 0);
  check_vacuum(CylindricalMinkowski{}, {1.7, 0.4, -2}, 0);
  check_vacuum(SphericalMinkowski{}, {1.7, 0.4, 2}, 0);
  check_vacuum(Mapped{SphericalMinkowski{}, LogRadius{}}, {0.3, 0.4, 2}, 0);
  check_vacuum(Mapped{Minkowski{}, LogRadius{}}, {0.3, 0.4, 2}, 0);
  CHECK_FALSE(Mapped<Minkowski, LogRadius>::symmetry.flat);
}

TEST_CASE("Black holes are vacuum solutions with unit mass and the given spin") {
  const double a = GENERATE(0.3, -0.7, 0.99);
  const double r = GENERATE(2.3, 7.0);
  const double theta = GENERATE(0.4, 2.1);
  const double expected = kerr_kretschmann(a, r, theta);
  check_vacuum(Schwarzschild{}, {r, theta, 1}, kerr_kretschmann(0, r, theta));
  check_vacuum(BoyerLindquist{a}, {r, theta, 1}, expected);
  check_vacuum(KerrSchild{a}, {r, theta, 1}, expected);
  check_vacuum(KerrSchild{a}, {0.9, theta, 1}, kerr_kretschmann(a, 0.9, theta));

  const std::complex<double> xy = std::complex<double>(r, a) * std::polar(std::sin(theta), 1.0);
  const Place cartesian{xy.real(), xy.imag(), r * std::cos(theta)};
  check_vacuum(CartesianKerrSchild{a}, cartesian, expected);
  CHECK(CartesianKerrSchild{a}.radius(cartesian) == Approx(r).epsilon(1e-14));
}

TEST_CASE("Schwarzschild's connection is the textbook's") {
  const double r = 5;
  const double theta = 0.8;
  const Connection gamma = christoffel(Schwarzschild{}, {r, theta, 0});
  CHECK(gamma[0](1, 0) == Approx((r - 2) / (r * r * r)).epsilon(1e-13));
  CHECK(gamma[1](0, 0) == Approx(1 / (r * (r - 2))).epsilon(1e-13));
  CHECK(gamma[2](1, 2) == Approx(2 - r).epsilon(1e-13));
  CHECK(gamma[3](2, 3) == Approx(-std::sin(theta) * std::cos(theta)).epsilon(1e-13));
}

TEST_CASE("Positive spin drags toward +phi, and Kerr-Schild coordinates are ingoing") {
  const double a = 0.9;
  const double horizon = horizon_radius(a);
  const Sym4<double> g = BoyerLindquist{a}(Place{horizon * (1 + 1e-9), 0.7, 0});
  CHECK(-g.ts.z / g.ss.zz == Approx(a / (2 * horizon)).epsilon(1e-7));

  const Sym4<double> spherical = KerrSchild{a}(Place{3, 0.7, 0});
  CHECK(spherical.ts.x > 0);
  CHECK(spherical.ts.z < 0);
  const Sym4<double> cartesian = CartesianKerrSchild{a}(Place{3, 0, 0});
  CHECK(cartesian.ts.x > 0);
  CHECK(cartesian.ts.y < 0);
}

TEST_CASE("Maps compose, and keep the spacetime") {
  const Mapped metric{Mapped{KerrSchild{0.9}, LogRadius{0.5}}, EquatorialTheta{0.3}};
  const Mapped swapped{Mapped{KerrSchild{0.9}, EquatorialTheta{0.3}}, LogRadius{0.5}};
  const Place x{metric.grid_radius(4), 0.25, 1};
  const Place physical = metric.physical(x);
  CHECK(physical.x == Approx(4).epsilon(1e-15));
  CHECK(physical.y == Approx(std::atan(1) + 0.35).epsilon(1e-15));
  CHECK(matrix(swapped(x)).isApprox(matrix(metric(x)), 1e-14));
  CHECK(swapped.grid_radius(4) == x.x);
  CHECK(decltype(metric)::chart == Chart::spherical);
  check_vacuum(metric, x, kerr_kretschmann(0.9, 4, physical.y));

  const Mapped twisted{KerrSchild{0.9}, Twist{}};
  check_vacuum(twisted, {3, 1, 0.8}, kerr_kretschmann(0.9, 3.25, 1.1));
}

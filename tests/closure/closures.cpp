#include <Eigen/Eigenvalues>

#include "m1rad/closure/eddington.hpp"
#include "m1rad/closure/m1.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

using namespace m1rad;
using namespace m1rad::detail;
using Eigen::Matrix4d;

namespace {

// R^{mu nu} in a frame where the energy density is E and the flux F, with Levermore's Eddington
// factor, or with 1/3.
Matrix4d tensor(bool m1, double E, const Vec3<double>& F) {
  const Eigen::Vector3d f(F.x / E, F.y / E, F.z / E);
  const double xi =
      m1 ? (3 + 4 * f.squaredNorm()) / (5 + 2 * std::sqrt(4 - 3 * f.squaredNorm())) : 1.0 / 3;
  Matrix4d R;
  R << 1, f.transpose(), f,
      (1 - xi) / 2 * Eigen::Matrix3d::Identity() +
          (3 * xi - 1) / 2 * f * f.transpose() / f.squaredNorm();
  return E * R;
}

// The paper's Lambda(u).
Matrix4d lorentz_boost(const Vec3<double>& velocity) {
  const Eigen::Vector3d u(velocity.x, velocity.y, velocity.z);
  const double W = std::sqrt(1 + u.squaredNorm());
  Matrix4d L;
  L << W, u.transpose(), u,
      Eigen::Matrix3d::Identity() + (W - 1) * u * u.transpose() / u.squaredNorm();
  return L;
}

double difference(const Stress<double>& R, const Matrix4d& expected) {
  double worst = std::abs(R.row.energy - expected(0, 0));
  for (int i = 0; i < 3; ++i) {
    worst = std::max(worst, std::abs(R.row.momentum[i] - expected(0, i + 1)));
    for (int j = 0; j < 3; ++j) {
      const double P = (R.left[i] * R.right[j] + R.right[i] * R.left[j]) / 2 + (i == j ? R.p : 0);
      worst = std::max(worst, std::abs(P - expected(i + 1, j + 1)));
    }
  }
  return worst / expected(0, 0);
}

}  // namespace

TEMPLATE_TEST_CASE("a closure's tensor is the fluid frame's, boosted, and gives that back", "", M1,
                   Eddington) {
  Draws draw;
  for (int i = 0; i < 500; ++i) {
    const Comoving<double> rad{
        draw.decades(-40, 10),
        draw.vector(draw.between(0.01, std::is_same_v<TestType, M1> ? 1 : 0.5))};
    const Vec3<double> u = draw.vector(draw.decades(-2, 0.7));
    const Stress<double> R = stress(TestType{}, rad, u, lorentz_factor(u));
    const Matrix4d L = lorentz_boost(u);
    REQUIRE(difference(R, L * tensor(std::is_same_v<TestType, M1>, rad.J, rad.J * rad.f) * L) <
            1e-11);
    const Comoving<double> back = comoving(TestType{}, R.row, u, lorentz_factor(u));
    REQUIRE(back.J == Approx(rad.J).epsilon(1e-10));
    REQUIRE(distance(back.f, rad.f) < 1e-10);
  }
}

TEST_CASE("M1's inversion gives Levermore's tensor, up to a pure beam") {
  Draws draw;
  for (const double f : {1e-6, 0.3, 0.9, 0.99999, 1.0}) {
    const FourMomentum<double> row{3e-40, draw.vector(3e-40 * f)};
    CHECK(is_physical(M1{}, row));
    CHECK(difference(stress(M1{}, reduced(row)), tensor(true, row.energy, row.momentum)) < 1e-14);
  }
  CHECK_FALSE(is_physical(M1{}, FourMomentum<double>{1, {1 + 1e-12, 0, 0}}));
  CHECK_FALSE(is_physical(M1{}, FourMomentum<double>{-1, {}}));
  CHECK(norm2(realizable(M1{}, Vec3<double>{3, 4, 0})) == Approx(1));
}

TEST_CASE("M1's speeds are the extreme eigenvalues of its flux's Jacobian") {
  Draws draw;
  for (int i = 0; i < 200; ++i) {
    const Vec3<double> F = draw.vector(draw.between(0.05, 0.99));
    const Vec3<double> n = draw.vector(1);
    const Eigen::Vector4d normal(0, n.x, n.y, n.z);
    Matrix4d jacobian;
    for (int j = 0; j < 4; ++j) {
      const auto flux = [&](double h) {
        return Eigen::Vector4d(
            tensor(true, 1 + (j == 0 ? h : 0), F + h * unit_vector<double>(j - 1)) * normal);
      };
      jacobian.col(j) = (flux(1e-6) - flux(-1e-6)) / 2e-6;
    }
    const Eigen::Vector4d roots = jacobian.eigenvalues().real();
    const Speeds<double> found = speeds(M1{}, stress(M1{}, Reduced<double>{1, F}), {}, 1.0, n);
    REQUIRE(found.lower == Approx(roots.minCoeff()).margin(1e-6));
    REQUIRE(found.upper == Approx(roots.maxCoeff()).margin(1e-6));
  }
}

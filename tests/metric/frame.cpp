// The normal observer's frame against plain index gymnastics, outside and inside a horizon.
#include <Eigen/LU>

#include "m1rad/gas/ideal_gas.hpp"
#include "m1rad/metric/kerr.hpp"
#include "metric/matrix.hpp"
#include "support/catch.hpp"

using namespace m1rad;
using namespace m1rad::detail;
using Eigen::Matrix4d;
using Eigen::Vector4d;

namespace {

Vector4d four(double t, const Vec3<double>& s) { return {t, s.x, s.y, s.z}; }

}  // namespace

TEST_CASE("The normal frame agrees with the four-dimensional metric") {
  const CartesianKerrSchild metric{0.99};  // none of its ten components is zero
  const Vec3<double> x = GENERATE(1.0, 0.4, 0.25) * Vec3<double>{3, -2, 1.5};
  const Matrix4d g = matrix(metric(x));
  const Matrix4d raise = g.inverse();
  const double root_g = std::sqrt(-g.determinant());
  const Frame<double> frame = frame_of(metric(x));

  Matrix4d tetrad;
  tetrad.col(0) = -raise.col(0) / std::sqrt(-raise(0, 0));
  for (int a = 0; a < 3; ++a) {
    tetrad.col(a + 1) = four(0, contravariant(frame, unit_vector<double>(a)));
  }
  const IdealGas eos{4.0 / 3};
  const GasState<double> gas{2, 0.5, {0.3, -1.2, 0.7}};
  const double W = lorentz_factor(gas.u);
  const Vector4d u = tetrad * four(W, gas.u);
  const Matrix4d T = (gas.rho + 4 * gas.p) * u * u.transpose() + gas.p * raise;

  SECTION("it is orthonormal, and has the lapse and the volume") {
    const Matrix4d eta = Vector4d(-1, 1, 1, 1).asDiagonal();
    CHECK((tetrad.transpose() * g * tetrad).isApprox(eta, 1e-13));
    CHECK(frame.lapse == Approx(1 / std::sqrt(-raise(0, 0))).epsilon(1e-13));
    CHECK(frame.lapse * volume_element(frame) == Approx(root_g).epsilon(1e-13));
    CHECK(four(0, orthonormal(frame, contravariant(frame, gas.u))).isApprox(four(0, gas.u), 1e-13));
  }
  SECTION("the conserved variables are alpha (-T^t_t - rho u^t, T^t_i)") {
    Vector4d expected = frame.lapse * (T * g).row(0);
    expected[0] = -expected[0] - frame.lapse * gas.rho * u[0];
    const GasConserved<double> local = conserved(eos, gas, W);
    const FourMomentum<double> row = covariant(frame, {local.energy, local.momentum}, local.mass);
    CHECK(four(row.energy, row.momentum).isApprox(expected, 1e-13));
    const FourMomentum<double> back = from_covariant(frame, row, local.mass);
    CHECK(four(back.energy, back.momentum).isApprox(four(local.energy, local.momentum), 1e-13));
  }
  SECTION("a face turns frame speeds into coordinate speeds") {
    for (int d = 0; d < 3; ++d) {
      const Face<double> face = face_of(frame, d);
      const double speed = (inner(gas.u, face.normal) / W - face.speed) * face.rate;
      CHECK(speed == Approx(u[d + 1] / u[0]).epsilon(1e-12));
    }
  }
  SECTION("the geometric source is T^{mu nu} d_i g_{mu nu}") {
    for (int d = 0; d < 3; ++d) {
      const Vec3<double> step = 1e-5 * unit_vector<double>(d);
      const Matrix4d dg = (matrix(metric(x + step)) - matrix(metric(x - step))) / 2e-5;
      const Sym4<double> exact = metric_derivative(metric, x, d);
      CHECK(matrix(exact).isApprox(dg, 1e-7));
      CHECK(contract(frame_components(frame, exact), stress(eos, gas, W)) ==
            Approx((T * matrix(exact)).trace()).epsilon(1e-11));
    }
  }
}

TEST_CASE("A metric that declares nothing is Cartesian, unmapped and without symmetry") {
  const auto bare = [](const auto& x) { return Minkowski{}(x); };
  using Bare = decltype(bare);
  CHECK_FALSE((symmetry_of<Bare>.x || symmetry_of<Bare>.y || symmetry_of<Bare>.z));
  CHECK_FALSE(symmetry_of<Bare>.flat);
  CHECK(chart_of<Bare> == Chart::cartesian);
  CHECK(physical_coordinates(bare, Vec3<double>{1, 2, 3}).y == 2);
}

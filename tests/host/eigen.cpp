// Eigen's types in and out of the calls.
#include "m1rad/eigen.hpp"

#include <Eigen/LU>

#include "m1rad/solver/solver.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;

const host::Radiation<OpacityPerLength> radiation{{{1.5}, 1, {}}, host::harm};

Eigen::Matrix4d metric() {
  return (Eigen::Matrix4d() << -2, 0.1, 0.2, 0.3, 0.1, 3, 0.4, 0.5, 0.2, 0.4, 4, 0.6, 0.3, 0.5, 0.6,
          5)
      .finished();
}

// sqrt(-g) R^t_n = sqrt(gamma) E (n_n + f_n), with n_n = (-alpha, 0, 0, 0).
Eigen::Vector4d conserved_of(const Eigen::Matrix4d& g, double E, const Eigen::Vector3d& f) {
  const double alpha = 1 / std::sqrt(-g.inverse()(0, 0));
  return std::sqrt(-g.determinant()) / alpha * E *
         (g.rightCols<3>() * f - alpha * Eigen::Vector4d::UnitX());
}

}  // namespace

TEST_CASE("Eigen's matrices and vectors go in and out of a cell's calls") {
  const Eigen::Matrix4d g = metric();
  const Eigen::Vector3d F(0.2, -0.4, 0.1);
  const double E = 2;
  const auto at = host::geometry(g);
  const Eigen::Vector4d U = to_eigen(radiation.to_conserved(at, {E, from_eigen(F / E)}));
  CHECK(U.isApprox(conserved_of(g, E, F / E)));
  CHECK(to_eigen(radiation.to_primitives(at, from_eigen(U)).radiation.f).isApprox(F / E));
  CHECK(to_eigen(from_eigen(g)) == g);
  CHECK(from_eigen(g.bottomRightCorner<3, 3>()).xz == 0.5);
  CHECK(from_eigen(Eigen::RowVector3f(1, 2, 3)).z == 3);
}

TEST_CASE("Eigen's arrays are batches, in either order of storage") {
  const int cells = 11;
  const Eigen::Array<double, 1, 16> g = metric().reshaped().transpose();
  Eigen::ArrayXXd P = 0.1 + 0.05 * Eigen::ArrayXXd::Random(cells, 9);
  Eigen::Array<double, Eigen::Dynamic, 4, Eigen::RowMajor> U(cells, 4);
  using host::batch::array_of, host::batch::tensor_of;
  host::batch::to_conserved(radiation, cells, {tensor_of(g), {}}, array_of(P.rightCols(4)),
                            array_of(U));
  for (int i = 0; i < cells; ++i)
    CHECK(
        U.row(i).matrix().transpose().isApprox(conserved_of(metric(), P(i, 5), P.row(i).tail(3))));

  const Eigen::ArrayXXd ten =
      Eigen::RowVectorXd{{-2, 0.1, 0.2, 0.3, 3, 0.4, 0.5, 4, 0.6, 5}}.replicate(cells, 1);
  Eigen::ArrayXXd again(cells, 4);
  host::batch::to_conserved(radiation, cells, {tensor_of(ten), {}}, array_of(P.rightCols(4)),
                            array_of(again));
  CHECK(again.isApprox(U));
}

TEST_CASE("A Solver's variables are Eigen arrays") {
  const Solver<Minkowski, NoRadiation, Minmod> solver(
      {.grid = {{4, 0, 4}, {3, 0, 3}, {5, 0, 5}}}, [](const Point& at) {
        return State{at.x.x + 10 * at.x.y + 100 * at.x.z, 2};
      });
  const Eigen::ArrayXXd rho = eigen_array(solver, &State::rho);
  const Eigen::ArrayXXd T = eigen_array(solver, [](const State& s) { return s.p / s.rho; });
  REQUIRE((rho.rows() == 4 && rho.cols() == 15));
  CHECK(rho(3, 2 + 3 * 1) == Approx(3.5 + 25 + 150));
  CHECK((rho * T).isApproxToConstant(2));
}

// The 3,600 cells of examples/reference/cells.csv, which were solved in quad precision.
#include <Eigen/Dense>

#include "m1rad/metric/kerr.hpp"
#include "source/solve.hpp"
#include "support/catch.hpp"

using namespace cells;

namespace {

Cell from_table(const TableCell& row) {
  return {{row.medium.gas, row.medium.a_rad, {row.medium.opacity, 0, 0}}, row.in};
}

double error_from_table(const Exchanged<double>& state, const TableCell& row) {
  return row.answer ? cell_error(state, *row.answer) : 1;
}

// An orthonormal tetrad of the normal observer, by Gram-Schmidt. Its spatial legs are not the
// library's.
class Tetrad {
 public:
  using Matrix = Eigen::Matrix<long double, 4, 4>;
  using Vector = Eigen::Matrix<long double, 4, 1>;

  explicit Tetrad(const Sym4<double>& g) {
    g_ << g.tt, g.ts.x, g.ts.y, g.ts.z, g.ts.x, g.ss.xx, g.ss.xy, g.ss.xz,  //
        g.ts.y, g.ss.xy, g.ss.yy, g.ss.yz, g.ts.z, g.ss.xz, g.ss.yz, g.ss.zz;
    const Vector gradient = g_.inverse().col(0);
    legs_.col(0) = -gradient / std::sqrt(-gradient(0));
    for (int a = 1; a < 4; ++a) {
      Vector leg = Vector::Unit(a) + Vector(0, 0.3L, 0.2L, 0.1L);
      for (int b = 1; b < a; ++b) leg -= leg.dot(g_ * legs_.col(b)) * legs_.col(b);
      legs_.col(a) = leg / std::sqrt(leg.dot(g_ * leg));
    }
  }

  [[nodiscard]] double lapse() const { return static_cast<double>(1 / legs_(0, 0)); }

  // alpha (-T^t_t - rho u^t, T^t_i), from the frame's row and D.
  [[nodiscard]] FourMomentum<double> coordinates(const FourMomentum<double>& row,
                                                 long double D) const {
    const Vector lower = g_ * legs_ * column(row.energy + D, row.momentum);
    return {static_cast<double>(-lower(0) - D), space(lower)};
  }

  [[nodiscard]] FourMomentum<double> in_frame(const FourMomentum<double>& row) const {
    const Vector upper = (g_ * legs_).inverse() * column(-row.energy, row.momentum);
    return {static_cast<double>(upper(0)), space(upper)};
  }

  [[nodiscard]] Vec3<double> coordinates(const Vec3<double>& v) const {
    return space(legs_ * column(0, v));
  }
  [[nodiscard]] Vec3<double> in_frame(const Vec3<double>& v) const {
    return space(legs_.inverse() * column(0, v));
  }

 private:
  static Vector column(long double t, const Vec3<double>& a) { return {t, a.x, a.y, a.z}; }
  static Vec3<double> space(const Vector& a) {
    const Eigen::Vector4d narrow = a.cast<double>();
    return {narrow(1), narrow(2), narrow(3)};
  }

  Matrix g_, legs_;
};

// The cell is moved into coordinates by the tetrad, and taken from there by the library's frame.
Exchanged<double> solved_in(const Sym4<double>& g, Cell cell) {
  const Tetrad tetrad(g);
  const Frame<double> frame = frame_of(g);
  Input& in = cell.in;
  const double D = in.gas.mass;
  const FourMomentum<double> gas =
      from_covariant(frame, tetrad.coordinates({in.gas.energy, in.gas.momentum}, D), D);
  in.gas = {D, gas.energy, gas.momentum};
  in.radiation = from_covariant(frame, tetrad.coordinates(in.radiation, 0));
  in.guess.u = orthonormal(frame, tetrad.coordinates(in.guess.u));
  in.B = orthonormal(frame, tetrad.coordinates(in.B));
  in.dt = frame.lapse * (1 / tetrad.lapse());

  Outcome<double> outcome = solved(cell);
  REQUIRE(is_solved(outcome.status));
  outcome.state.gas.u = tetrad.in_frame(contravariant(frame, outcome.state.gas.u));
  outcome.state.radiation = tetrad.in_frame(covariant(frame, outcome.state.radiation));
  return outcome.state;
}

}  // namespace

TEST_CASE("every reference cell is solved to 1e-8, one by one and in packs", "[exchange]") {
  int count = 0;
  int left_by_packs = 0;
  for (const auto& [key, rows] : table_cells()) {
    std::vector<Cell> list;
    for (const TableCell& row : rows) list.push_back(from_table(row));
    const std::vector<Outcome<double>> packed = attempted_in_packs(list);
    for (std::size_t i = 0; i < rows.size(); ++i, ++count) {
      CAPTURE(key.first, key.second, i);
      const Outcome<double> single = solved(list[i]);
      REQUIRE(is_solved(single.status));
      REQUIRE(error_from_table(single.state, rows[i]) <= 1e-8);
      if (packed[i].status == Status::ok) {
        REQUIRE(error_from_table(packed[i].state, rows[i]) <= 1e-8);
      } else {
        ++left_by_packs;
      }
    }
  }
  CHECK(count == 3600);
  CHECK(left_by_packs <= 5);
}

TEST_CASE("the reference cells are solved in Kerr-Schild coordinates at a = 0.99", "[exchange]") {
  // Outside, in the ergosphere, and between the horizons at 1.141 and 0.859.
  const double r = GENERATE(6.0, 1.5, 1.0);
  const Sym4<double> g = KerrSchild{0.99}(Vec3<double>{r, 1.2, 0.3});
  REQUIRE((g.tt > 0) == (r < 2));
  for (const auto& [key, rows] : table_cells()) {
    double worst = 0;
    for (const TableCell& row : rows) {
      worst = std::max(worst, error_from_table(solved_in(g, from_table(row)), row));
    }
    CAPTURE(r, key.first);
    CHECK(worst <= 1e-6);
  }
}

TEST_CASE("the check against the defining equations sees an error in any variable", "[exchange]") {
  for (const auto& [key, rows] : table_cells()) {
    const Cell cell = from_table(rows.front());
    const Outcome<double> right = solved(cell);
    const auto error_after = [&](const auto& spoil) {
      Outcome<double> wrong = right;
      spoil(wrong.state);
      return error_of(cell, wrong);
    };
    CAPTURE(key.first);
    CHECK(error_of(cell, right) < 1e-8);
    CHECK(error_after([](auto& s) { s.gas.p *= 1 + 1e-5; }) == Approx(1e-5).epsilon(0.05));
    CHECK(error_after([](auto& s) { s.comoving.J *= 1 + 1e-5; }) == Approx(1e-5).epsilon(0.05));
    CHECK(error_after([](auto& s) { s.radiation.energy *= 1 + 1e-5; }) > 9e-6);
    CHECK(error_after([](auto& s) { s.gas.u.y += 1e-5 * (std::sqrt(norm2(s.gas.u)) + 1); }) > 1e-6);
  }
}

// Smooth beams with |F| = E that cross the grid obliquely converge at second order.
#include "m1rad/metric/kerr.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

using Beam = Solver<CartesianKerrSchild, M1, Minmod>;

State beam_along(const Vec3<double>& direction, double E) {
  return {
      .rho = 1, .p = 0.01, .Ehat = E, .Fhat = (E * (1 - 1e-12) / length(direction)) * direction};
}

// Radiation that falls along the ingoing principal null rays l has R^{mu nu} = l^mu l^nu/Sigma.
double error_of(double a, const Grid& grid, double t_end) {
  const auto exact = [a](const Point& at) {
    const auto [x, y, z] = at.x;
    const double r = CartesianKerrSchild{a}.radius(at.x), s = r * r + a * a;
    return beam_along(at.zamo_velocity(1, {-(r * x + a * y) / s, -(r * y - a * x) / s, -z / r}),
                      at.lapse * at.lapse / (r * r + a * a * z * z / (r * r)));
  };
  Beam solver({.grid = grid, .metric = {a}, .gas = {4.0 / 3}, .cfl = 0.8}, exact);
  solver.advance(t_end);
  return mean(solver, [&](const Point& at, const State& s) {
    return std::abs(zamo_radiation(M1{}, s).energy / exact(at).Ehat - 1);
  });
}

Axis side(int cells, double from) {
  return {cells, from, from + 4, Boundary::fixed, Boundary::fixed};
}

}  // namespace

TEST_CASE("a beam that falls into a spinning black hole is of second order") {
  const auto error = [](int n) {
    return error_of(0.95, {side(n, 1.5), side(n, -2), side(n, -1.5)}, 8);
  };
  CHECK(std::log2(error(16) / error(32)) > 1.75);
}

TEST_CASE("so is one that falls along the spin axis, in the other sense of rotation") {
  const auto error = [](int n) {
    return error_of(-0.6, {side(n, -1.7), side(n, -2.4), side(n, 2.5)}, 6);
  };
  CHECK(std::log2(error(12) / error(24)) > 1.75);
}

TEST_CASE("a grid that reaches inside the inner horizon is refused") {
  const auto still = [](const Point&) { return State{1, 1, {}, 1}; };
  const auto from = [&](double z) {  // on the axis r = z, and the horizons are at 0.56 and 1.44
    return Beam({.grid = {side(4, -2), side(4, -2), side(4, z)}, .metric = {0.9}}, still);
  };
  CHECK_THROWS_WITH(from(0.5), containing("inner horizon"));
  CHECK_NOTHROW(from(0.6));
}

// Radiation about a spinning hole in plain four-dimensional index notation, with nothing of the
// library's frames. The gas and the inverse metric are those of the example's host code.
#pragma once

#include <random>

#include "host/radiation.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"

namespace spacetime {

using mhd::Matrix, mhd::Vector;
using Point = m1rad::Vec3<double>;

template <class Metric>
Matrix matrix_at(const Metric& metric, const Point& x) {
  const auto [tt, t, s] = metric(x);
  return {{{tt, t.x, t.y, t.z},
           {t.x, s.xx, s.xy, s.xz},
           {t.y, s.xy, s.yy, s.yz},
           {t.z, s.xz, s.yz, s.zz}}};
}

inline Vector vector_of(const m1rad::FourMomentum<double>& row) {
  return {row.energy, row.momentum.x, row.momentum.y, row.momentum.z};
}

// The largest difference, over the largest component of b.
inline double mismatch(const m1rad::FourMomentum<double>& row, const Vector& b) {
  const Vector a = vector_of(row);
  double difference = 0;
  double size = 0;
  for (int m = 0; m < 4; ++m) {
    difference += std::abs(a[m] - b[m]);
    size = std::max(size, std::abs(b[m]));
  }
  return difference / size;
}

// A random cell from inside the horizon out to r = 4, in coordinates where all ten g_mn are not 0,
// stretched so that sqrt(-g) is not 1.
struct Cell {
  explicit Cell(unsigned seed) {
    std::mt19937 engine(seed);
    const auto draw = [&engine] { return static_cast<double>(engine()) / 2147483648.0 - 1; };
    const m1rad::Mapped metric{m1rad::CartesianKerrSchild{0.95}, m1rad::LogRadius{}};
    const Point x{0.6 + 0.7 * draw(), draw(), 0.8 + 0.3 * draw()};
    at = mhd::Geometry(matrix_at(metric, x));
    for (int d = 0; d < 3; ++d) {
      const Point h = 1e-5 * m1rad::detail::unit_vector<double>(d);
      const Matrix above = matrix_at(metric, x + h);
      const Matrix below = matrix_at(metric, x - h);
      for (int c = 0; c < 16; ++c)
        dg[d][c / 4][c % 4] = (above[c / 4][c % 4] - below[c / 4][c % 4]) / 2e-5;
    }
    for (double& value : P) value = 0.3 * draw();
    P[mhd::RHO] += 1, P[mhd::UU] += 0.5, P[mhd::ER] += 0.7;
    set_reduced_flux(0.5 + 0.45 * draw());
  }

  void set_reduced_flux(double length) {
    const Vector f{0, P[mhd::F1], P[mhd::F2], P[mhd::F3]};
    const double scale = length / std::sqrt(mhd::dot(f, mhd::product(at.gcov, f)));
    for (int i = 1; i < 4; ++i) P[mhd::ER + i] = scale * f[i];
  }

  // R^m_n, from Levermore's P^mn = E ((1 - chi) gamma^mn + (3 chi - 1) f^m f^n / f.f) / 2.
  [[nodiscard]] Matrix mixed_stress() const {
    const Vector f{0, P[mhd::F1], P[mhd::F2], P[mhd::F3]};
    const double f2 = mhd::dot(f, mhd::product(at.gcov, f));
    const double chi = (3 + 4 * f2) / (5 + 2 * std::sqrt(4 - 3 * f2));
    Matrix R{};
    for (int m = 0; m < 4; ++m) {
      for (int n = 0; n < 4; ++n) {
        const double nm = -at.alpha * at.gcon[0][m];
        const double nn = -at.alpha * at.gcon[0][n];
        R[m][n] = P[mhd::ER] *
                  (nm * nn + nm * f[n] + f[m] * nn + (1 - chi) / 2 * (at.gcon[m][n] + nm * nn) +
                   (3 * chi - 1) / 2 * f[m] * f[n] / f2);
      }
      R[m] = mhd::product(at.gcov, R[m]);
    }
    return R;
  }

  // sqrt(-g) R^m_n
  [[nodiscard]] Vector density(int m) const {
    Vector row = mixed_stress()[m];
    for (double& value : row) value *= at.gdet;
    return row;
  }

  [[nodiscard]] double christoffel(int l, int m, int n) const {
    const auto slope = [this](int k, int a, int b) { return k == 0 ? 0 : dg[k - 1][a][b]; };
    double sum = 0;
    for (int k = 0; k < 4; ++k)
      sum += at.gcon[l][k] * (slope(m, k, n) + slope(n, k, m) - slope(k, m, n)) / 2;
    return sum;
  }

  [[nodiscard]] m1rad::host::Conserved<double> conserved(double gamma) const {
    double U[mhd::NMHD];
    mhd::Fluid(P.data(), at, gamma).flux(at, 0, U);
    const Vector R = density(0);
    return {U[mhd::RHO],
            {U[mhd::UU], mhd::vec3(U + mhd::U1)},
            mhd::vec3(U + mhd::B1),
            {R[0], mhd::vec3(&R[1])}};
  }

  [[nodiscard]] m1rad::host::Primitives<double> primitives() const {
    return mhd::primitives(P.data());
  }

  void set(const m1rad::host::Primitives<double>& to) {
    P[mhd::RHO] = to.gas.rho;
    mhd::put(m1rad::FourMomentum<double>{to.gas.thermal, to.gas.u}, &P[mhd::UU]);
    mhd::put(to.radiation, &P[mhd::ER]);
  }

  mhd::Geometry at;
  std::array<Matrix, 3> dg{};
  std::array<double, mhd::NVAR> P{};
};

}  // namespace spacetime

// Radiation about a spinning hole in plain four-dimensional index notation, with nothing of the
// library's frames. The gas and the inverse metric are those of the example's host code.
#pragma once

#include <random>

#include "host/mhd.hpp"
#include "m1rad/host.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"

// The example's variables, as the per-cell calls take them.
namespace mhd {

using Radiation = m1rad::host::Radiation<m1rad::OpacityPerLength>;

inline auto frame(const Geometry& at) { return m1rad::host::geometry(at.gcov, at.gdet); }
inline m1rad::Vec3<double> vec3(const double* x) { return {x[0], x[1], x[2]}; }

inline m1rad::host::Primitives<double> primitives(const double* P) {
  return {{P[RHO], P[UU], vec3(P + U1)}, {P[ER], vec3(P + F1)}};
}

template <class Four>
void put(const Four& four, double* to) {
  const auto& [first, rest] = four;
  to[0] = first, to[1] = rest.x, to[2] = rest.y, to[3] = rest.z;
}

}  // namespace mhd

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

inline m1rad::host::Slice<double> slice_of(const mhd::Geometry& at) {
  const Matrix& g = at.gcov;
  return {at.alpha,
          (at.alpha * at.alpha) * mhd::vec3(&at.gcon[0][1]),
          {g[1][1], g[1][2], g[1][3], g[2][2], g[2][3], g[3][3]}};
}

// A random cell from inside the horizon out to r = 4, in coordinates where all ten g_mn are not 0,
// stretched so that sqrt(-g) is not 1.
struct Cell {
  explicit Cell(unsigned seed) {
    std::mt19937 engine(seed);
    const auto draw = [&engine] { return static_cast<double>(engine()) / 2147483648.0 - 1; };
    x = {0.6 + 0.7 * draw(), draw(), 0.8 + 0.3 * draw()};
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

  // -n^n X_n
  [[nodiscard]] double normal_energy(const Vector& row) const {
    return at.alpha * mhd::dot(at.gcon[0], row);
  }

  // sqrt(-g) (-R^m_n n^n, R^m_i)
  [[nodiscard]] Vector sliced_density(int m) const {
    Vector row = density(m);
    row[0] = normal_energy(row);
    return row;
  }

  // K_ij = -alpha Gamma^t_ij
  [[nodiscard]] m1rad::Sym3<double> curvature() const {
    const auto K = [this](int i, int j) { return -at.alpha * christoffel(0, i, j); };
    return {K(1, 1), K(1, 2), K(1, 3), K(2, 2), K(2, 3), K(3, 3)};
  }

  [[nodiscard]] m1rad::host::SliceDerivatives<double> slice_derivatives() const {
    const auto along = [this](int d) {
      const auto slice = [&](double h) {
        return slice_of(
            mhd::Geometry(matrix_at(metric, x + h * m1rad::detail::unit_vector<double>(d))));
      };
      return m1rad::operator*(5e4, m1rad::operator-(slice(1e-5), slice(-1e-5)));
    };
    return {{along(0), along(1), along(2)}, curvature()};
  }

  // sqrt(-g) R^k_l Gamma^l_{n k}. On a slice, the energy's is
  //   sqrt(-g) (R^{k t} d_k alpha - alpha R^{k l} Gamma^t_{k l}).
  [[nodiscard]] Vector source(bool sliced) const {
    Vector S{};
    for (int c = 0; c < 64; ++c)
      S[c / 16] += density(c % 4)[c / 4 % 4] * christoffel(c / 4 % 4, c / 16, c % 4);
    if (!sliced) return S;
    S[0] = 0;
    for (int k = 0; k < 4; ++k) {
      const Vector raised = mhd::product(at.gcon, density(k));
      if (k > 0) S[0] += raised[0] * slice_derivatives().along[k - 1].lapse;
      for (int l = 0; l < 4; ++l) S[0] -= at.alpha * raised[l] * christoffel(0, k, l);
    }
    return S;
  }

  // sqrt(-g) G_n, with G_n = -chi R^m_n u_m - (kappa a T^4 + kappa_es R^ab u_a u_b) u_n.
  [[nodiscard]] Vector four_force(double gamma, double a_rad,
                                  const m1rad::OpacityPerLength& k) const {
    const mhd::Fluid gas(P.data(), at, gamma);
    Vector G{};
    for (int c = 0; c < 16; ++c) G[c % 4] += density(c / 4)[c % 4] * gas.ucov[c / 4];
    const double emitted = k.absorption * at.gdet * a_rad * std::pow(gas.p / gas.rho, 4) +
                           k.scattering * mhd::dot(G, gas.ucon);
    for (int n = 0; n < 4; ++n)
      G[n] = -(k.absorption + k.scattering) * G[n] - emitted * gas.ucov[n];
    return G;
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

  m1rad::Mapped<m1rad::CartesianKerrSchild, m1rad::LogRadius> metric{{0.95}, {}};
  Point x{};
  mhd::Geometry at;
  std::array<Matrix, 3> dg{};
  std::array<double, mhd::F3 + 1> P{};
};

}  // namespace spacetime

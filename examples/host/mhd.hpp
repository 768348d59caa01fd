// Ideal GRMHD at one point, in HARM's conventions (Gammie et al. 2003). It needs no primitive
// recovery: the implicit solve returns the primitives.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace mhd {

// Primitives: rho, u, u~^i, B^i. Conserved: sqrt(-g) (rho u^t, T^t_t + rho u^t, T^t_i, B^i).
enum : int { RHO, UU, U1, U2, U3, B1, B2, B3, NMHD };

// Primitives: E, f^i. Conserved: sqrt(-g) (R^t_t, R^t_i), and the entropy.
enum : int { ER = NMHD, F1, F2, F3, ENT, NVAR };  // m1rad

using Vector = std::array<double, 4>;
using Matrix = std::array<Vector, 4>;

inline double dot(const Vector& a, const Vector& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

inline Vector product(const Matrix& m, const Vector& a) {
  return {dot(m[0], a), dot(m[1], a), dot(m[2], a), dot(m[3], a)};
}

struct Geometry {
  Geometry() = default;

  // Gauss-Jordan elimination, with time last: g_tt vanishes on the ergosurface.
  explicit Geometry(const Matrix& g) : gcov(g), gcon(g) {
    double determinant = 1;
    for (int k = 3; k >= 0; --k) {
      const double pivot = gcon[k][k];
      determinant *= pivot;
      gcon[k][k] = 1;
      for (double& x : gcon[k]) x /= pivot;
      for (int m = 0; m < 4; ++m) {
        if (m == k) continue;
        const double factor = gcon[m][k];
        gcon[m][k] = 0;
        for (int n = 0; n < 4; ++n) gcon[m][n] -= factor * gcon[k][n];
      }
    }
    gdet = std::sqrt(-determinant);
    alpha = 1 / std::sqrt(-gcon[0][0]);
  }

  // The largest |dx^1/dt| of light.
  [[nodiscard]] double light_speed() const {
    const double spread = gcon[0][1] * gcon[0][1] - gcon[0][0] * gcon[1][1];
    return alpha * alpha * (std::abs(gcon[0][1]) + std::sqrt(spread));
  }

  Matrix gcov{}, gcon{};
  double gdet = 0, alpha = 0;
};

// The four-vectors of a set of primitives, and what follows from them.
struct Fluid {
  Fluid(const double* P, const Geometry& at, double gamma) : rho(P[RHO]), p((gamma - 1) * P[UU]) {
    const Vector relative{0, P[U1], P[U2], P[U3]};
    const Vector B{0, P[B1], P[B2], P[B3]};
    const double W = std::sqrt(1 + dot(relative, product(at.gcov, relative)));
    for (int m = 0; m < 4; ++m) ucon[m] = relative[m] - W * at.alpha * at.gcon[0][m];
    ucov = product(at.gcov, ucon);
    for (int m = 0; m < 4; ++m) bcon[m] = (B[m] + dot(B, ucov) * ucon[m]) / ucon[0];
    bcov = product(at.gcov, bcon);
    b2 = dot(bcon, bcov);
    w = rho + P[UU] + p;
    const double alfven2 = b2 / (w + b2);
    fast2 = alfven2 + (1 - alfven2) * gamma * p / w;
  }

  // T^m_n = (w + b^2) u^m u_n + (p + b^2/2) delta^m_n - b^m b_n
  [[nodiscard]] double stress(int m, int n) const {
    return (w + b2) * ucon[m] * ucov[n] + (m == n ? p + b2 / 2 : 0) - bcon[m] * bcov[n];
  }

  // The flux along x^m; for m = 0, the conserved variables.
  void flux(const Geometry& at, int m, double* F) const {
    F[RHO] = at.gdet * rho * ucon[m];
    for (int n = 0; n < 4; ++n) F[UU + n] = at.gdet * stress(m, n);
    F[UU] += F[RHO];
    for (int n = 1; n < 4; ++n) F[U3 + n] = at.gdet * (bcon[n] * ucon[m] - bcon[m] * ucon[n]);
  }

  // The largest |dx^1/dt| of a wave with (k.u)^2 = fast2 (k.k + (k.u)^2), for k = (-v, 1, 0, 0).
  [[nodiscard]] double fastest(const Geometry& at) const {
    const auto form = [&](int m, int n) {
      return (1 - fast2) * ucon[m] * ucon[n] - fast2 * at.gcon[m][n];
    };
    const double spread = std::max(form(0, 1) * form(0, 1) - form(0, 0) * form(1, 1), 0.0);
    return (std::abs(form(0, 1)) + std::sqrt(spread)) / form(0, 0);
  }

  // sqrt(-g) T^{mn} dg_mn / 2
  [[nodiscard]] double source(const Geometry& at, const Matrix& dg) const {
    double sum = 0;
    for (int m = 0; m < 4; ++m) {
      const Vector row{stress(m, 0), stress(m, 1), stress(m, 2), stress(m, 3)};
      sum += dot(product(at.gcon, row), dg[m]);
    }
    return at.gdet * sum / 2;
  }

  double rho, p, w = 0, b2 = 0, fast2 = 0;
  Vector ucon{}, ucov{}, bcon{}, bcov{};
};

}  // namespace mhd

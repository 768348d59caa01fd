// The equations of the exchange as the paper states them (section 3.3), in long double and with
// nothing from the library: whole tensors, a Lorentz matrix, and Levermore's Eddington factor.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "m1rad/closure/m1.hpp"
#include "m1rad/source/exchange.hpp"

namespace defining {

using Long = long double;
using Four = std::array<Long, 4>;
using Tensor = std::array<Four, 4>;
using Eight = std::array<Long, 8>;  // T, u^i, Ehat, Fhat^i
using Input = m1rad::detail::ExchangeInput<double, m1rad::Vec3<double>>;

inline Four four(Long t, const m1rad::Vec3<double>& a) { return {t, a.x, a.y, a.z}; }
inline Long space(const Four& a, const Four& b) { return a[1] * b[1] + a[2] * b[2] + a[3] * b[3]; }

inline Four four_velocity(const Eight& x) {
  return {std::sqrt(1 + x[1] * x[1] + x[2] * x[2] + x[3] * x[3]), x[1], x[2], x[3]};
}

// From the fluid frame to the observer's.
inline Tensor lorentz(const Four& u) {
  Tensor L{u};
  const Long factor = 1 / (u[0] + 1);
  for (int i = 1; i < 4; ++i) {
    L[i][0] = u[i];
    for (int j = 1; j < 4; ++j) L[i][j] = (i == j ? 1 : 0) + u[i] * u[j] * factor;
  }
  return L;
}

inline Four times(const Tensor& m, const Four& a) {
  Four b{};
  for (int i = 0; i < 4; ++i) b[i] = m[i][0] * a[0] + space(m[i], a);
  return b;
}

// P = Ehat ((1 - xi)/2 delta + (3 xi - 1)/2 n n),   xi = (3 + 4 f^2)/(5 + 2 sqrt(4 - 3 f^2)).
inline Tensor comoving_tensor(const Eight& x, bool eddington) {
  const Four f{1, x[5] / x[4], x[6] / x[4], x[7] / x[4]};
  const Long f2 = space(f, f);
  const Long xi = eddington ? 1.0L / 3 : (3 + 4 * f2) / (5 + 2 * std::sqrt(4 - 3 * f2));
  const Long beamed = eddington || f2 == 0 ? 0 : (3 * xi - 1) / (2 * f2);
  Tensor R{Four{x[4], x[5], x[6], x[7]}};
  for (int i = 1; i < 4; ++i) {
    R[i][0] = R[0][i];
    for (int j = 1; j < 4; ++j)
      R[i][j] = x[4] * ((i == j ? (1 - xi) / 2 : 0) + beamed * f[i] * f[j]);
  }
  return R;
}

// R^{t mu}
inline Four radiation_row(const Eight& x, bool eddington) {
  const Tensor L = lorentz(four_velocity(x));
  return times(L, times(comoving_tensor(x, eddington), L[0]));
}

// T^{t mu} = (rho + u + p + b^2) u^t u^mu + (p + b^2/2) g^{t mu} - b^t b^mu, less D and B^2/2.
// The energy is arranged so that neither of those is formed.
inline Four gas_row(const Eight& x, Long gamma, Long D, const Four& B) {
  const Four u = four_velocity(x);
  const Long W = u[0];
  const Long p = D / W * x[0];
  const Long bt = space(B, u);
  const Long b2 = (space(B, B) + bt * bt) / (W * W);
  const Long u2 = space(u, u);
  Four row{D * u2 / (W + 1) + p * (1 + gamma * u2) / (gamma - 1) +
           (space(B, B) * u2 - bt * bt) / (2 * W * W)};
  for (int i = 1; i < 4; ++i) {
    row[i] = (D / W + gamma / (gamma - 1) * p + b2) * W * u[i] - bt * (B[i] + bt * u[i]) / W;
  }
  return row;
}

// The total is conserved, and the smaller partner changes by dt G, which force(x) gives in the
// fluid frame.
template <class Force>
Eight residual(const Force& force, Long gamma, const Input& in, bool eddington, bool gas_is_smaller,
               const Eight& x) {
  const Four u = four_velocity(x);
  const Four G = force(x);
  Four gained = gas_row(x, gamma, in.gas.mass, four(0, in.B));
  Four lost = radiation_row(x, eddington);
  for (int i = 0; i < 4; ++i) {
    gained[i] -= four(in.gas.energy, in.gas.momentum)[i];
    lost[i] = four(in.radiation.energy, in.radiation.momentum)[i] - lost[i];
  }
  const Four handed = times(lorentz({u[0], -u[1], -u[2], -u[3]}), gas_is_smaller ? gained : lost);
  Eight r{};
  for (int i = 0; i < 4; ++i) {
    r[i] = gained[i] - lost[i];
    r[4 + i] = handed[i] - in.dt * G[i];
  }
  return r;
}

// Gaussian elimination with scaled partial pivoting.
inline Eight solution_of(std::array<Eight, 8> A, Eight b) {
  for (int i = 0; i < 8; ++i) {
    Long largest = 0;
    for (const Long a : A[i]) largest = std::max(largest, std::abs(a));
    for (Long& a : A[i]) a *= 1 / largest;
    b[i] /= largest;
  }
  for (int k = 0; k < 8; ++k) {
    int pivot = k;
    for (int i = k; i < 8; ++i) pivot = std::abs(A[i][k]) > std::abs(A[pivot][k]) ? i : pivot;
    std::swap(A[k], A[pivot]);
    std::swap(b[k], b[pivot]);
    for (int i = k + 1; i < 8; ++i) {
      const Long factor = A[i][k] / A[k][k];
      for (int j = k + 1; j < 8; ++j) A[i][j] -= factor * A[k][j];
      b[i] -= factor * b[k];
    }
  }
  for (int k = 7; k >= 0; --k) {
    for (int j = k + 1; j < 8; ++j) b[k] -= A[k][j] * b[j];
    b[k] /= A[k][k];
  }
  return b;
}

inline Eight unknowns_of(const m1rad::detail::Exchanged<double>& state) {
  const Long J = state.comoving.J;
  const Four u = four(0, state.gas.u);
  const Four f = four(1, state.comoving.f);
  return {static_cast<Long>(state.gas.p) / state.gas.rho,
          u[1],
          u[2],
          u[3],
          J,
          J * f[1],
          J * f[2],
          J * f[3]};
}

// How far an answer is from a root of these equations, by one of Newton's steps from it: the cell
// error of docs/exchange.md, with the comoving radiation and the conserved gas counted too.
template <class Force>
double error_of(const Force& force, Long gamma, const Input& in, bool eddington,
                const m1rad::detail::Exchanged<double>& state) {
  Eight x = unknowns_of(state);
  const Long speed = std::hypot(x[1], x[2], x[3]) + std::sqrt(x[0]);
  const Eight scale{x[0], speed, speed, speed, x[4], x[4], x[4], x[4]};
  const bool gas_is_smaller = state.gas_conserved.energy < state.radiation.energy;

  const Long h = 1e-7L;
  const Eight r = residual(force, gamma, in, eddington, gas_is_smaller, x);
  std::array<Eight, 8> jacobian{};
  for (int j = 0; j < 8; ++j) {
    Eight moved = x;
    moved[j] += h * scale[j];
    const Eight changed = residual(force, gamma, in, eddington, gas_is_smaller, moved);
    for (int i = 0; i < 8; ++i) jacobian[i][j] = (changed[i] - r[i]) * (1 / h);
  }
  const Eight step = solution_of(jacobian, r);
  Long error = 0;
  const auto count = [&error](Long off) { error = std::abs(off) <= error ? error : std::abs(off); };
  for (int j = 0; j < 8; ++j) {
    if (!(std::abs(step[j]) < 1)) return 1;
    count(step[j]);
    x[j] -= step[j] * scale[j];
  }
  const Four light = radiation_row(x, eddington);
  const Four gas = gas_row(x, gamma, in.gas.mass, four(0, in.B));
  const Long gas_momentum = std::sqrt(space(gas, gas)) + in.gas.mass * speed;
  for (int i = 0; i < 4; ++i) {
    count((four(state.radiation.energy, state.radiation.momentum)[i] - light[i]) / light[0]);
    count((four(state.gas_conserved.energy, state.gas_conserved.momentum)[i] - gas[i]) /
          (i == 0 ? gas[0] : gas_momentum));
  }
  count(state.gas.rho * four_velocity(x)[0] / in.gas.mass - 1);
  return static_cast<double>(error);
}

// The same for a grey law.
template <class Law>
double error_of(const m1rad::Medium<Law>& medium, const Input& in, bool eddington,
                const m1rad::detail::Exchanged<double>& state) {
  const auto force = [&](const Eight& x) {
    const Long a_rad = medium.a_rad;
    const m1rad::Opacities<Long> k = medium.opacity(m1rad::Conditions<Long>{
        in.gas.mass / four_velocity(x)[0], x[0], std::sqrt(std::sqrt(x[4] / a_rad))});
    return Four{k.absorption * (x[4] - a_rad * x[0] * x[0] * x[0] * x[0]), k.extinction * x[5],
                k.extinction * x[6], k.extinction * x[7]};
  };
  return error_of(force, medium.gas.gamma, in, eddington, state);
}

}  // namespace defining

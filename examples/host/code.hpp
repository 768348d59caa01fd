// A one-dimensional GRMHD code in a stationary metric: MC reconstruction, Lax-Friedrichs fluxes and
// a step of two stages. The lines marked "m1rad" add radiation to it.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "host/radiation.hpp"  // m1rad

namespace mhd {

using Variables = std::array<double, NVAR>;

// With L the rates of the two stages and X the first stage's exchange, a stage sets
//   U = U0 + dt (first L0 + second L1) + carried X,   and then exchanges over implicit * dt.
struct Stage {
  double first, second, carried, implicit;
};
using Scheme = std::array<Stage, 2>;

// HARM's own step, which is first order in the exchange, and ARS(2,2,2), which is second order.
inline constexpr double ars = 0.29289321881345247560;  // 1 - 1/sqrt(2)
inline constexpr Scheme midpoint{{{0.5, 0, 0, 0.5}, {0, 1, 0, 1}}};
inline constexpr Scheme imex{{{ars, 0, 0, ars}, {1 - 0.5 / ars, 0.5 / ars, (1 - ars) / ars, ars}}};

struct Problem {
  int cells;
  double lower, upper;
  bool periodic;  // otherwise the ghost cells keep their initial state
  std::function<Matrix(double x)> metric;
  Radiation radiation;  // m1rad
  Scheme scheme = imex;
  double cfl = 0.8;
};

class Code {
 public:
  static constexpr int ghosts = 2;

  Code(const Problem& setup, const std::function<Variables(double, const Geometry&)>& initial)
      : problem(setup), dx((setup.upper - setup.lower) / setup.cells), end(ghosts + setup.cells) {
    for (int i = 0; i < end + ghosts; ++i) {
      centre.emplace_back(problem.metric(x(i)));
      face_.emplace_back(problem.metric(x(i) - dx / 2));
      dg_.push_back(derivative(x(i)));
      P.push_back(initial(x(i), centre[i]));
      U.emplace_back();
      Fluid(P[i].data(), centre[i], gamma()).flux(centre[i], 0, U[i].data());
      const auto light = primitives(P[i].data()).radiation;                     // m1rad
      put(problem.radiation.to_conserved(frame(centre[i]), light), &U[i][ER]);  // m1rad
    }
    start_ = flux_ = rate_[0] = rate_[1] = exchanged_ = U;
    seen_.resize(U.size());  // m1rad
  }

  // One step, which ends at t_limit if it would pass it.
  void step(double t_limit) {
    start_ = U;
    const double dt = std::min(problem.cfl * dx / find_rates(rate_[0]), t_limit - time);
    update(problem.scheme[0], dt);
    find_rates(rate_[1]);
    update(problem.scheme[1], dt);
    time = dt < t_limit - time ? time + dt : t_limit;
    ++steps;
  }

  [[nodiscard]] double x(int i) const { return problem.lower + (i - ghosts + 0.5) * dx; }
  [[nodiscard]] double gamma() const { return problem.radiation.medium.gas.gamma; }

  const Problem problem;
  const double dx;
  const int end;  // the cells are ghosts <= i < end
  std::vector<Geometry> centre;
  std::vector<Variables> P, U;
  double time = 0;
  long steps = 0;
  long repairs = 0;  // m1rad

 private:
  [[nodiscard]] Matrix derivative(double at) const {
    const double h = 1e-3 * dx;
    Matrix dg = problem.metric(at + h);
    const Matrix below = problem.metric(at - h);
    for (int c = 0; c < 16; ++c)
      dg[c / 4][c % 4] = (dg[c / 4][c % 4] - below[c / 4][c % 4]) / (2 * h);
    return dg;
  }

  // The state at the face of cell i that lies on `side`, -1 or 1.
  [[nodiscard]] Variables reconstructed(int i, int side) const {
    Variables Q = P[i];
    for (int v = 0; v < NVAR; ++v) {
      const double a = P[i + side][v] - P[i][v], b = P[i][v] - P[i - side][v];
      if (a * b > 0)
        Q[v] += std::copysign(std::min({std::abs(a), std::abs(b), std::abs(a + b) / 4}), a);
    }
    return Q;
  }

  // Sets the flux at the face below cell i, and returns its fastest signal.
  double find_flux(int i) {
    const Geometry& at = face_[i];
    const Variables L = reconstructed(i - 1, 1), R = reconstructed(i, -1);
    const Fluid left(L.data(), at, gamma()), right(R.data(), at, gamma());
    double speed = std::max(left.fastest(at), right.fastest(at));
    const auto light = radiation_flux(problem.radiation, at, dx, L.data(), R.data(),  // m1rad
                                      &seen_[i - 2], flux_[i].data());                // m1rad
    speed = std::max(speed, light.trapped_speed);                                     // m1rad
    double UL[NMHD], UR[NMHD], FL[NMHD], FR[NMHD];
    left.flux(at, 0, UL), left.flux(at, 1, FL), right.flux(at, 0, UR), right.flux(at, 1, FR);
    for (int v = 0; v < NMHD; ++v) flux_[i][v] = (FL[v] + FR[v] - speed * (UR[v] - UL[v])) / 2;
    flux_[i][B1] = 0;
    return std::max(speed, light.speed);  // m1rad
  }

  // Sets dU/dt without the exchange, and returns the fastest signal.
  double find_rates(std::vector<Variables>& rate) {
    for (int g = 0; problem.periodic && g < ghosts; ++g) {
      P[g] = P[g + problem.cells], P[end + g] = P[ghosts + g];
    }
    for (int i = 0; i < end + ghosts; ++i) {  // m1rad
      seen_[i] =
          problem.radiation.to_fluid_frame(frame(centre[i]), primitives(P[i].data()));  // m1rad
    }
    double fastest = 0;
    for (int i = ghosts; i <= end; ++i) fastest = std::max(fastest, find_flux(i));
    for (int i = ghosts; i < end; ++i) {
      rate[i] = {};
      rate[i][U1] = Fluid(P[i].data(), centre[i], gamma()).source(centre[i], dg_[i]);
      radiation_source(problem.radiation, centre[i], dg_[i], P[i].data(), rate[i].data());  // m1rad
      for (int v = 0; v < NVAR; ++v) rate[i][v] += (flux_[i][v] - flux_[i + 1][v]) / dx;
    }
    return fastest;
  }

  void update(const Stage& stage, double dt) {
    for (int i = ghosts; i < end; ++i) {
      for (int v = 0; v < NVAR; ++v) {
        U[i][v] =
            start_[i][v] + dt * (stage.first * rate_[0][i][v] + stage.second * rate_[1][i][v]);
        U[i][v] += stage.carried * exchanged_[i][v];  // m1rad
      }
      exchanged_[i] = {};                                                              // m1rad
      const auto status = exchange(problem.radiation, centre[i], stage.implicit * dt,  // m1rad
                                   U[i].data(), P[i].data(), exchanged_[i].data());    // m1rad
      if (!is_usable(status)) fail("exchange", i);                                     // m1rad
      repairs += is_solved(status) ? 0 : 1;                                            // m1rad
      if (!invert(U[i].data(), centre[i], gamma(), P[i].data())) fail("inversion", i);
    }
  }

  [[noreturn]] void fail(const std::string& what, int i) const {
    throw std::runtime_error("the " + what + " failed in cell " + std::to_string(i - ghosts) +
                             " of step " + std::to_string(steps + 1));
  }

  std::vector<Geometry> face_;
  std::vector<Matrix> dg_;
  std::vector<Variables> start_, flux_, rate_[2], exchanged_;
  std::vector<Seen> seen_;  // m1rad
};

}  // namespace mhd

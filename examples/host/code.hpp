// A one-dimensional GRMHD code in a stationary metric: MC reconstruction, Lax-Friedrichs fluxes and
// a step of two stages. The lines marked "m1rad" add radiation to it.
#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "host/mhd.hpp"
#include "m1rad/host.hpp"  // m1rad

namespace mhd {

using Radiation = m1rad::host::Radiation<m1rad::OpacityPerLength>;  // m1rad
using Variables = std::array<double, NVAR>;

// With L the explicit rates of the two stages and X the first stage's G dt, a stage sets
//   U = U0 + dt (first L0 + second L1) + carried X,   and solves implicitly over implicit * dt.
struct Stage {
  double first, second, carried, implicit;
};
using Scheme = std::array<Stage, 2>;

// HARM's midpoint step, of first order in the four-force, and ARS(2,2,2), of second order.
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
  static constexpr int ghosts = 3;

  Code(const Problem& setup, const std::function<Variables(double, const Geometry&)>& initial)
      : problem(setup),
        dx((setup.upper - setup.lower) / setup.cells),
        block(setup.radiation, {.cells = {setup.cells, 1, 1}, .spacing = {dx, 1, 1}}),  // m1rad
        end(ghosts + setup.cells) {
    for (int i = 0; i < end + ghosts; ++i) {
      centre.emplace_back(problem.metric(x(i)));
      face_.emplace_back(problem.metric(x(i) - dx / 2));
      dg_.push_back(derivative(x(i)));
      P.push_back(initial(x(i), centre[i]));
      U.emplace_back();
      Fluid(P[i].data(), centre[i], gamma()).flux(centre[i], 0, U[i].data());
      fastest_ = std::max(fastest_, face_[i].light_speed());
    }
    start_ = flux_ = rate_[0] = rate_[1] = U;
    block.set_metric([this](int where, int i, int /*j*/, int /*k*/) {                  // m1rad
      return m1rad::host::geometry((where == M1RAD_CENTRE ? centre : face_)[i].gcov);  // m1rad
    });                                                                                // m1rad
    block.to_conserved(fields(0));                                                     // m1rad
  }

  // One step, which ends at t_limit if it would pass it.
  void step(double t_limit) {
    start_ = U;
    const double dt = std::min(problem.cfl * dx / fastest_, t_limit - time);
    for (int stage = 0; stage < 2; ++stage) {
      find_rates(stage, dt);
      update(problem.scheme[stage], dt);
    }
    time = dt < t_limit - time ? time + dt : t_limit;
    ++steps;
  }

  [[nodiscard]] double x(int i) const { return problem.lower + (i - ghosts + 0.5) * dx; }
  [[nodiscard]] double gamma() const { return problem.radiation.medium.gas.gamma; }

  const Problem problem;
  const double dx;
  m1rad::host::Block<m1rad::OpacityPerLength> block;  // m1rad
  const int end;                                      // the cells are ghosts <= i < end
  std::vector<Geometry> centre;
  std::vector<Variables> P, U;
  double time = 0;
  long steps = 0;
  m1rad::host::Tally tally;  // m1rad

 private:
  // Where the arrays lie. They are laid out as [cell][variable].
  m1rad_fields fields(int stage) {                                                         // m1rad
    const auto at = [](auto& a, int v) { return m1rad_field{&a[v], {NVAR, 0, 0}, 1}; };    // m1rad
    Variables &p = P[0], &u = U[0], &F = flux_[0];                                         // m1rad
    m1rad_fields all{};                                                                    // m1rad
    all.primitives = {at(p, RHO), at(p, UU), at(p, U1), at(p, B1), at(p, ER)};             // m1rad
    all.conserved = {at(u, RHO), at(u, UU), at(u, U1), at(u, B1), at(u, ER), at(u, ENT)};  // m1rad
    all.fluxes[0] = {at(F, ER), {trapped_.data(), {1, 0, 0}, 0}, at(F, RHO), at(F, ENT)};  // m1rad
    all.source = at(rate_[stage][0], ER);                                                  // m1rad
    return all;                                                                            // m1rad
  }                                                                                        // m1rad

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
    for (int v = 0; v < NMHD; ++v) {
      const double a = P[i + side][v] - P[i][v], b = P[i][v] - P[i - side][v];
      if (a * b > 0)
        Q[v] += std::copysign(std::min({std::abs(a), std::abs(b), std::abs(a + b) / 4}), a);
    }
    return Q;
  }

  // Sets the flux at the face below cell i.
  void find_flux(int i) {
    const Geometry& at = face_[i];
    const Variables L = reconstructed(i - 1, 1), R = reconstructed(i, -1);
    const Fluid left(L.data(), at, gamma()), right(R.data(), at, gamma());
    double speed = std::max(left.fastest(at), right.fastest(at));
    speed = std::max(speed, trapped_[i]);  // m1rad
    double UL[NMHD], UR[NMHD], FL[NMHD], FR[NMHD];
    left.flux(at, 0, UL), left.flux(at, 1, FL), right.flux(at, 0, UR), right.flux(at, 1, FR);
    for (int v = 0; v < NMHD; ++v) flux_[i][v] = (FL[v] + FR[v] - speed * (UR[v] - UL[v])) / 2;
    flux_[i][B1] = 0;
  }

  // Sets a stage's dU/dt, without the four-force.
  void find_rates(int stage, double dt) {
    for (int g = 0; problem.periodic && g < ghosts; ++g) {
      P[g] = P[g + problem.cells], P[end + g] = P[ghosts + g];
    }
    std::vector<Variables>& rate = rate_[stage];
    std::fill(rate.begin(), rate.end(), Variables{});
    tally += block.fluxes(fields(stage), dt);  // m1rad
    for (int i = ghosts; i <= end; ++i) find_flux(i);
    block.entropy_fluxes(fields(stage));  // m1rad
    for (int i = ghosts; i < end; ++i) {
      rate[i][U1] = Fluid(P[i].data(), centre[i], gamma()).source(centre[i], dg_[i]);
      for (int v = 0; v < NVAR; ++v) rate[i][v] += (flux_[i][v] - flux_[i + 1][v]) / dx;
    }
  }

  void update(const Stage& stage, double dt) {
    for (int i = ghosts; i < end; ++i) {
      for (int v = 0; v < NVAR; ++v) {
        U[i][v] =
            start_[i][v] + dt * (stage.first * rate_[0][i][v] + stage.second * rate_[1][i][v]);
      }
      for (int v = B1; v <= B3; ++v) P[i][v] = U[i][v] / centre[i].gdet;
    }
    tally += block.exchange(fields(0), stage.implicit * dt, stage.carried);            // m1rad
    if (block.error() != nullptr) fail(block.error());                                 // m1rad
    if (tally.invalid_input + tally.failed > 0) fail("a cell has no physical state");  // m1rad
  }

  [[noreturn]] void fail(const std::string& why) const {
    throw std::runtime_error(why + ", in step " + std::to_string(steps + 1));
  }

  std::vector<Geometry> face_;
  std::vector<Matrix> dg_;
  std::vector<Variables> start_, flux_, rate_[2];
  double fastest_ = 0;
  std::vector<double> trapped_ = std::vector<double>(end + ghosts);  // m1rad
};

}  // namespace mhd

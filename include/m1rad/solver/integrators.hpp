// Time integrators, as tables of stages. With F the face fluxes (and geometric sources) of the
// latest state and G the four-force, a stage sets
//   Phi <- keep Phi + add F,     X <- carry X + implicit dt G(U),     U = U0 - dt div Phi + X.
// The last stage's U is the new state, so a step ends on an implicit solve.
#pragma once

#include <array>

#include "m1rad/block/step.hpp"

namespace m1rad {

// The paper's: third-order SSP Runge-Kutta (Shu & Osher 1988), with a backward-Euler four-force at
// the end of each stage. First order in the four-force.
struct SspRk3 {
  static constexpr std::array<detail::Stage, 3> stages{
      {{0, 1, 0, 1, 1}, {0.25, 0.25, 0.25, 0.25, 0.5}, {2.0 / 3, 2.0 / 3, 2.0 / 3, 2.0 / 3, 1}}};
};

// ARS(2,2,2) (Ascher, Ruuth & Spiteri 1997): second order and L-stable. With g = 1 - 1/sqrt(2)
// and d = 1 - 1/(2g), its explicit weights are (d, 1-d) and its implicit ones (1-g, g).
struct Imex {
 private:
  static constexpr double g = 0.29289321881345247560;
  static constexpr double d = 1 - 1 / (2 * g);

 public:
  static constexpr std::array<detail::Stage, 2> stages{
      {{0, g, 0, g, g}, {d / g, 1 - d, (1 - g) / g, g, 1}}};
};

}  // namespace m1rad

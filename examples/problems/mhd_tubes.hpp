// Riemann problems of relativistic MHD, and what is known of their solutions. The first seven are
// Komissarov's (1999). The shocks' downstream states come from the jump conditions.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "m1rad/solver/point.hpp"

namespace problems {

using namespace m1rad;

// A uniform stretch of the exact solution, between two values of x/t.
struct Plateau {
  double from, to, rho;
};

struct MhdTube {
  State left, right;
  double t_end = 1;
  std::vector<Plateau> plateaus{};
  std::optional<double> shock_speed{};  // if one shock joins the two states
  double gamma = 4.0 / 3;
};

inline std::vector<std::pair<std::string, MhdTube>> mhd_tubes() {
  const auto state = [](double rho, double p, Vec3<double> u, Vec3<double> B) {
    return State{.rho = rho, .p = p, .u = u, .B = B};
  };
  return {{"fast",
           {state(1, 1, {25, 0, 0}, {20, 25.02, 0}),
            state(25.47574649, 367.5280796, {1.091134215, 0.3922473534, 0}, {20, 49.00208999, 0}),
            2.5,
            {},
            0.2}},
          {"slow",
           {state(1, 10, {1.53, 0, 0}, {10, 18.28, 0}),
            state(3.321920621, 55.33470049, {0.9569678054, -0.6819757575, 0}, {10, 14.49128239, 0}),
            2,
            {},
            0.5}},
          {"switch_off",
           {state(0.1, 1, {-2, 0, 0}, {2, 0, 0}),
            state(0.562, 10, {-0.212, -0.590, 0}, {2, 4.71, 0}),
            1,
            {{-1, -0.516, 0.1}, {0.577, 1, 0.562}}}},
          {"switch_on",
           {state(0.00178, 0.1, {-0.765, -1.386, 0}, {1, 1.022, 0}),
            state(0.01, 1, {}, {1, 0, 0}),
            2,
            {{-0.6, -0.190, 0.00178}, {0.447, 1, 0.01}}}},
          {"tube1",
           {state(1, 1000, {}, {1, 0, 0}),
            state(0.1, 1, {}, {1, 0, 0}),
            1,
            {{0.706, 0.91149, 0.069847}, {0.91149, 0.95594, 0.88463}}}},
          {"tube2",
           {state(1, 30, {}, {0, 20, 0}),
            state(0.1, 1, {}, {}),
            1,
            {{0.035, 0.84974, 0.24097}, {0.84974, 0.92568, 0.64264}}}},
          {"collision",
           {state(1, 1, {5, 0, 0}, {10, 10, 0}),
            state(1, 1, {-5, 0, 0}, {10, -10, 0}),
            1.22,
            {{0.11703, 0.55071, 6.3310}, {0, 0.11703, 27.422}}}},
          {"fast_oblique",
           {state(1, 0.01, {1.2, 0.3, -0.2}, {0.5, 0.6, -0.4}),
            state(2.990486381, 0.5010958938, {0.2271204602, 0.3675827202, -0.2450551468},
                  {0.5, 1.390838893, -0.9272259285}),
            2,
            {},
            -0.3,
            5.0 / 3}},
          {"slow_cold",
           {state(1, 0.02, {0.55, 0.1, 0.2}, {1.5, 0.8, 0.9}),
            state(3.091138089, 0.2266516923, {0.2433584715, -0.0458588467, 0.02588125415},
                  {1.5, 0.7536719891, 0.8472064025}),
            2,
            {},
            0.1,
            5.0 / 3}}};
}

}  // namespace problems

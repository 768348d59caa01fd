// The five calls in double and in float. u + E = 2 T + 1e9 T^4 = 3e-3 has the root T = 1e-3.
#include "five_calls.hpp"

#include <cstdio>

int main() {
  const double gamma = 1.5;
  const double a_rad = 1e9;
  const m1rad::OpacityPerMass opacity{1e6, 0};
  const m1rad::Medium<m1rad::OpacityPerMass> medium{{gamma}, a_rad, opacity};
  const m1rad::host::Radiation radiation{medium, m1rad::host::harm};

  const double wide = five_calls(radiation, 1e3);
  const double narrow = five_calls(radiation, 1e3F);
  std::printf("u = %.9g in double, and %.9g in float\n", wide, narrow);
  return std::abs(wide / 2e-3 - 1) < 1e-8 && std::abs(narrow / 2e-3 - 1) < 1e-3 ? 0 : 1;
}

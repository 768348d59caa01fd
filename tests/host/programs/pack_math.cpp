// Each function of m1rad::math on packs, against the C library in long double. It is built with
// the flags that hosts use, -ffast-math among them, for narrow packs and for this machine's.
#include <cstdio>

#include "m1rad/core/pack.hpp"
#include "m1rad/opacity/law.hpp"

namespace {

using namespace m1rad::math;
using namespace m1rad::detail;

// Whether f is within `allowed` of itself in long double, from `lower` to `upper`. The error is
// relative to the result, or to `scale` if that is more.
template <class F>
bool agrees(const char* name, const F& f, double lower, double upper, double scale = 0) {
  constexpr int packs = 1000;
  constexpr double allowed = 1e-12;
  double worst = 0;
  for (int i = 0; i < packs; ++i) {
    Lanes x{};
    for (int lane = 0; lane < pack_width; ++lane) {
      const volatile double unknown = (i + 0.37 + lane * packs) / (packs * pack_width);
      x[lane] = lower + (upper - lower) * unknown;
    }
    const Lanes found = lanes_of(f(load_pack(x.data())));
    for (int lane = 0; lane < pack_width; ++lane) {
      const long double wanted = f(static_cast<long double>(x[lane]));
      const auto error = static_cast<double>((found[lane] - wanted) / (abs(wanted) + scale));
      worst = is_finite(found[lane]) ? max(worst, abs(error)) : max(worst, 1.0);
    }
  }
  std::printf("%-6s from %-6g to %-6g is off by %.1e\n", name, lower, upper, worst);
  return worst <= allowed;
}

}  // namespace

#define CHECK(formula, ...) \
  good &= agrees(           \
      #formula, [](const auto& x) { return formula; }, __VA_ARGS__)

int main() {
  bool good = true;
  for (const double reach : {1.0, 30.0, 600.0}) {
    CHECK(sin(x), -reach, reach, 1);
    CHECK(cos(x), -reach, reach, 1);
    CHECK(exp(x), -reach, reach);
    CHECK(tanh(x), -reach, reach);
    CHECK(sinh(x), -reach, reach);
    CHECK(cosh(x), -reach, reach);
    CHECK(asinh(x), -reach, reach);
    CHECK(atan(x), -reach, reach);
    CHECK(log(x), 0, reach, 1);
    CHECK(pow(x, x / 10), 0, reach);
    CHECK(pow(x, -3.5), 0, reach);
  }
  CHECK(sin(x), -1e6, 1e6, 1);
  CHECK(log(x), 0, 1e-200);
  CHECK(log(x), 0, 1e200);
  CHECK(pow(x, 3), -10, 10);
  CHECK(tan(x), -1.5, 1.5);
  CHECK(acos(x), -1, 1);
  CHECK(sqrt(x), 0, 10);
  CHECK(abs(x), -1, 1);
  CHECK(min(x, 1 - x), -1, 1);
  CHECK(max(x, 1 - x), -1, 1);
  CHECK(select(x < 1 - x, x, 2 * x), -1, 1);
  return good ? 0 : 1;
}

#include "m1rad/recon/mp5.hpp"
#include "m1rad/recon/weno_z.hpp"
#include "support/catch.hpp"
#include "support/draws.hpp"

using namespace m1rad;

TEST_CASE("minmod keeps a line, flattens an extremum, and steepens by theta") {
  CHECK(Minmod{1.5}(1.0, 2.0, 3.0) == Approx(2.5));
  CHECK(Minmod{2}(1.0, 2.0, 1.5) == 2);
  CHECK(Minmod{1}(0.0, 1.0, 9.0) == Approx(1.5));
  CHECK(Minmod{1.5}(0.0, 1.0, 9.0) == Approx(1.75));
  CHECK(Minmod{2}(1e9, 1.0, 1e-40) > 0);
}

TEST_CASE("MP5 is exact for a monotone quartic, and keeps a smooth peak") {
  const auto q = [](double x) { return 1 + x * (1 + x * (0.1 + x * (0.02 + 0.003 * x))); };
  CHECK(Mp5{}(q(-2), q(-1), q(0), q(1), q(2)) == Approx(q(0.5)).epsilon(1e-14));
  const auto peak = [](double x) { return std::cos(0.2 * (x - 0.4)); };
  CHECK(Mp5{}(peak(-2), peak(-1), peak(0), peak(1), peak(2)) == Approx(peak(0.5)).epsilon(1e-6));
}

TEST_CASE("MP5 makes no new extremum at a step, at any scale") {
  for (const double scale : {1e-200, 1e-40, 1.0, 1e100}) {
    for (int step = -2; step < 2; ++step) {
      const auto q = [&](int i) { return i <= step ? scale : 10 * scale; };
      CHECK(Mp5{}(q(-2), q(-1), q(0), q(1), q(2)) == q(0));
    }
  }
}

TEST_CASE("WENO-Z is of fifth order for cell averages, and of third when it is damped") {
  const auto error = [](const WenoZ& weno, double dx) {
    const auto mean = [dx](int i) {
      return (std::exp((i + 0.5) * dx) - std::exp((i - 0.5) * dx)) / dx;
    };
    return std::abs(weno(mean(-2), mean(-1), mean(0), mean(1), mean(2)) - std::exp(dx / 2));
  };
  CHECK(std::log2(error({}, 0.04) / error({}, 0.02)) == Approx(5).margin(0.1));
  const WenoZ damped = WenoZ::for_two_stages(0.5);
  CHECK(error(damped, 0.01) == Approx(1.5 / 8 * 1e-6 / 12).epsilon(0.02));
}

TEST_CASE("WENO-Z makes no new extremum at a step, at any scale") {
  for (const double scale : {1e-100, 1e-40, 1.0, 1e100}) {
    for (int step = -2; step < 2; ++step) {
      const auto q = [&](int i) { return i <= step ? scale : 10 * scale; };
      CHECK(WenoZ{}(q(-2), q(-1), q(0), q(1), q(2)) / q(0) == Approx(1).epsilon(1e-14));
    }
  }
}

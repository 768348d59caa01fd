#include "m1rad/recon/mp5.hpp"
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

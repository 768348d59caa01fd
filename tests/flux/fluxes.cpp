#include "m1rad/flux/opaque.hpp"
#include "support/catch.hpp"

using namespace m1rad;
using namespace m1rad::detail;

namespace {

// The flux between U = 2, F = 3 and U = 5, F = -1.
double flux_with(const Shares<double>& s) {
  return 3 * s.left.flux + 2 * s.left.state - s.right.flux + 5 * s.right.state;
}

}  // namespace

TEST_CASE("the Riemann fluxes are the textbook's") {
  CHECK(flux_with(shares<double>(LaxFriedrichs{}, {-0.2, 0.6}, 0)) ==
        Approx((3 - 1 - 0.6 * 3) / 2));
  CHECK(flux_with(shares<double>(Hll{}, {-0.2, 0.6}, 0)) ==
        Approx((0.6 * 3 + 0.2 * -1 - 0.12 * 3) / 0.8));
  CHECK(flux_with(shares<double>(Hll{}, {0.1, 0.6}, 0)) == Approx(3));
  CHECK(flux_with(shares<double>(Hll{}, {0, 0}, 0)) == Approx(1));
}

TEST_CASE("a face that outruns every signal sweeps up the state ahead of it") {
  CHECK(flux_with(shares<double>(Hll{}, {-0.2, 0.6}, 1.5)) == Approx(-1 - 1.5 * 5));
}

TEST_CASE("opaque faces cap the speeds at 4/(3 tau) in the fluid frame") {
  const Speeds<double> free{-0.57, 0.57};
  CHECK(capped_speeds<double>(free, {0, 0}, {0, 0}, 1, 0).upper == 0.57);
  CHECK(capped_speeds<double>(free, {0, 0}, {0, 0}, 100, 0).lower == Approx(-4.0 / 300));
  CHECK(capped_speeds<double>(free, {0.3, 0.3}, {0.3, 0.3}, 40.0 / 3, 0).upper ==
        Approx(0.4 / 1.03));
  CHECK(capped_speeds<double>(free, {0, 0}, {0, 0}, 1e9, 0.2).upper == Approx(0.2));
}

TEST_CASE("in static diffusion the flux is Fick's, between the two nearest cells") {
  const double tau0 = 10;
  const double tau1 = 30;
  const double J[] = {1, 4, 2, 7};
  const double H0 = -(J[2] - J[0]) / (2 * 3 * tau0);
  const double H1 = -(J[3] - J[1]) / (2 * 3 * tau1);
  CHECK(diffusive_flux<double>({J[0], J[1], J[2], J[3], H0, H1, tau0, tau1}) ==
        Approx(-(J[2] - J[1]) / (3 * 20)));
}

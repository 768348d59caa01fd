#include "m1rad/flux/sides.hpp"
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

TEST_CASE("in steady diffusion a face has the flux of its cells, whatever their depths") {
  const double depth0 = GENERATE(0.0, 10.0, 1e6);
  const double depth1 = GENERATE(0.1, 30.0);
  const double H = 0.01, P = 1e5;  // at the face; dP = -H d(depth)
  const SteadyFace<double> face = steady_face<double>({P + H * depth0 / 2, H, depth0 / 2},
                                                      {P - H * depth1 / 2, H, depth1 / 2}, 0, 1);
  CHECK(face.H == Approx(H));
  CHECK(face.P == Approx(P).epsilon(1e-14));
}

TEST_CASE("what holds radiation up against its gradient drives no flux") {
  const auto cell = [](int i) { return Neighbour<double>{10 - 0.3 * i, 0, 20}; };
  CHECK(steady_face(half_of(cell(0)), half_of(cell(1)), fick_residual<double>(cell), 0.0).H ==
        Approx(0).margin(1e-15));
}

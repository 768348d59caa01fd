// The magnetorotational instability in a shearing sheet, against Balbus & Hawley (1991).
#include "solver/states.hpp"

using namespace states;

namespace {

// Hill's frame, which turns at Omega = 1, about a Keplerian orbit: x is radial and y vertical.
struct Hill {
  static constexpr Symmetry symmetry{false, true, true};

  template <class Real>
  Sym4<Real> operator()(const Vec3<Real>& x) const {
    const Real o(0), one(1);
    return {3 * x.x * x.x - 1, {o, o, 2 * x.x}, {one, o, o, one, o, one}};
  }
};

}  // namespace

TEST_CASE("the fastest mode of the MRI grows at its rate on ten cells a wavelength") {
  const double alfven = 5e-4, k = std::sqrt(15.0 / 16) / alfven, length = 2 * pi / k,
               width = 8 * length;
  SharpSolver<Hill, NoRadiation, WenoZ>::With<MagneticField> sheet(
      {.grid = {{24, -width / 2, width / 2, Boundary::conductor, Boundary::conductor},
                {10, 0, length, Boundary::periodic, Boundary::periodic}}},
      [&](const Point& at) {
        const double kick = 1e-6 * alfven * std::cos(pi * at.x.x / width) * std::sin(k * at.x.y);
        return State{.rho = 1,
                     .p = 1e-4,
                     .u = at.zamo_velocity({kick, 0, -1.5 * at.x.x}),
                     .B = {0, alfven, 0}};
      });
  const auto amplitude_at = [&](double t) {
    sheet.advance(t);
    double sum = 0;
    sheet.block().for_each([&](const Index& cell) { sum += std::pow(sheet.state(cell).B.x, 2); });
    return std::sqrt(sum);
  };
  const double early = amplitude_at(5), rate = std::log(amplitude_at(10) / early) / 5;
  // With W = s^2 + (k v_A)^2 and c = 1 + (k_x/k)^2:  c W^2 + W - 4 (k v_A)^2 = 0.
  const double c = 1 + std::pow(pi / (width * k), 2), tension = 15.0 / 16;
  CHECK(rate ==
        Approx(std::sqrt((std::sqrt(1 + 16 * c * tension) - 1) / (2 * c) - tension)).epsilon(0.05));
}

// The host's calls for photons and for viscosity.
#include "consumer/additions.hpp"

#include "spacetime.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using Light = host::Moments<double>;

// Compton scattering alone, in code units.
struct Scattering {
  template <class Real>
  Means<Real> operator()(const Conditions<Real>& at, const Surroundings<Real>& /*around*/) const {
    return {Real(0), at.rho, Real(0), at.rho, Real(0), Real(0)};
  }
};

const host::Radiation radiation{Medium<Scattering>{{5.0 / 3}, 1e9, {}}, host::harm};
const host::Photons photons{radiation};

// A lapse of 2, and 3 proper lengths to a unit of x: sqrt(-g) = 6.
constexpr double stretched[4][4] = {{-4}, {0, 9}, {0, 0, 1}, {0, 0, 0, 1}};

// Gas at rest there, with rho = 1 and T = 0.02, in light with E = 0.01.
const host::Primitives<double> still{{1, 0.03, {}}, {0.01, {}}};
const host::Conserved<double> still_conserved{3, {-6 * 1.03 + 3, {}}, {}, {-6 * 0.01, {}}};

}  // namespace

TEST_CASE("Scattering ends at the temperature that energy and photons imply") {
  const double colour =
      photon_calls(radiation, host::geometry(stretched), still_conserved, still, 0.004, 1e12);
  CHECK(colour == Approx((0.03 + 0.01) / (1.5 + 0.01 / 0.004)).epsilon(1e-9));
}

TEST_CASE("A cell without photons is repaired, and one with NaN is refused") {
  const auto at = host::geometry(stretched);
  const auto repaired = photons.exchange(at, still_conserved, still, 0.0, -1.0);
  CHECK(repaired.exchange.status == Status::radiation_repaired);
  CHECK(photons.colour(at, still, repaired.photons) == Approx(std::pow(0.01 / 1e9, 0.25)));
  CHECK(photons.exchange(at, still_conserved, still, 1.0, std::nan("")).exchange.status ==
        Status::invalid_input);
}

// Opaque gas that moves with the radiation's rest frame sees n = Ehat/T_colour photons, and no
// flux.
TEST_CASE("Photons flow with the frame of their light, near a spinning hole") {
  const Sym4<double> g = KerrSchild{0.9}(Vec3<double>{2.5, 1, 0});
  const auto at = host::geometry(g);
  const Vec3<double> u{0.2, -0.1, 0.15};
  const host::Primitives<double> P{{1e-9, 1e-9, u}, radiation.from_fluid_frame(at, u, 3.0)};
  const double area = 2.5 * 2.5 + std::pow(0.9 * std::cos(1.0), 2), root_g = area * std::sin(1.0);
  const double ut = std::sqrt((1 + detail::inner(u, detail::contract(g.ss, u))) * (1 + 5 / area));
  const Vec3<double> shift{5 / (area + 5), 0, 0};
  const double N = photons.to_conserved(at, P, 0.5);
  CHECK(N == Approx(root_g * 6 * ut).epsilon(1e-12));
  const double ratio = photons.to_primitive(at, P.radiation, N);
  for (const int d : {0, 1, 2}) {
    const auto found = radiation.flux(at, d, 1e-3, P, P);
    CHECK(photons.flux(at, d, 1e-3, found, {P, ratio, ratio, 1e7}, {P, ratio, ratio, 1e7}) ==
          Approx(root_g * 6 * (u[d] - ut * shift[d])).epsilon(1e-10));
  }
}

TEST_CASE("In opaque gas, photons obey Fick's law where the energy is uniform") {
  const auto at = host::geometry(stretched);
  const double chi = 1e4, dx = 0.01;
  const auto found = radiation.flux(at, 0, dx, still, still);
  // sqrt(-g) times -(dN/dx) / (3 chi gamma_xx), with N = ratio E.
  CHECK(photons.flux(at, 0, dx, found, {still, 4, 5, chi}, {still, 4, 3, chi}) ==
        Approx(6 * (2 * 0.01 / dx) / (3 * chi * 9)).epsilon(1e-9));
}

// With a shear s = dv_y/dx, the anisotropy tends to -l s, and the flux of momentum is E times it.
TEST_CASE("Sheared light relaxes to Newton's stress") {
  const auto at = host::geometry(stretched);
  const host::Viscous viscous{{0.5, 1}};
  const double dx = 0.01, s = 1e-5, radius = 4, path = 2;
  const auto light = [&](double x) { return Light{7, {0, 4 * s * 3 * x / 3, 0}}; };
  const Sym3<double> strain =
      viscous.strain(at, 0, dx, light(0), {at, at, light(-dx)}, {at, at, light(dx)});
  CHECK(strain.xy == Approx(s).epsilon(1e-8));
  host::ViscousCell<double> cell{};
  CHECK(viscous.rate(at, light(0), cell, strain, radius, dx).xy ==
        Approx(2 * -s / 4).epsilon(1e-8));
  cell.anisotropy.xy = -path * s;
  CHECK(std::abs(viscous.rate(at, light(0), cell, strain, radius, dx).xy) < 1e-8 * s);
  CHECK(viscous.flux(at, 0, dx, light(0), light(0), cell, cell).momentum.y ==
        Approx(6.0 / 3 * 7 * -path * s).epsilon(1e-10));
  cell.extinction = 1e3;
  CHECK(viscous.flux(at, 0, dx, light(0), light(0), cell, cell).momentum.y == 0);
  const double flat[4][4][4] = {};
  CHECK(viscous_calls(at, host::Connection{flat}, light(0), {}) == 0);
}

TEST_CASE("A stress that is uniform in flat space exerts no force in spherical coordinates") {
  const auto at = [](const Vec3<double>& x) { return host::geometry(SphericalMinkowski{}(x)); };
  // 0.1 (z z - 1/3), with z = (cos, -sin, 0).
  const auto cell = [](const Vec3<double>& x) {
    const double c = std::cos(x.y), s = std::sin(x.y), third = 1.0 / 3;
    return host::ViscousCell<double>{
        0.1 * Sym3<double>{c * c - third, -c * s, 0, s * s - third, 0, -third}, 0};
  };
  const host::Viscous viscous;
  const Light light{1, {}};
  const Vec3<double> x{2, 1, 0};
  const double h = 1e-4;
  double slopes[3][4][4] = {};
  slopes[0][2][2] = 2 * x.x, slopes[0][3][3] = 2 * x.x * std::pow(std::sin(x.y), 2);
  slopes[1][3][3] = x.x * x.x * std::sin(2 * x.y);
  FourMomentum<double> force =
      viscous.source(at(x), light, cell(x), h, host::MetricDerivatives{slopes});
  REQUIRE(std::abs(force.momentum.y) > 0.01);
  for (const int d : {0, 1}) {
    for (const double side : {-1.0, 1.0}) {
      const Vec3<double> face = x + side * h / 2 * detail::unit_vector<double>(d);
      force = force - side / h * viscous.flux(at(face), d, h, light, light, cell(face), cell(face));
    }
  }
  CHECK(std::hypot(force.energy, force.momentum.x, force.momentum.y) < 1e-8);
}

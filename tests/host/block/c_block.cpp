// A block through the C interface, with photons, viscosity, the laws in cgs and a table.
#include <memory>
#include <numbers>
#include <utility>

#include "arrays.hpp"
#include "m1rad/host/c_block/m1rad_block.h"

namespace {

using namespace m1rad;

void flat_site(void* /*context*/, int /*where*/, int /*i*/, int /*j*/, int /*k*/,
               m1rad_site* site) {
  for (int m = 0; m < 4; ++m) site->g[m][m] = m == 0 ? -1 : 1;
}

// The two calls that Arrays::step makes.
struct CBlock {
  explicit CBlock(const m1rad_block_options& options)
      : owner(m1rad_block_create(&options, nullptr), m1rad_block_destroy) {
    REQUIRE(m1rad_block_set_metric(*this, flat_site, nullptr) == M1RAD_OK);
  }

  operator m1rad_block*() const { return owner.get(); }

  m1rad_tally fluxes(const m1rad_fields& fields, double dt) const {
    m1rad_tally tally{};
    CHECK(m1rad_block_fluxes(*this, &fields, dt, &tally) == M1RAD_OK);
    return tally;
  }

  m1rad_tally exchange(const m1rad_fields& fields, double dt) const {
    m1rad_tally tally{};
    CHECK(m1rad_block_exchange(*this, &fields, dt, 0, &tally) == M1RAD_OK);
    return tally;
  }

  std::unique_ptr<m1rad_block, void (*)(m1rad_block*)> owner;
};

const Units units{10, 1e-6, 1};

m1rad_block_options in_cgs() {
  m1rad_block_options o{};
  o.radiation.gamma = 5.0 / 3, o.radiation.thermal = M1RAD_PRESSURE;
  o.radiation.solar_masses = 10, o.radiation.density_scale = 1e-6, o.radiation.mu = 1;
  return o;
}

m1rad_block_options in_code_units(int cells) {
  m1rad_block_options o{};
  o.radiation.gamma = 1.5, o.radiation.a_rad = 1, o.cells[0] = cells, o.spacing[0] = 1.0 / cells;
  return o;
}

// The rate at which a law heats gas at 1e7 K, in light as faint as a black body at 1e5 K.
double heating(const m1rad_block_options& options, const Vec3<double>& B = {}) {
  const CBlock block(options);
  Arrays a({});
  a.set({},
        {{1, 1e7 * units.kelvin(), {}}, {units.a_rad() * std::pow(1e5 * units.kelvin(), 4), {}}});
  at(a.primitives.B, {}) = at(a.conserved.B, {}) = B.x;
  m1rad_block_to_conserved(block, &a);
  CHECK(repairs_in(block.exchange(a, 1e-9)) == 0);
  return -at(a.handed, {}) / 1e-9;
}

template <class Law>
double heating_by(const Law& law, double b2 = 0) {
  const double T = 1e7 * units.kelvin(), T_rad = 1e5 * units.kelvin(),
               E = units.a_rad() * std::pow(T_rad, 4);
  const Means<double> k = law(Conditions<double>{1, T, T_rad}, Surroundings<double>{{}, b2, T_rad});
  return k.absorption * E - k.emission * units.a_rad() * std::pow(T, 4) +
         k.compton * E * (T_rad - T);
}

}  // namespace

TEST_CASE("In C, each law heats the gas as its means say") {
  m1rad_block_options o = in_cgs();
  o.bremsstrahlung = 1.1, o.helium = 0.3;
  CHECK(heating(o) == Approx(heating_by(Bremsstrahlung(units, 0.7, 1.1))).epsilon(1e-4));
  o = in_cgs(), o.relativistic_compton = 0.34;
  CHECK(heating(o) == Approx(heating_by(Compton(units, 0.34))).epsilon(1e-4));
  o = in_cgs(), o.synchrotron = 0.34;
  CHECK(heating_by(Synchrotron(units, 0.34), 1e-2) < 0);
  CHECK(heating(o, {0.1, 0, 0}) ==
        Approx(heating_by(Synchrotron(units, 0.34), 1e-2)).epsilon(1e-4));
}

TEST_CASE("In C, a table's power law adds to Klein-Nishina scattering, and its edge is flagged") {
  const double rho[]{1e-8, 1e-4}, T[]{1e6, 1e8};
  const double absorption[]{1e-2, 1e-4, 1e2, 1}, extinction[]{1, 1e-2, 1e4, 1e2};  // as rho / T
  m1rad_block_options o = in_cgs();
  o.table = {2, 2, rho, T, absorption, extinction};
  CHECK(heating(o) ==
        Approx(-0.1 * units.cm2_per_g() * units.a_rad() * std::pow(1e7 * units.kelvin(), 4))
            .epsilon(1e-4));
  o.klein_nishina = 0.4, o.cells[0] = 3;
  const CBlock block(o);
  Arrays a({.cells = {3, 1, 1}});
  a.for_all([&](const Place& p) {
    const double kelvin = (p[0] == 5 ? 1e9 : 1e7) * units.kelvin();
    a.set(p, {{1, kelvin, {}}, {units.a_rad() * std::pow(kelvin, 4), {}}});
  });
  const m1rad_field depth = a.field(1);
  m1rad_block_optical_depth(block, &a, 0, 0, depth);
  CHECK(at(depth, {3, 0, 0}) ==
        Approx((10 + 0.4 * std::pow(1 + 20 * 1e7 / 5.93e9, -0.6)) * units.cm2_per_g() / 2)
            .epsilon(1e-5));
  m1rad_block_to_conserved(block, &a);
  CHECK(block.exchange(a, 0).outside_table == 1);
}

TEST_CASE("In a block, a beam carries its photons, and scattering keeps their number") {
  m1rad_block_options o = in_code_units(24);
  o.photons = 1;
  const CBlock block(o);
  Arrays a({.cells = {24, 1, 1}, .spacing = {1.0 / 24, 1, 1}}, 5);
  const auto hardness = [](double x) { return 1 / (1 + 0.3 * std::sin(2 * std::numbers::pi * x)); };
  a.for_all([&](const Place& p) {
    a.set(p, {{1, 1, {}}, {16, {1, 0, 0}}});
    at(a.primitives.radiation, p, 4) = hardness(a.x(0, p));
  });
  m1rad_block_to_conserved(block, &a);
  CHECK(at(a.conserved.radiation, {7, 0, 0}, 4) ==
        Approx(8 / hardness(a.x(0, {7, 0, 0}))));  // E / T_colour
  for (int n = 0; n < 12; ++n)
    CHECK(repairs_in(a.step(block, 0, 0.25 / 12, [&] { a.wrap(); })) == 0);
  const auto check = [&](const Place& p) {
    CHECK(at(a.primitives.radiation, p, 4) == Approx(hardness(a.x(0, p) - 0.25)).epsilon(0.03));
  };
  a.for_own(check);
  a.for_own([&](const Place& p) { at(a.primitives.radiation, p, 4) = 9; });
  const int lower[]{3, 0, 0}, upper[]{27, 1, 1};
  m1rad_block_invert(block, &a, lower, upper, nullptr);
  a.for_own(check);

  o = in_cgs(), o.photons = 1, o.radiation.thomson = o.radiation.compton = 0.4;
  const CBlock plasma(o);
  Arrays one({}, 5);
  one.set({}, {{1, 1e8 * units.kelvin(), {}}, {1e-12, {}}});
  at(one.primitives.radiation, {}, 4) = 2;
  m1rad_block_to_conserved(plasma, &one);
  const double photons = at(one.conserved.radiation, {}, 4);
  plasma.exchange(one, 1e9);
  CHECK(at(one.conserved.radiation, {}, 4) == Approx(photons));
  CHECK(one.E({}) / photons ==
        Approx(at(one.primitives.thermal, {})).epsilon(1e-3));  // T_colour = T
}

TEST_CASE(
    "In a block, viscosity is that of the calls for one cell, and a mirror reverses its shear") {
  m1rad_block_options o = in_code_units(6);
  o.photons = GENERATE(0, 1), o.viscous = 1, o.viscosity = 0.3;
  const int first = 4 + o.photons, xy = first + 4;
  const CBlock block(o);
  Arrays a({.cells = {6, 1, 1}, .spacing = {1.0 / 6, 1, 1}}, first + 5);
  const auto light = [&](const Place& p) {
    return host::Moments<double>{3, {0.2, 0.1 * p[0] - 0.3, 0}};
  };
  const auto cell = [](const Place& p) {
    return host::ViscousCell<double>{{0, 0.01 * p[0], 0, 0, 0, 0}, 0};
  };
  double radius = 2;
  m1rad_block_set_radii(block, {&radius, {0, 0, 0}, 0});
  m1rad_block_share_pressure(block, &a);
  a.for_all([&](const Place& p) { a.set(p, {{1, 1, {}}, light(p)}); });
  block.fluxes(a, 0);
  const Place p{5, 0, 0}, below{4, 0, 0};
  const double ideal = at(a.fluxes[0].radiation, p, 2);
  a.for_all([&](const Place& q) { at(a.primitives.radiation, q, xy) = cell(q).anisotropy.xy; });
  block.fluxes(a, 0);
  const host::Viscous viscous{{0.3, 1}};
  const auto here = flat(0, 0, 0, 0);
  const auto strain = viscous.strain(here, 0, 1.0 / 6, light(p), {here, here, light(below)},
                                     {here, here, light(above(p, 0))});
  CHECK(at(a.source, p, xy) ==
        Approx(viscous.rate(here, light(p), cell(p), strain, radius, 1.0 / 6).xy));
  const m1rad_field source = std::exchange(a.source, {});
  at(a.conserved.radiation, p, xy) = 1;
  block.fluxes(a, 0);
  CHECK(m1rad_block_add_source(block, &a, 0.5) == M1RAD_OK);
  CHECK(at(a.conserved.radiation, p, xy) - 1 == Approx(0.5 * at(source, p, xy)));
  const host::Moments<double> face{3, {0.2, 0.15, 0}};
  const double added = viscous.flux(here, 0, 1.0 / 6, face, face, cell(below), cell(p)).momentum.y;
  CHECK(std::abs(added) > 0.01);
  CHECK(at(a.fluxes[0].radiation, p, 2) - ideal == Approx(added));
  m1rad_block_fill_ghosts(block, &a, 0, 0, M1RAD_MIRROR);
  CHECK(at(a.primitives.radiation, {1, 0, 0}, xy) == -0.04);
}

TEST_CASE("In C, options without a law, or with a member that does nothing, have a warning") {
  const auto warning = [](void (*choose)(m1rad_block_options&)) {
    m1rad_block_options o = in_cgs();
    choose(o);
    const CBlock accepted(o);
    return std::string(m1rad_block_warning(&o) == nullptr ? "" : m1rad_block_warning(&o));
  };
  CHECK_THAT(warning([](auto&) {}), containing("transparent"));
  CHECK_THAT(warning([](auto& o) { o.radiation.thomson = 0.4, o.helium = 0.3; }),
             containing("helium"));
  CHECK_THAT(warning([](auto& o) { o.radiation.thomson = 0.4, o.viscosity = 0.3; }),
             containing("viscous"));
  CHECK(warning([](auto& o) { o.bremsstrahlung = 1.2, o.helium = 0.3; }).empty());
  CHECK(warning([](auto& o) { o.radiation.scattering_per_length = 1; }).empty());
  m1rad_options cells = in_cgs().radiation;
  CHECK_THAT(m1rad_warning(&cells), containing("transparent"));
  cells.free_free = 2.7e24;
  CHECK(m1rad_warning(&cells) == nullptr);
}

TEST_CASE("In C, free_free = 2.7e24 emits as the bremsstrahlung of hydrogen does") {
  m1rad_block_options o = in_cgs();
  o.radiation.free_free = 2.7e24;
  CHECK(heating(o) == Approx(heating_by(Bremsstrahlung(units))).epsilon(0.01).margin(0));
}

TEST_CASE("In C, a block refuses what is wrong, and says why") {
  const auto refusal = [](void (*mistake)(m1rad_block_options&)) {
    m1rad_block_options o = in_code_units(4);
    mistake(o);
    const char* error = "";
    CHECK(m1rad_block_create(&o, &error) == nullptr);
    return std::string(error);
  };
  CHECK_THAT(refusal([](auto& o) { o.radiation.gamma = 0; }), containing("gamma"));
  CHECK_THAT(refusal([](auto& o) { o.radiation.closure = M1RAD_EDDINGTON; }),
             containing("M1RAD_M1"));
  CHECK_THAT(refusal([](auto& o) { o.synchrotron = 0.4; }), containing("cgs"));
  CHECK_THAT(refusal([](auto& o) { o.ghosts = 2; }), containing("3 layers"));
  CHECK_THAT(refusal([](auto& o) { o = in_cgs(), o.table.T_count = 2; }), containing("null"));
  CHECK_THAT(refusal([](auto& o) {
               static const double falling[]{2, 1, 1, 1};
               o = in_cgs(), o.table = {2, 2, falling, falling, falling, falling};
             }),
             containing("rising"));
  const CBlock block(in_code_units(4));
  CHECK(m1rad_block_error(block) == nullptr);
  CHECK(m1rad_block_fluxes(block, nullptr, 1, nullptr) == M1RAD_INVALID_INPUT);
  CHECK_THAT(m1rad_block_error(block), containing("null"));
  CHECK(m1rad_block_to_conserved(nullptr, nullptr) == M1RAD_INVALID_INPUT);
}

#if defined(__AVX__) && defined(__x86_64__)
namespace {

// This file is compiled without optimisation, so the compiler leaves the register alone.
void fill_an_upper_half() { asm volatile("vcmptrueps %%ymm15, %%ymm15, %%ymm15" ::: "xmm15"); }

bool upper_half_is_clear() {
  long long bits = 1;
  asm volatile("vextractf128 $1, %%ymm15, %%xmm14; vmovq %%xmm14, %0" : "=r"(bits)::"xmm14");
  return bits == 0;
}

}  // namespace

TEST_CASE("The host's code finds the upper halves of the AVX registers cleared") {
  const auto clears = [](const auto& call) {
    fill_an_upper_half();
    call();
    return upper_half_is_clear();
  };
  int uncleared = 0;
  m1rad_block_options o = in_code_units(4);
  o.radiation.context = &uncleared;
  o.radiation.opacity = [](void* count, double, double, double, double* kappa, double* chi) {
    *static_cast<int*>(count) += !upper_half_is_clear();
    *kappa = *chi = 1, fill_an_upper_half();
  };
  const CBlock block(o);
  const Arrays a({.cells = {4, 1, 1}});
  CHECK(clears([&] { m1rad_block_to_conserved(block, &a); }));
  CHECK(clears([&] { m1rad_block_fluxes(block, &a, 0.1, nullptr); }));
  CHECK(clears([&] { m1rad_block_entropy_fluxes(block, &a); }));
  CHECK(clears([&] { m1rad_block_exchange(block, &a, 0.1, 0, nullptr); }));
  CHECK(uncleared == 0);

  double g[]{-1, 0, 0, 0, 1, 0, 0, 1, 0, 1}, light[]{1, 0, 0, 0};
  const host::Radiation radiation{Medium<PowerLawOpacity>{{1.5}, 1, {1, 0, 0}}, host::harm};
  CHECK(clears([&] {
    host::batch::to_conserved(radiation, 1, {{g, 0, 1, 1}, {}}, {light, 0, 1}, {light, 0, 1});
  }));
}
#endif

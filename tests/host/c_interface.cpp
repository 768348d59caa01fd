// The C interface, and through it the batch calls, against the per-cell calls.
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#include "m1rad/host/m1rad.h"
#include "spacetime.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using spacetime::Cell, spacetime::mismatch, spacetime::Vector;

constexpr int cells = 11;  // leaves a remainder with any pack
constexpr double flat[4][4] = {{-1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};

// Where each quantity starts among a cell's numbers.
enum : int {
  G = 0,
  DG = 16,
  GAMMA = 64,
  P = 128,
  U = 140,
  SEEN = 152,
  FLUX = 158,
  SPEED = 162,
  SOURCE = 164,
  HANDED = 168,
  ALL = 172
};

// Random cells, laid out with the cells or with the variables running fastest.
struct Arrays {
  explicit Arrays(bool by_variable)
      : stride(by_variable ? 1 : ALL), component(by_variable ? cells : 1) {
    for (int i = 0; i < cells; ++i) {
      const Cell cell(i);
      for (int c = 0; c < 64; ++c) {
        at(G + c % 16, i) = cell.at.gcov[c / 4 % 4][c % 4];
        at(DG + c % 48, i) = cell.dg[c % 48 / 16][c / 4 % 4][c % 4];
        at(GAMMA + c, i) = cell.christoffel(c / 16, c / 4 % 4, c % 4);
      }
      for (int v = 0; v <= mhd::F3; ++v) at(P + v, i) = cell.P[v];
      const auto conserved = cell.conserved(1.4);
      int v = U;
      detail::for_each_member([&](double value) { at(v++, i) = value; }, conserved);
    }
  }

  double& at(int v, int i) { return numbers[i * stride + v * component]; }
  Vector four(int v, int i) { return {at(v, i), at(v + 1, i), at(v + 2, i), at(v + 3, i)}; }
  m1rad_array row(int v, int i = 0) { return {&at(v, i), stride, component}; }
  m1rad_tensor tensor(int v, int i = 0) { return {&at(v, i), stride, component, 0}; }
  m1rad_geometry geometry(int i = 0) { return {tensor(G, i), {}}; }
  m1rad_primitives primitives(int i = 0) {
    return {row(P, i), row(P + 1, i), row(P + 2, i), row(P + 8, i)};
  }

  int exchange(const m1rad_radiation* r, int first, int count, int* statuses = nullptr) {
    const auto u = [&](int v) { return row(U + v, first); };
    return m1rad_exchange(r, count, geometry(first), {u(0), u(1), u(2), u(5), u(8)},
                          primitives(first), 0.5, row(HANDED, first), statuses);
  }

  std::ptrdiff_t stride, component;
  std::vector<double> numbers = std::vector<double>(std::size_t{ALL} * cells);
};

auto created(const m1rad_options& options) {
  return std::unique_ptr<m1rad_radiation, void (*)(m1rad_radiation*)>(
      m1rad_create(&options, nullptr), m1rad_destroy);
}

m1rad_options options_with(m1rad_opacity_function opacity) {
  m1rad_options options{};
  options.gamma = 1.4, options.a_rad = 300, options.opacity = opacity;
  if (opacity == nullptr) options.absorption_per_length = 2, options.scattering_per_length = 30;
  return options;
}

void sets_nothing(void*, double, double, double, double*, double*) {}

// Makes every call, and compares each cell with the same calls in C++.
template <class Radiation>
void compare(const m1rad_options& options, const Radiation& radiation, bool by_variable) {
  const auto handle = created(options);
  const m1rad_radiation* r = handle.get();
  Arrays a(by_variable);
  const double dx = 0.1;
  const auto seen = [&](int i) {
    return radiation.to_fluid_frame(mhd::frame(Cell(i).at), Cell(i).primitives());
  };
  REQUIRE(m1rad_to_fluid_frame(r, cells, a.geometry(), a.primitives(), a.row(SEEN)) == M1RAD_OK);
  for (const bool first_way : {true, false}) {
    const m1rad_faces faces{1,
                            {&dx, 0, 0, 0},
                            a.primitives(1),
                            a.primitives(2),
                            first_way ? a.row(SEEN, 2) : m1rad_array{},
                            a.stride};
    const m1rad_curvature curvature =
        first_way ? m1rad_curvature{a.tensor(GAMMA), {}} : m1rad_curvature{{}, a.tensor(DG)};
    REQUIRE(m1rad_flux(r, cells - 3, a.geometry(2), faces,
                       {a.row(FLUX, 2), a.row(SPEED, 2), a.row(SPEED + 1, 2)}) == M1RAD_OK);
    REQUIRE(m1rad_source(r, cells, a.geometry(), a.primitives(), curvature, a.row(SOURCE)) ==
            M1RAD_OK);
    for (int i = 2; i < cells - 1; ++i) {
      const Cell cell(i);
      const auto at = mhd::frame(cell.at);
      const auto left = Cell(i - 1).primitives();
      const auto flux = first_way ? radiation.flux(at, 1, dx, left, cell.primitives(),
                                                   [&](int k) { return seen(i - 2 + k); })
                                  : radiation.flux(at, 1, dx, left, cell.primitives());
      CHECK(mismatch(flux.radiation, a.four(FLUX, i)) < 1e-11);
      CHECK(std::abs(flux.speed - a.at(SPEED, i)) +
                std::abs(flux.trapped_speed - a.at(SPEED + 1, i)) <
            1e-7);
      CHECK(mismatch(radiation.source(at, cell.primitives(), host::MetricDerivatives{cell.dg}),
                     a.four(SOURCE, i)) < 1e-10);
    }
  }
  REQUIRE(m1rad_from_fluid_frame(r, cells, a.geometry(), a.row(SEEN), a.primitives()) == M1RAD_OK);
  REQUIRE(m1rad_to_conserved(r, cells, a.geometry(), a.row(P + 8), a.row(U + 8)) == M1RAD_OK);
  REQUIRE((a.exchange(r, 0, cells) & M1RAD_UNUSABLE) == 0);
  REQUIRE(m1rad_to_primitives(r, cells, a.geometry(), a.row(U + 8), a.row(SEEN), nullptr) ==
          M1RAD_OK);
  for (int i = 0; i < cells; ++i) {
    const Cell cell(i);
    const auto out =
        radiation.exchange(mhd::frame(cell.at), cell.conserved(1.4), cell.primitives(), 0.5);
    CHECK(mismatch(out.handed, a.four(HANDED, i)) < 1e-8);
    CHECK(mismatch(out.conserved.gas, a.four(U + 1, i)) < 1e-8);
    CHECK(mismatch({out.primitives.gas.thermal, out.primitives.gas.u}, a.four(P + 1, i)) < 1e-8);
    for (const int v : {P + 8, +SEEN}) {
      CHECK(mismatch({out.primitives.radiation.E, out.primitives.radiation.f}, a.four(v, i)) <
            1e-8);
    }
  }
}

}  // namespace

TEST_CASE("The C calls give what the per-cell calls give, in either layout") {
  const Medium<OpacityPerLength> medium{{1.4}, 300, {2, 30}};
  compare(options_with(nullptr), host::Radiation{medium, host::harm}, true);
  compare(options_with(nullptr), host::Radiation{medium, host::harm}, false);

  double absorption = 2;
  m1rad_options other =
      options_with([](void* context, double, double, double, double* kappa, double* chi) {
        *kappa = *static_cast<double*>(context), *chi = 32;
      });
  other.context = &absorption, other.closure = M1RAD_EDDINGTON, other.thermal = M1RAD_PRESSURE;
  compare(other, host::Radiation{medium, {host::Thermal::pressure, host::harm.energy}, Eddington{}},
          true);
}

TEST_CASE("A cell of a batch depends on no other, even beside a bad one") {
  const auto r = created(options_with(nullptr));
  Arrays whole(true);
  Arrays apart(false);
  whole.at(U, 5) = NAN;
  int statuses[cells];
  CHECK(whole.exchange(r.get(), 0, cells, statuses) == M1RAD_INVALID_INPUT);
  for (int i = 0; i < cells; ++i) {
    CHECK(statuses[i] == (i == 5 ? M1RAD_INVALID_INPUT : M1RAD_OK));
    CHECK(apart.exchange(r.get(), i, 1) == M1RAD_OK);
    for (int v = P; v < SEEN && i != 5; ++v) CHECK(whole.at(v, i) == apart.at(v, i));
  }
}

TEST_CASE("Opacities in cgs are those of a calculation by hand") {
  m1rad_options options{};
  options.gamma = 1.4, options.solar_masses = 10, options.density_scale = 1e-3, options.mu = 0.5;
  options.thomson = 0.4, options.free_free = 6.4e22;
  Arrays a(true);
  const double kelvin = 0.5 * 1.08882e13;  // mu m_p c^2 / k
  a.at(P, 0) = 2, a.at(P + 1, 0) = 2 * 1e5 / kelvin / 0.4;
  const auto r = created(options);
  REQUIRE(m1rad_to_fluid_frame(r.get(), 1, a.geometry(), a.primitives(), a.row(SEEN)) == M1RAD_OK);
  const double per_cm = 0.4 * 2e-3 + 6.4e22 * 4e-6 * std::pow(1e5, -3.5);
  CHECK(std::abs(a.at(SEEN + 4, 0) / (per_cm * 1.476625e6) - 1) < 1e-4);
  CHECK(std::abs(m1rad_a_rad(r.get()) / (7.565733e-15 * std::pow(kelvin, 4) / 8.987552e17) - 1) <
        1e-4);
}

TEST_CASE("Compton exchange alone cools hot gas at its rate") {
  m1rad_options options{};
  options.gamma = 1.5, options.solar_masses = 10, options.density_scale = 1e-6, options.mu = 1;
  options.compton = 0.4;
  const double T = 1e-4;
  const double E = 1e-6;
  double primitives[9] = {1, 2 * T, 0, 0, 0, E};
  double conserved[9] = {1, -2 * T, 0, 0, 0, -E};
  double handed[4] = {};
  const auto at = [](double& first) { return m1rad_array{&first, 0, 1}; };
  const auto r = created(options);
  REQUIRE(
      m1rad_exchange(r.get(), 1, {{flat[0], 0, 1, 0}, {}},
                     {at(conserved[0]), at(conserved[1]), at(conserved[2]), {}, at(conserved[5])},
                     {at(primitives[0]), at(primitives[1]), at(primitives[2]), at(primitives[5])},
                     1e-3, at(handed[0]), nullptr) == M1RAD_OK);
  // kappa_es rho dt E 4 k (T - T_rad) / m_e c^2, with m_p / m_e = 1836.15
  const double T_rad = std::pow(E / m1rad_a_rad(r.get()), 0.25);
  CHECK(handed[0] == Approx(0.4e-6 * 1.476625e3 * E * 4 * 1836.15 * (T - T_rad)).epsilon(0.01));
}

TEST_CASE("A batch reports each cell's unphysical radiation") {
  double conserved[3][4] = {{-1}, {-HUGE_VAL}, {-1, 2}};
  double primitives[3][4] = {};
  int statuses[3];
  m1rad_to_primitives(created(options_with(nullptr)).get(), 3, {{flat[0], 0, 1, 0}, {}},
                      {conserved[0], 4, 1}, {primitives[0], 4, 1}, statuses);
  CHECK(statuses[0] == M1RAD_OK);
  CHECK(statuses[1] == M1RAD_INVALID_INPUT);
  CHECK(statuses[2] == M1RAD_FLUX_LIMITED);
}

TEST_CASE("Wrong options and arguments are refused, and no exception leaves") {
  const auto error_of = [](auto spoil) {
    m1rad_options options = options_with(nullptr);
    spoil(options);
    const char* error = nullptr;
    return std::string(m1rad_create(&options, &error) == nullptr ? error : "");
  };
  CHECK(error_of([](auto& o) { o.closure = 2; }).starts_with("closure"));
  CHECK(error_of([](auto& o) { o.thermal = 2; }).starts_with("thermal"));
  CHECK(error_of([](auto& o) { o.energy = -1; }).starts_with("energy"));
  CHECK(error_of([](auto& o) { o.gamma = 2.1; }).starts_with("gamma"));
  CHECK(error_of([](auto& o) { o.gamma = NAN; }).starts_with("gamma"));
  CHECK(error_of([](auto& o) { o.a_rad = 0; }).starts_with("a_rad must"));
  CHECK(error_of([](auto& o) { o.mu = 1; }).starts_with("a_rad follows"));
  CHECK(error_of([](auto& o) { o.thomson = 0.4; }).starts_with("thomson"));
  CHECK(error_of([](auto& o) { o.absorption_per_mass = -1; }).starts_with("an opacity is"));
  CHECK(error_of([](auto& o) { o.scattering_per_mass = NAN; }).starts_with("an opacity is"));
  CHECK(error_of([](auto& o) { o.a_rad = 0, o.mu = 1; }).starts_with("solar_masses"));
  CHECK(error_of([](auto& o) { o.opacity = sets_nothing; }).starts_with("an opacity function"));
  CHECK(m1rad_create(nullptr, nullptr) == nullptr);
  CHECK(m1rad_a_rad(nullptr) == 0);

  const auto r = created(options_with(nullptr));
  Arrays a(true);
  CHECK(a.exchange(nullptr, 0, 1) == M1RAD_INVALID_INPUT);
  CHECK(a.exchange(r.get(), 0, -1) == M1RAD_INVALID_INPUT);
  CHECK(a.exchange(r.get(), 0, 0) == M1RAD_OK);
  CHECK(m1rad_to_conserved(r.get(), 1, {}, a.row(P + 8), a.row(U + 8)) == M1RAD_INVALID_INPUT);
  CHECK(m1rad_to_conserved(r.get(), 1, a.geometry(), {&a.at(P, 0), 1, 0}, a.row(U + 8)) ==
        M1RAD_INVALID_INPUT);
  CHECK(m1rad_source(r.get(), 1, a.geometry(), a.primitives(), {}, a.row(SOURCE)) ==
        M1RAD_INVALID_INPUT);
  CHECK(m1rad_source(r.get(), 1, a.geometry(), a.primitives(), {a.tensor(GAMMA), a.tensor(DG)},
                     a.row(SOURCE)) == M1RAD_INVALID_INPUT);
  CHECK(m1rad_to_primitives(r.get(), 1, a.geometry(), {}, a.row(P + 8), nullptr) ==
        M1RAD_INVALID_INPUT);
  CHECK(m1rad_to_fluid_frame(r.get(), 1, a.geometry(), a.primitives(), {}) == M1RAD_INVALID_INPUT);
  CHECK(m1rad_from_fluid_frame(r.get(), 1, a.geometry(), {}, a.primitives()) ==
        M1RAD_INVALID_INPUT);

  const auto flux = [&](int direction, m1rad_tensor spacing, std::ptrdiff_t along) {
    const m1rad_faces faces{direction,      spacing,        a.primitives(),
                            a.primitives(), a.row(SEEN, 2), along};
    return m1rad_flux(r.get(), 1, a.geometry(), faces, {});
  };
  CHECK(flux(2, a.tensor(P), 1) == M1RAD_OK);
  CHECK(flux(3, a.tensor(P), 1) == M1RAD_INVALID_INPUT);
  CHECK(flux(-1, a.tensor(P), 1) == M1RAD_INVALID_INPUT);
  CHECK(flux(2, {}, 1) == M1RAD_INVALID_INPUT);
  CHECK(flux(2, a.tensor(P), 0) == M1RAD_INVALID_INPUT);

  const auto exchange = [&](m1rad_array mass, m1rad_array handed) {
    return m1rad_exchange(r.get(), 1, a.geometry(),
                          {mass, a.row(U + 1), a.row(U + 2), a.row(U + 5), a.row(U + 8)},
                          a.primitives(), 0, handed, nullptr);
  };
  CHECK(exchange(a.row(U), {}) == M1RAD_OK);
  CHECK(exchange({}, {}) == M1RAD_INVALID_INPUT);
  CHECK(exchange(a.row(U), {&a.at(HANDED, 0), 1, 0}) == M1RAD_INVALID_INPUT);

  const auto silent = created(options_with(sets_nothing));
  CHECK(a.exchange(silent.get(), 0, cells) == M1RAD_INVALID_INPUT);
  const auto throwing = created(options_with([](void*, double, double, double, double*, double*) {
    throw std::runtime_error("opacity");
  }));
  CHECK(a.exchange(throwing.get(), 0, cells) == M1RAD_FAILED);
}

// The per-cell calls against the covariant equations.
#include "spacetime.hpp"
#include "support/catch.hpp"

namespace {

using namespace m1rad;
using spacetime::Cell, spacetime::mismatch, spacetime::Vector, spacetime::vector_of;

constexpr double gas_gamma = 1.4;
constexpr double a_rad = 300;

mhd::Radiation grey(double absorption, double scattering, host::Conventions as = host::harm) {
  return {{{gas_gamma}, a_rad, {absorption, scattering}}, as};
}

}  // namespace

TEST_CASE("Conserved variables, fluxes and sources are those of the covariant tensor") {
  const auto radiation = grey(0, 0);
  for (unsigned seed = 0; seed < 100; ++seed) {
    Cell cell(seed);
    if (seed % 4 == 0) cell.set_reduced_flux(1);
    const auto at = host::geometry(cell.at.gcov);
    const auto P = cell.primitives();
    CHECK(mismatch(radiation.to_conserved(at, P.radiation), cell.density(0)) < 1e-12);
    for (int d = 0; d < 3; ++d) {
      CHECK(mismatch(radiation.flux(at, d, 0.1, P, P).radiation, cell.density(d + 1)) < 1e-11);
    }
    const Vector S = cell.source(false);
    const auto connection = [&cell](int l, int m, int n) { return cell.christoffel(l, m, n); };
    CHECK(mismatch(radiation.source(at, P, host::Connection{connection}), S) < 1e-10);
    CHECK(mismatch(radiation.source(at, P, host::MetricDerivatives{cell.dg}), S) < 1e-10);

    const auto back = radiation.to_primitives(at, cell.conserved(gas_gamma).radiation);
    CHECK((seed % 4 == 0 ? is_usable(back.status) : back.status == Status::ok));
    CHECK(mismatch({back.radiation.E, back.radiation.f},
                   vector_of({P.radiation.E, P.radiation.f})) < 1e-12);
  }
}

TEST_CASE("A packed metric is the upper triangle, row by row, at any stride") {
  const Cell cell(1);
  const int stride = GENERATE(1, 3);
  std::vector<double> numbers;
  for (int m = 0; m < 4; ++m) {
    for (int n = m; n < 4; ++n) numbers.insert(numbers.end(), stride, cell.at.gcov[m][n]);
  }
  const auto at = stride == 1 ? host::geometry(host::PackedMetric{numbers.data()})
                              : host::geometry(host::PackedMetric{numbers.data(), stride});
  CHECK(mismatch(grey(0, 0).to_conserved(at, cell.primitives().radiation), cell.density(0)) <
        1e-12);
}

TEST_CASE("The exchange solves the covariant backward-Euler equations, with a field") {
  for (unsigned seed = 0; seed < 100; ++seed) {
    const double dt = std::pow(10.0, static_cast<int>(seed % 5) - 2);
    const auto radiation = grey(2, 3);
    Cell cell(seed);
    const auto U = cell.conserved(gas_gamma);
    const auto guess = seed % 2 == 0 ? cell.primitives() : host::Primitives<double>{};
    const auto out = radiation.exchange(mhd::frame(cell.at), U, guess, dt);
    REQUIRE(is_solved(out.status));
    cell.set(out.primitives);
    const auto V = cell.conserved(gas_gamma);
    CHECK(std::abs(V.mass / U.mass - 1) < 1e-12);
    CHECK(mismatch(out.conserved.gas, vector_of(V.gas)) < 1e-9);
    CHECK(mismatch(out.conserved.radiation, vector_of(V.radiation)) < 1e-9);
    CHECK(mismatch(U.gas + out.handed, vector_of(out.conserved.gas)) < 1e-13);
    CHECK(mismatch(U.radiation - out.handed, vector_of(out.conserved.radiation)) < 1e-13);
    CHECK(mismatch((1 / dt) * out.handed, cell.four_force(gas_gamma, a_rad, {2, 3})) < 1e-7);
  }
}

TEST_CASE("Athena's conventions give the same physics") {
  const Cell cell(7);
  const auto harm =
      grey(2, 3).exchange(mhd::frame(cell.at), cell.conserved(gas_gamma), cell.primitives(), 1);
  auto U = (1 / cell.at.gdet) * cell.conserved(gas_gamma);
  U.gas.energy -= U.mass;
  const auto athena =
      grey(2, 3, host::athena).exchange(host::geometry(cell.at.gcov, 1), U, cell.primitives(), 1);
  CHECK(mismatch(cell.at.gdet * athena.handed, vector_of(harm.handed)) < 1e-9);
  CHECK(std::abs(athena.primitives.gas.thermal / harm.primitives.gas.thermal - (gas_gamma - 1)) <
        1e-9);
}

TEST_CASE("An exchange of nothing leaves every bit") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const Cell cell(seed);
    const auto U = cell.conserved(gas_gamma);
    const double coupling = seed % 2;
    const auto out =
        grey(coupling, 0).exchange(mhd::frame(cell.at), U, cell.primitives(), 1 - coupling);
    CHECK(vector_of(out.conserved.gas) == vector_of(U.gas));
    CHECK(vector_of(out.conserved.radiation) == vector_of(U.radiation));
  }
}

TEST_CASE("Unphysical conserved variables are reported") {
  const auto radiation = grey(1, 0);
  const Cell cell(3);
  const auto at = mhd::frame(cell.at);
  auto U = cell.conserved(gas_gamma);
  CHECK(radiation.to_primitives(at, -U.radiation).status == Status::failed);
  CHECK(radiation.to_primitives(at, NAN * U.radiation).status == Status::invalid_input);
  const double flat[4][4] = {{-1}, {0, 1}, {0, 0, 1}, {0, 0, 0, 1}};
  const auto cut = radiation.to_primitives(host::geometry(flat), {-1, {0, 3, 4}});
  CHECK(cut.status == Status::flux_limited);
  CHECK(mismatch({cut.radiation.E, cut.radiation.f}, {1, 0, 0.6, 0.8}) < 1e-15);

  // Gas that the host has spoilt does not hold up the radiation.
  U.mass = -U.mass;
  const auto out = radiation.exchange(at, U, host::Primitives<double>{{2, 3, {}}, {5, {}}}, 1);
  CHECK(out.status == Status::invalid_input);
  CHECK(vector_of(out.conserved.gas) == vector_of(U.gas));
  CHECK(vector_of(out.handed) == Vector{});
  CHECK(out.primitives.gas.rho == 2);
  CHECK(std::abs(out.primitives.radiation.E / cell.P[mhd::ER] - 1) < 1e-12);
}

TEST_CASE("The fluid frame is that of the gas's four-velocity") {
  const auto radiation = grey(2, 3);
  const Cell cell(11);
  const auto at = mhd::frame(cell.at);
  const auto P = cell.primitives();
  const auto seen = radiation.to_fluid_frame(at, P);
  const mhd::Fluid gas(cell.P.data(), cell.at, gas_gamma);
  Vector K{};
  for (int m = 0; m < 4; ++m) K[m] = -mhd::dot(cell.mixed_stress()[m], gas.ucon);
  const double interval = mhd::dot(K, mhd::product(cell.at.gcov, K));
  CHECK(std::abs(seen.Ehat + mhd::dot(K, gas.ucov)) < 1e-12);
  CHECK(std::abs(detail::norm2(seen.Fhat) - seen.Ehat * seen.Ehat - interval) < 1e-12);
  CHECK(seen.extinction == 5);
  const auto back = radiation.from_fluid_frame(at, P.gas.u, seen.Ehat, seen.Fhat);
  CHECK(mismatch({back.E, back.f}, vector_of({P.radiation.E, P.radiation.f})) < 1e-12);
}

TEST_CASE("In float the exchange agrees with double") {
  const auto narrowed = [](const auto& wide, auto narrow) {
    return detail::convert(wide, narrow), narrow;
  };
  for (unsigned seed = 0; seed < 100; ++seed) {
    const Cell cell(seed);
    const auto U = cell.conserved(gas_gamma);
    const auto g = [&cell](int m, int n) { return static_cast<float>(cell.at.gcov[m][n]); };
    const auto wide = grey(2, 3).exchange(mhd::frame(cell.at), U, cell.primitives(), 1);
    const auto narrow =
        grey(2, 3).exchange(host::geometry(g), narrowed(U, host::Conserved<float>{}),
                            narrowed(cell.primitives(), host::Primitives<float>{}), 1);
    CHECK(is_solved(narrow.status));
    CHECK(std::abs(narrow.primitives.gas.thermal / wide.primitives.gas.thermal - 1) < 1e-4);
    CHECK(std::abs(narrow.primitives.radiation.E / wide.primitives.radiation.E - 1) < 1e-4);
  }
}

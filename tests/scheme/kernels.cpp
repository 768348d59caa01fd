// The kernels of a stage without a Solver, in double and in float.
#include "scheme/one_cell.hpp"
#include "support/catch.hpp"

using namespace one_cell;

namespace {

const Medium<OpacityPerMass> clear{{}, 1, {0, 0}};

Traced system_in(const Medium<OpacityPerMass>& medium) {
  Traced system{};
  system.medium = &medium;
  system.most[0] = 1;
  return system;
}

// gas(x) gives the gas, which carries the tracer 0.5 + x/10 through faint, isotropic light.
template <class Real, class Gas>
Line<Real> line_of(const Gas& gas) {
  Line<Real> line{};
  for (int i = 0; i < 7; ++i) {
    Cell<Traced, Real>& cell = line.cells[i];
    convert(gas(i - 3.0), cell.gas);
    cell.entropy = entropy_density(IdealGas{}, cell.gas.p);
    cell.radiation = {Real(1e-6), {}};
    cell.zamo = reduced(stress(M1{}, cell.radiation, cell.gas.u, lorentz_factor(cell.gas.u)).row);
    cell.tracers[0] = Real(0.5 + 0.1 * (i - 3));
  }
  return line;
}

template <class Real>
Exchanged<Real> state_of(const GasState<Real>& gas, const Comoving<Real>& light) {
  const Real W = lorentz_factor(gas.u);
  return {gas, light, conserved(IdealGas{}, gas, W), stress(M1{}, light, gas.u, W).row, {}};
}

}  // namespace

TEMPLATE_TEST_CASE("a stage carries a slope of density and of a tracer along", "", double, float) {
  const auto flow = [](double slope) {
    const auto gas = [slope](double x) { return GasState<double>{1 + slope * x, 1, {0.75, 0, 0}}; };
    return stepped(system_in(clear), line_of<TestType>(gas), TestType(0.5));
  };
  CHECK(flow(0.1).gas.rho == Approx(1 - 0.1 * 0.6 * 0.5).epsilon(1e-5));
  CHECK(flow(0.1).gas.p == Approx(1).epsilon(1e-5));
  CHECK(flow(0).tracers[0] == Approx(0.5 - 0.1 * 0.6 * 0.5).epsilon(1e-5));
}

TEST_CASE("a positive variable's face value lies between its bounds, and a signed one need not") {
  const auto faces = [](std::array<double, 6> q) {
    std::array<Primitive<Traced, double>, 2> sides{};
    using State = Primitive<Traced, double>;
    reconstruct<State>(
        Mp5{}, [&q](int i) { return filled<State>(q[i + 2]); }, sides[0], sides[1]);
    return sides[0];
  };
  const auto valley = faces({25, 9, 1, 1, 9, 25});  // (2x - 1)^2, which is 0 at the face
  CHECK(valley.gas.u.x == Approx(0).margin(1e-14));
  CHECK(valley.gas.rho == 0.5);
  CHECK(valley.radiation.J == 0.5);
  const auto cliff = faces({1e-2, 0.1, 1, 100, 200, 300});
  CHECK(cliff.gas.u.x > 4);
  CHECK(cliff.gas.p == 2);
}

TEMPLATE_TEST_CASE("fast gas is cold unless it is warm, lit or near a shock", "", double, float) {
  const auto cold = [](double p, double jump, const Medium<OpacityPerMass>& medium = clear) {
    const auto line = line_of<TestType>([=](double x) {
      return GasState<double>{1, p, {0.3 - 0.002 * x - (x > 0 ? jump : 0), 0, 0}};
    });
    auto lit = line;
    for (auto& cell : lit.cells) cell.radiation.J = 1;
    return switch_state<TestType>(system_in(medium), lit, 1, true).cold;
  };
  CHECK(cold(1e-6, 0));
  CHECK_FALSE(cold(1e-2, 0));
  CHECK_FALSE(cold(1e-6, 0.1));
  CHECK(cold(1e-6, -0.1));  // a rarefaction makes no heat
  CHECK_FALSE(cold(1e-6, 0, {{}, 1, {1, 0}}));
}

TEMPLATE_TEST_CASE("an overshoot waits for first order, and is then cut", "", double, float) {
  using Real = TestType;
  const auto mended = [](double flux, bool first_order) {
    FourMomentum<Real> row{1, {0, Real(flux), 0}};
    const FluxLimit<Real> what = limit_flux<Real>(true, first_order, 1, row);
    return std::tuple{what.waiting, what.cut, row.energy, row.momentum.y};
  };
  CHECK(mended(2, false) == std::tuple{true, false, Real(1), Real(2)});
  CHECK(mended(2, true) == std::tuple{false, true, Real(1), Real(1)});
  CHECK(std::get<0>(mended(1.002, false)));
  CHECK(std::get<1>(mended(1.0005, false)));
  const Real rounded = 1 + 100 * epsilon<Real>();
  CHECK(mended(rounded, false) == std::tuple{false, false, rounded, rounded});
}

TEST_CASE("a source that turns a beam too far is scaled, and one that is too small is left") {
  FourMomentum<double> row{1, {0.7, 0, 0.8}};
  CHECK_FALSE(limit_source<double>(true, {0, {0.05, 0, 0}}, row));
  CHECK(row.momentum.x == 0.7);
  CHECK(limit_source<double>(true, {0, {GENERATE(0.2, -0.2), 0, 0}}, row));
  CHECK(row.momentum.x == Approx(0.6));
  CHECK((row.energy == 1 && row.momentum.z == 0.8));
}

TEST_CASE(
    "motion pays with energy at infinity and keeps its heat and angular momentum, up to its "
    "limit") {
  const Vec3<double> u{0.1, 0.2, 0.3}, shift{0.4, 0, 0};
  const GasConserved<double> before =
      conserved(IdealGas{}, GasState<double>{1, 1e-3, u}, lorentz_factor(u));
  const Vec3<double> v = (1 / lorentz_factor(u)) * u, free{v.x - shift.x, v.y, 0};
  GasConserved<double> U = before;
  CHECK_FALSE(take_from_motion(1e-4, v, free, U));
  CHECK(U.energy - before.energy - inner(shift, U.momentum - before.momentum) ==
        Approx(-1e-4).epsilon(1e-3));
  CHECK(U.momentum.z == before.momentum.z);
  CHECK(inverted(IdealGas{}, U, {1, 1e-3, u}).gas.p == Approx(1e-3).epsilon(1e-3));
  CHECK(take_from_motion(1.0, v, free, U));
  CHECK(norm2(U.momentum - before.momentum) < 0.003 * norm2(free) * 1.3);
}

TEMPLATE_TEST_CASE("each floor raises its own variable, and the ceiling slows the gas alone", "",
                   double, float) {
  using Real = TestType;
  const Exchanged<Real> before = state_of<Real>({1, 2, {0, 3, 0}}, {4, {}});
  const auto after = [&](const Floors<Real>& least, double ceiling, bool changed = true) {
    Exchanged<Real> state = before;
    CHECK(apply_floors<M1>(IdealGas{}, least, ceiling, state) == changed);
    const Exchanged<Real> consistent = state_of(state.gas, state.comoving);
    CHECK(state.gas_conserved.energy == Approx(consistent.gas_conserved.energy));
    CHECK(state.radiation.energy == Approx(consistent.radiation.energy).epsilon(1e-4));
    return state;
  };
  CHECK(after({1, 2, 4}, 10, false).gas.p == 2);
  CHECK(after({5, 0, 0}, 10).gas.rho == 5);
  CHECK(after({0, 5, 0}, 10).gas.p == 5);
  CHECK(after({0, 0, 5}, 10).comoving.J == 5);
  CHECK(after({}, 2).gas.u.y == Approx(std::sqrt(3.0)));
  CHECK(after({}, 2).radiation.energy == before.radiation.energy);
}

TEST_CASE("gas without heat gets first order, then its entropy, then its old adiabat") {
  const Traced system = system_in(clear);
  Cell<Traced, double> cell{};
  cell.gas = {1, 1e-3, {1, 0, 0}}, cell.radiation = {1, {}};
  cell.entropy = std::pow(2e-3, 0.6);
  auto U = conserved_of(system, cell);
  U.gas.energy *= 0.9;
  const ExchangeInput<double> input{U.gas, U.radiation, cell.gas, 1, {}};
  CHECK(scalar_recovery(system, U, input, false).failure == outcome::unphysical);
  const ScalarRecovery<double> by_entropy = scalar_recovery(system, U, input, true);
  CHECK((by_entropy.failure == 0 && by_entropy.by_entropy));
  CHECK(by_entropy.outcome.state.gas.p == Approx(2e-3).epsilon(0.01));
  U.entropy = -1;
  CHECK(scalar_recovery(system, U, input, true).outcome.state.gas.p == Approx(1e-3).epsilon(0.01));
  ExchangeInput<double> empty = input;
  empty.gas.mass = -1;
  CHECK(scalar_recovery(system, U, empty, true).failure == outcome::lost);
}

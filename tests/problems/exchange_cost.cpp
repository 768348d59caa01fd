// Beams in hot, thin gas must not make the implicit step dear. Its cost is counted in calls of the
// opacity law.
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/compton.hpp"
#include "solver/states.hpp"

using namespace states;

namespace {

constexpr Units units{1.4, 1e-3, 0.6};
constexpr double kelvin = units.kelvin();

struct CountedLaw {
  decltype(Thomson(units) + Bremsstrahlung(units, 0.7) + Compton(units)) law =
      Thomson(units) + Bremsstrahlung(units, 0.7) + Compton(units);
  double* calls = nullptr;

  template <class Real>
  Means<Real> operator()(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    *calls += 1;
    return law(at, around);
  }
};

using Column = Solver<Mapped<Schwarzschild, LogRadius>, M1, Minmod, CountedLaw>::With<PhotonNumber>;

const Axis radius{48, std::log(4.84), std::log(12.0), Boundary::mirror, Boundary::fixed};

// The calls of the law in a step: the mean of those up to t_end, over those of the first.
template <class Initial, class FloorAt>
double growth_of_cost(const Grid& grid, double t_end, const Initial& initial,
                      const FloorAt& floor) {
  double calls = 0;
  Column column(
      {.grid = grid, .a_rad = units.a_rad(), .opacity = {.calls = &calls}, .lorentz_ceiling = 20},
      initial);
  column.set_floors(floor);
  calls = 0;
  column.step();
  const double first = calls;
  column.advance(t_end);
  const auto repairs = column.ledger().repairs;
  CHECK(repairs.at("approximate_exchange") == 0);
  CHECK((repairs.contains("safe_path") && repairs.at("safe_path") > 0));
  return calls / (first * static_cast<double>(column.steps()));
}

}  // namespace

TEST_CASE("the shock of a stream that falls onto a neutron star is cheap") {
  const auto gas = [](const Point& at, double share) {
    const double rho = share * std::pow(at.x.x / 4.84, -1.5), T = 1e7 * kelvin;
    return State{
        rho, rho * T, {-std::sqrt(2 / (at.x.x - 2)), 0, 0}, units.a_rad() * std::pow(T / 10, 4)};
  };
  const Axis angle{
      32, 0, 0.4, Boundary::mirror, Boundary::outflow, {}, RadiationBoundary::vacuum()};
  CHECK(growth_of_cost(
            {radius, angle, {1, 0, 2 * pi}}, 3,
            [&](const Point& at) { return gas(at, at.x.y < 0.1 ? 1 : 1e-3); },
            [&](const Point& at) {
              const State thin = gas(at, 1e-3);
              return Floor{0.1 * thin.rho, 1e-3 * thin.p, 1e-3 * thin.Ehat};
            }) < 3);
}

TEST_CASE("so is a hard beam that enters a fast corona from its base") {
  Axis lit = radius;
  lit.lower_edge = Boundary::outflow, lit.lower_radiation = RadiationBoundary::flux(1e-4, 0.01);
  CHECK(growth_of_cost(
            {lit, {1, 1.5, pi - 1.5}}, 5,
            [](const Point&) {
              return State{
                  .rho = 1e-3, .p = 1e-6, .u = {-0.7, 0, 0}, .Ehat = 1e-12, .T_colour = 1e-3};
            },
            [](const Point&) { return Floor{}; }) < 3);
}

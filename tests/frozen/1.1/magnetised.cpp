// One Solver with the field, the dynamo, photons, viscosity and a tracer, on a patch of the
// equator.
#include <m1rad/m1rad.hpp>

#include "../1.0/check.h"

using namespace m1rad;

namespace {

constexpr double pi = 3.141592653589793;
constexpr double far = 1e5;  // a radius at which the patch is planar

// Dust that scatters, and Compton exchange with a constant coefficient.
struct Law {
  double dust = 0, compton = 0;

  template <class Real>
  Means<Real> operator()(const Conditions<Real>& at, const Surroundings<Real>& around) const {
    const Real zero(0.0);
    return {zero, dust * at.rho * around.tracers[0], zero, Real(compton), zero, zero};
  }
};

using Patch = Solver<SphericalMinkowski, M1, Minmod, Law>::With<MagneticField, Dynamo, PhotonNumber,
                                                                RadiativeViscosity, Tracers<1>>;
using PatchSetup = Setup<SphericalMinkowski, Minmod, Law>;
using Initial = std::function<State(const Point&)>;

PatchSetup setup_of(int cells, double r = far) {
  return {.grid = {{cells, r, r + 1}, {4, pi / 2 - 2 / r, pi / 2 + 2 / r}},
          .gas = {1.5},
          .tracers = {{.name = "dust", .least = 0, .most = 1}},
          .field_ceilings = {.b2_over_rho = 1e4, .b2_over_p = 1e6},
          .viscosity = {.coefficient = 0, .least_length = 1},
          .local_steps = false,
          .dynamo = {.growth = 0, .damping = 0, .spin = 0}};
}

Patch patch_of(const PatchSetup& setup, const Initial& initial) { return {setup, initial}; }

double pulse(const Point& at, double r = far) {
  return std::exp(-std::pow((at.x.x - r - 0.35) / 0.1, 2));
}

double centroid(const Patch& solver, double (*of)(const State&)) {
  double sum = 0, moment = 0;
  solver.block().for_each([&](const Index& cell) {
    sum += of(solver.state(cell));
    moment += of(solver.state(cell)) * (solver.point(cell).x.x - far);
  });
  return moment / sum;
}

// v_A^2 = B^2 / (rho h + B^2) = 1/4.
void alfven_pulse() {
  Patch solver = patch_of(setup_of(24), [](const Point& at) {
    const double u = 1e-3 * pulse(at), B = std::pow(far / at.x.x, 2);
    return State{.rho = 1.5, .p = 0.5, .u = {0, 0, u}, .Ehat = 1e-6, .B = {B, 0, -2 * u}};
  });
  solver.advance(0.4);
  WITHIN(centroid(solver, [](const State& s) { return s.B.z; }), 0.55, 0.01);
  CHECK(solver.field_divergence() < 1e-10);
  const Flow flow = solver.flow(0, 13);
  NEAR(flow.magnetic_flux, 2 * far, 1e-3);
  CHECK(flow.field_energy > 0 && flow.momentum.z > 0);
  NEAR(flow.energy(), flow.gas_energy + flow.field_energy + flow.radiation_energy, 1e-9);
}

void carried_dust() {
  PatchSetup setup = setup_of(24);
  setup.tracers = {Tracer{"dust", -1, 1}}, setup.opacity = {1e-3, 0};
  Patch solver = patch_of(setup, [](const Point& at) {
    return State{2, 1, {0.75, 0, 0}, 1e-6, {}, {pulse(at)}, {}, 0};
  });
  solver.advance(0.25);
  WITHIN(centroid(solver, [](const State& s) { return s.tracers[0]; }), 0.5, 0.01);
  const double depth = optical_depth(solver, 0, Toward::upper)[{0, 1, 0}];
  NEAR(depth, 2e-3 * 0.1 * std::sqrt(pi) * (1.25 - 0.75), 0.01);
}

// A_phi = R^2 gives the uniform vertical field 2.
void ceilings_in_a_vertical_field() {
  PatchSetup setup = setup_of(4);
  setup.field_ceilings = FieldCeilings{2, 8};
  const Initial gas = [](const Point&) { return State{1, 0.1, {}, 1e-6}; };
  Patch solver(setup, gas, [](const Point& at) {
    return Vec3<double>{0, 0, std::pow(at.x.x * std::sin(at.x.y), 2)};
  });
  const double mass = 4 * far;
  solver.step(1e-3);
  const State state = solver.state({1, 1, 0});
  NEAR(state.B.y, -2, 1e-3);
  NEAR(comoving_field2(state), 4, 1e-3);
  NEAR(state.rho, 2, 1e-3);
  NEAR(state.p, 0.5, 1e-3);
  const Point at = solver.point({1, 1, 0});
  NEAR(at.coordinate_field(state.B).y, -2 / far, 1e-3);
  NEAR(at.zamo_field(at.coordinate_field(state.B)).y, state.B.y, 1e-12);
  const Ledger ledger = solver.ledger();
  const Addition made = ledger.added_by.at("floor");
  NEAR(made.mass, mass, 1e-3);
  NEAR(made.gas_energy, 0.8 * mass, 1e-2);
  NEAR(ledger.added_outside.at("floor").mass, made.mass, 1e-12);
  NEAR(ledger.repaired_energy(), made.gas_energy + made.radiation_energy, 1e-2);
}

void heating() {
  Patch solver = patch_of(setup_of(4), [](const Point&) { return State{1, 1, {}, 1}; });
  solver.set_heating([](const Point&, const State&, double time) {
    return time < 9 ? Heating{.gas = 2, .radiation = 3} : Heating{0, 0};
  });
  solver.advance(0.2);
  NEAR(solver.state({1, 1, 0}).p, 1.2, 1e-3);
  NEAR(solver.state({1, 1, 0}).Ehat, 1.6, 1e-3);
  NEAR(solver.ledger().supplied, 4 * far, 1e-3);
}

// At a fixed number of photons, d T_colour / dt = compton T_colour (T - T_colour).
void compton_heating() {
  PatchSetup setup = setup_of(4);
  setup.opacity = {0, 10};
  Patch solver = patch_of(setup, [](const Point&) {
    return State{.rho = 1, .p = 0.1, .Ehat = 1e-8, .T_colour = 0.02};
  });
  solver.advance(1);
  const double colour = 0.1 / (1 + 4 * std::exp(-1));
  NEAR(solver.state({1, 1, 0}).T_colour, colour, 0.01);
  NEAR(solver.state({1, 1, 0}).Ehat, 1e-8 * colour / 0.02, 0.01);
}

// Without viscosity, light that is sheared stays so.
double shear_left(const Viscosity& viscosity) {
  PatchSetup setup = setup_of(24, 10);
  setup.viscosity = viscosity;
  Patch solver = patch_of(setup, [](const Point& at) {
    return State{.rho = 1, .p = 1, .Ehat = 1, .Fhat = {0, 0, 0.01 * pulse(at, 10)}};
  });
  solver.advance(0.2);
  return solver.state({8, 1, 0}).Fhat.z / 0.01;
}

// The rates of docs/magnetic.md at r = 40.375, where f = 0.8 and the field has half the pressure.
void dynamo() {
  const auto field_after = [](const DynamoRates& rates) {
    PatchSetup setup = setup_of(4, 40);
    setup.dynamo = rates;
    Patch solver = patch_of(setup, [](const Point&) {
      return State{1, 1, {}, 1e-6, {}, {}, {0, 0, 1}};
    });
    solver.advance(0.01);
    return solver.state({1, 1, 0}).B;
  };
  const double orbits = 0.01 / (2 * pi * std::pow(40.375, 1.5));
  const Vec3<double> off = field_after({0, 0, 0});
  NEAR(std::log(field_after({0, 100, 0}).z / off.z), -100 * (5 - 1) * 0.8 * orbits, 0.1);
  CHECK(field_after({100, 0, 0}).x - off.x > 10 * orbits);
}

void aggregates_in_order() {
  const PatchSetup setup{{}, {}, {1.4},         2,      {},     {},   0.4,        50,
                         1,  {}, {{"a", 2, 3}}, {4, 5}, {6, 7}, true, {8, 9, 0.5}};
  CHECK(setup.tracers.at(0).least == 2 && setup.tracers.at(0).most == 3 && setup.local_steps);
  CHECK(setup.field_ceilings.b2_over_rho == 4 && setup.field_ceilings.b2_over_p == 5);
  CHECK(setup.viscosity.coefficient == 6 && setup.viscosity.least_length == 7);
  CHECK(setup.dynamo.growth == 8 && setup.dynamo.damping == 9 && setup.dynamo.spin == 0.5);
  const State state{1, 2, {}, 3, {}, {4, 5}, {6, 7, 8}, 9};
  CHECK(state.tracers[1] == 5 && state.B.y == 7 && state.T_colour == 9);
  const Flow flow{1, 2, 3, 4, {5, 6, 7}, 8};
  CHECK(flow.field_energy == 4 && flow.momentum.y == 6 && flow.magnetic_flux == 8);
  const Ledger ledger{{}, {}, {}, {{"a", Addition{1, 2, 3}}}, {}, 4, 5};
  const Addition made = ledger.added_by.at("a");
  CHECK(made.mass == 1 && made.gas_energy == 2 && made.radiation_energy == 3);
  CHECK(ledger.supplied == 4 && ledger.radiated == 5);
  CHECK(Heating{1, 2}.radiation == 2);
}

}  // namespace

int main() {
  alfven_pulse();
  carried_dust();
  ceilings_in_a_vertical_field();
  heating();
  compton_heating();
  CHECK(shear_left({0.25, 1}) < 0.95 * shear_left({0, 1}));
  dynamo();
  aggregates_in_order();
  return failures != 0;
}

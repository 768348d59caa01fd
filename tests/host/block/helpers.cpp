// Sharing a pressure, ghost cells, luminosity, optical depth, and the refusal of bad input.
#include <numbers>

#include "arrays.hpp"
#include "consumer/block_calls.hpp"
#include "m1rad/metric/kerr.hpp"
#include "m1rad/metric/maps.hpp"

namespace {

using namespace m1rad;
using std::numbers::pi;

}  // namespace

TEST_CASE("A C++17 host can give the options in the order of the manual") {
  const double edge = 0;
  const host::BlockOptions given{{8, 1, 1}, 4, {2, 1, 1}, {&edge}, 50, {100, 200}, {1.25}, {0.5}};
  CHECK((given.cells[0] == 8 && given.ghosts == 4 && given.spacing[0] == 2));
  CHECK((given.edges[0] == &edge && given.lorentz_ceiling == 50));
  CHECK((given.field_ceilings.b2_over_rho == 100 && given.field_ceilings.b2_over_p == 200));
  CHECK((given.recon.theta == 1.25 && given.viscosity.coefficient == 0.5));
}

TEST_CASE("Gas and light share a pressure at one temperature") {
  Arrays a({.cells = {30, 1, 1}});
  GreyBlock block(grey(), a.options);
  block.set_metric(flat);
  const auto total = [](const Place& p) { return std::pow(2.0, p[0] - 20); };
  a.for_all([&](const Place& p) { a.set(p, {{3, 2.5 * total(p), {0.75, 0, 0}}, {}}); });
  block.share_pressure(a);
  a.for_all([&](const Place& p) {
    const double T = 0.4 * at(a.primitives.thermal, p) / 3, Ehat = 300 * std::pow(T, 4);
    CHECK(3 * T + Ehat / 3 == Approx(total(p)).epsilon(1e-14));
    CHECK(a.E(p) == Approx(Ehat * (1 + 0.75)).epsilon(1e-13));  // (4 W^2 - 1) / 3
    CHECK(a.E(p) * at(a.primitives.radiation, p, 1) == Approx(Ehat * 1.25).epsilon(1e-13));
  });
}

TEST_CASE("A field of a dense array starts at its variable") {
  double array[5][2][3][4]{};
  CHECK(&at(m1rad_field_of(&array[0][0][0][0], 4, 3, 2, 1), {3, 2, 1}, 2) == &array[3][1][2][3]);
}

TEST_CASE("A field of any layout follows from five addresses") {
  double harm[4][3][2][5]{}, plane[5][4][3]{};
  const m1rad_field cells_first =
      m1rad_field_from(&harm[0][0][0][1], &harm[1][0][0][1], &harm[0][1][0][1], &harm[0][0][1][1],
                       &harm[0][0][0][2]);
  CHECK(&at(cells_first, {3, 2, 1}, 2) == &harm[3][2][1][3]);
  double* first = &plane[1][0][0];
  CHECK(&at(m1rad_field_from(first, &plane[1][1][0], &plane[1][0][1], first, &plane[2][0][0]),
            {3, 2, 0}, 2) == &plane[3][3][2]);
}

TEST_CASE(
    "The time step follows the fastest signal, and has the Courant number that was asked for") {
  const double edges[]{0, 1, 2, 3, 4, 5, 5.25, 5.5, 5.75, 6.75, 7.75, 8.75, 9.75, 10.75};
  const Arrays row({.cells = {7, 1, 1}, .edges = {edges}});
  GreyBlock beam(grey(), row.options);
  beam.set_metric([](auto... /*place*/) {  // light moves at lapse / sqrt(g_xx) = 2/3
    return host::geometry(Sym4<double>{-4, {}, {9, 0, 0, 1, 0, 1}});
  });
  row.for_all([&](const Place& p) { row.set(p, {{1, 1, {}}, {1, {1.0 / 3, 0, 0}}}); });
  beam.fluxes(row, 0);
  CHECK(beam.time_step(0.8) == Approx(0.8 * 0.25 * 1.5));
  CHECK(beam.time_step(-1) == 0);
  CHECK_THAT(beam.error(), containing("Courant"));

  const Arrays a({.cells = {5, 4, 3}, .spacing = {1, 0.5, 2}});
  GreyBlock block(grey(0, GENERATE(0.0, 1.0, 1e3)), a.options);
  block.set_metric(flat);
  block.fluxes(a, 0);
  const double dt = block.time_step(0.8), at_light_speed = 0.8 / (1 + 2 + 0.5);
  CHECK((dt > at_light_speed / 1.5 && dt < at_light_speed * 1.733));
  CHECK(block.fluxes(a, dt).courant == Approx(0.8));
}

TEST_CASE("The ceiling on b^2/p counts the gas's pressure, however bright the light") {
  const Arrays a({.field_ceilings = {.b2_over_p = 2}});
  GreyBlock block(grey(), a.options);
  block.set_metric(flat);
  a.set({}, {{1, 0.01, {}}, {1e3, {}}});
  at(a.primitives.B, {}) = at(a.conserved.B, {}) = 1;
  block.to_conserved(a);
  CHECK(block.exchange(a, 0.1).floor == 1);
  CHECK(0.4 * at(a.primitives.thermal, {}) == Approx(0.5));
}

TEST_CASE("The guide's stage keeps an equilibrium") {
  const Arrays a({.cells = {8, 1, 1}});
  host::Tally tally;
  const auto gcov = [](auto... /*place*/) { return Sym4<double>{-4, {}, {1, 0, 0, 1, 0, 1}}; };
  CHECK(block_calls(grey(5, 5).medium, gcov, a, tally) == nullptr);
  CHECK((tally.exchanges == 8 && repairs_in(tally) == 0));
  CHECK(0.4 * at(a.primitives.thermal, {5, 0, 0}) + a.E({5, 0, 0}) / 3 == Approx(0.4));
}

TEST_CASE("No light crosses a mirror, and none enters by an outflow") {
  const int kind = GENERATE(int{M1RAD_MIRROR}, int{M1RAD_OUTFLOW});
  Arrays a({.cells = {5, 4, 1}});
  GreyBlock block(grey(), a.options);
  block.set_metric([](auto... /*place*/) {  // oblique axes
    return host::geometry(Sym4<double>{-1, {}, {1, 0.4, 0.2, 2, 0.1, 1}});
  });
  a.for_own([&](const Place& p) { a.set(p, {{1, 1, {}}, {2.0, {0.4, -0.3, 0.1}}}); });
  for (const int d : {0, 1}) {
    for (const bool upper : {false, true}) block.fill_ghosts(a, d, upper, kind);
  }
  block.fluxes(a, 0);
  CHECK(a.E({0, 0, 0}) == 2);
  const double along_x = block.luminosity(0, 5), along_y = block.luminosity(1, 5);
  CHECK((along_x > 0 && along_y < 0));
  if (kind == M1RAD_MIRROR) {
    for (const int face : {3, 8}) CHECK(std::abs(block.luminosity(0, face)) < 1e-13);
    for (const int face : {3, 7}) CHECK(std::abs(block.luminosity(1, face)) < 1e-13);
  } else {
    CHECK(block.luminosity(0, 3) < 1e-13);
    CHECK(block.luminosity(1, 7) > -1e-13);
    CHECK(block.luminosity(0, 8) == Approx(along_x).epsilon(0.02));
    CHECK(block.luminosity(1, 3) == Approx(along_y).epsilon(0.02));
  }
  CHECK(block.error() == nullptr);
}

TEST_CASE("A star's luminosity is redshifted, and a moving slab's depth depends on the direction") {
  Arrays a({.cells = {8, 32, 1}, .spacing = {0.01, pi / 32, 2 * pi}});
  GreyBlock block(grey(0.01, 0.02), a.options);
  block.set_metric([&](int where, int i, int j, int /*k*/) {
    const double r = 4 + a.x(0, {i, j, 0}, where), R = r * std::sin(a.x(1, {i, j, 0}, where));
    return host::geometry(Sym4<double>{2 / r - 1, {}, {1 / (1 - 2 / r), 0, 0, r * r, 0, R * R}});
  });
  a.for_all([&](const Place& p) {
    const double lapse = std::sqrt(1 - 2 / (4 + a.x(0, p)));
    a.set(p, {{1, 1, {0.75 * lapse, 0, 0}}, {3, {0.5 * lapse, 0, 0}}});
  });
  block.fluxes(a, 0);
  CHECK(block.luminosity(0, 3) == Approx(4 * pi * 16 * 1.5 * 0.5).epsilon(1e-3));  // lapse^2 = 0.5

  const m1rad_field depth = a.field(1);
  const auto distance = [](double r) {
    return std::sqrt(r * (r - 2)) + 2 * std::log(std::sqrt(r) + std::sqrt(r - 2));
  };
  block.optical_depth(a, 0, true, depth);
  CHECK(at(depth, {4, 9, 0}) ==
        Approx(0.03 * 0.5 * (distance(4.08) - distance(4.015))).epsilon(1e-4));
  block.optical_depth(a, 0, false, depth);
  CHECK(at(depth, {9, 9, 0}) == Approx(0.03 * 2 * (distance(4.065) - distance(4))).epsilon(1e-4));
  block.optical_depth(a, 1, false, depth);
  CHECK(at(depth, {3, 18, 0}) == Approx(0.03 * 1.25 * 4.005 * 15.5 * pi / 32));
}

TEST_CASE("A block says what is wrong with its input, and then does nothing") {
  const auto of_options = [](const host::BlockOptions& options) {
    const char* error = GreyBlock(grey(), options).error();
    return std::string(error == nullptr ? "" : error);
  };
  CHECK_THAT(of_options({.cells = {8, 1, 1}, .ghosts = 2}), containing("3 layers"));
  CHECK_THAT(of_options({.cells = {8, 0, 1}}), containing("1 cell"));
  CHECK_THAT(of_options({.cells = {1 << 30, 1 << 30, 8}}), containing("at most"));
  CHECK_THAT(of_options({.spacing = {1, -1, 1}}), containing("spacing"));
  CHECK_THAT(of_options({.lorentz_ceiling = 1}), containing("lorentz_ceiling"));
  CHECK_THAT(of_options({.recon = {3}}), containing("theta"));

  const auto after = [](const std::function<void(GreyBlock&, Arrays&)>& mistake,
                        bool metric = true) {
    Arrays a({.cells = {8, 1, 1}});
    GreyBlock block(grey(), a.options);
    if (metric) block.set_metric(flat);
    mistake(block, a);
    CHECK(block.fluxes(a, 0.1).invalid_input > 0);
    CHECK(at(a.fluxes[0].radiation, {4, 0, 0}, 1) == 0);
    return std::string(block.error() == nullptr ? "" : block.error());
  };
  const double nan = std::nan("");
  CHECK_THAT(after([](auto&, auto&) {}, false), containing("set_metric"));
  CHECK_THAT(after([](auto&, auto& a) { a.primitives.u.component = 0; }), containing("component"));
  CHECK_THAT(after([](auto&, auto& a) { a.source.component = 0; }), containing("source"));
  CHECK_THAT(after([](auto& b, auto& a) { b.add_source(a, 0.1); }), containing("first"));
  CHECK_THAT(after([](auto& b, auto& a) {
               a.source = a.conserved.entropy = {};
               b.fluxes(a, 0.1), b.exchange(a, 0.1);
               at(a.fluxes[0].radiation, {4, 0, 0}, 1) = 0;
             }),
             containing("add_source"));
  CHECK_THAT(after([](auto& b, auto& a) { b.exchange(a, -1); }), containing("dt"));
  CHECK_THAT(after([](auto& b, auto& a) { a.conserved.B = {}, b.exchange(a, 1); }),
             containing("both"));
  CHECK_THAT(after([](auto& b, auto&) { (void)b.time_step(1); }), containing("first"));
  CHECK_THAT(after([](auto& b, auto& a) { b.entropy_fluxes(a); }), containing("first"));
  CHECK_THAT(after([](auto& b, auto& a) {
               b.fluxes(a, 0.1), b.exchange(a, 0.1);
               at(a.fluxes[0].radiation, {4, 0, 0}, 1) = 0;
             }),
             containing("entropy_fluxes"));
  CHECK_THAT(after([](auto& b, auto& a) {
               b.invert(a, {0, 0, 0}, {15, 1, 1});
             }),
             containing("range"));
  CHECK_THAT(after([](auto& b, auto& a) { b.fill_ghosts(a, 1, true, M1RAD_MIRROR); }),
             containing("axis"));
  CHECK_THAT(after([](auto& b, auto& a) { b.fill_ghosts(a, 0, true, 2); }), containing("OUTFLOW"));
  CHECK_THAT(
      after([&](auto& b, auto&) { b.set_floors([&](auto...) { return host::CellFloor{nan}; }); }),
      containing("floor"));
  const auto with = [&](const host::Geometry<double>& geometry) {
    return after([&](auto& b, auto&) { b.set_metric([&](auto...) { return geometry; }); });
  };
  const Sym3<double> unit{1, 0, 0, 1, 0, 1};
  CHECK_THAT(with(host::geometry(Sym4<double>{1, {}, unit})), containing("spacelike"));
  CHECK_THAT(with(host::geometry(Sym4<double>{-1, {}, unit}, 0)), containing("weight"));
  CHECK_THAT(with(host::geometry(host::Slice<double>{1, {}, unit})), containing("set_slices"));
}

TEST_CASE("A block refuses centres that are singular, or that do not lie between their faces") {
  // The metric of a spinning hole, in ln r and theta. shift(where, d) is in cells.
  using Shift = std::function<double(int, int)>;
  const auto error_of = [](const Place& cells, double theta_from, double theta_to,
                           const Shift& shift) {
    const Arrays a(
        {.cells = cells, .spacing = {3.0 / cells[0], (theta_to - theta_from) / cells[1], 1}});
    GreyBlock block(grey(), a.options);
    block.set_metric([&](int where, int i, int j, int k) {
      const auto x = [&](int d) {
        return a.x(d, {i, j, k}, where) + shift(where, d) * a.options.spacing[d];
      };
      const double theta = theta_from + x(1);  // HARM keeps it off 0
      const Mapped<KerrSchild, LogRadius> metric{{0.9}, {}};
      return host::geometry(metric(Vec3<double>{0.3 + x(0), theta == 0 ? 1e-20 : theta, 0}));
    });
    return std::string(block.error() == nullptr ? "" : block.error());
  };
  const Shift right = [](int, int) { return 0.0; };
  const Shift corner = [](int where, int) { return where == M1RAD_CENTRE ? -0.5 : 0; };
  const Shift upper_faces = [](int where, int d) { return where == d ? 1.0 : 0; };
  const Shift centres_only = [](int where, int d) { return where == d ? 0.5 : 0; };
  const Shift swapped = [](int where, int d) { return where > 1 ? 0 : where == d ? 0.5 : -0.5; };
  for (const Place& cells : {Place{3, 3, 1}, {4, 32, 3}, {32, 4, 1}, {16, 1, 1}, {1, 5, 1}})
    CHECK(error_of(cells, 0, pi, right).empty());
  CHECK(error_of({24, 16, 1}, 0, pi, centres_only).empty());

  CHECK_THAT(error_of({24, 16, 1}, 0, pi, corner), containing("pole"));
  CHECK_THAT(error_of({24, 9, 1}, pi - 0.85, pi + 0.05, right), containing("pole"));
  for (const Shift& wrong : {corner, upper_faces, swapped})
    CHECK_THAT(error_of({24, 16, 1}, 0.5, 1.5, wrong), containing("between"));
  CHECK_THAT(error_of({24, 16, 1}, pi / 2, pi, corner), containing("between"));

  // Flat space in one dimension: a centre at the origin, a g_33 of 0, and a weight that vanishes.
  const auto radial = [](double first, double sine, const std::function<double(double)>& weight) {
    GreyBlock block(grey(), {.cells = {8, 1, 1}});
    block.set_metric([&](int where, int i, int /*j*/, int /*k*/) {
      const double r = first + i - (where == 0 ? 3.5 : 3), R = r * sine;
      return host::geometry(Sym4<double>{-1, {}, {1, 0, 0, r * r, 0, R * R}}, weight(r));
    });
    return std::string(block.error() == nullptr ? "" : block.error());
  };
  const auto one = [](double) { return 1.0; };
  CHECK(radial(0.5, 1, one).empty());
  CHECK_THAT(radial(1e-9, 1, one), containing("singular"));
  CHECK_THAT(radial(0.5, 0, one), containing("singular"));
  CHECK_THAT(radial(9, 1, [](double r) { return std::abs(r - 9) + 1e-9; }), containing("singular"));
}

TEST_CASE("Primitives that are not physical are counted, and do not spread") {
  Arrays a({.cells = {20, 1, 1}});
  GreyBlock block(grey(), a.options);
  block.set_metric(flat);
  at(a.primitives.rho, {4, 0, 0}) = -1, at(a.primitives.radiation, {5, 0, 0}, 1) = 2;
  at(a.primitives.radiation, {9, 0, 0}) = 0, at(a.primitives.u, {10, 0, 0}) = std::nan("");
  at(a.primitives.rho, {0, 0, 0}) = 0;  // a ghost cell is its own block's to count
  CHECK(block.fluxes(a, 0.1).invalid_input == 4);
  CHECK(a.rate({20, 0, 0}, 1) == 0);
}

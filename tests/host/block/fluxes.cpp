// A block's fluxes, sources and fallback.
#include <numbers>

#include "arrays.hpp"

namespace {

using namespace m1rad;
using std::numbers::pi;

// The worst errors of the mean flux and of the source, in a block of this spacing about a cell.
std::array<double, 2> errors_about(const spacetime::Cell& cell, double h, bool sliced) {
  Arrays a({.cells = {3, 3, 3}, .spacing = {h, h, h}});
  GreyBlock block(grey(), a.options);
  const auto metric = [&](int where, auto... index) {
    const auto x = [&](int d) { return a.x(d, {index...}, where) - 1.5 * h; };
    return mhd::Geometry(
        spacetime::matrix_at(cell.metric, cell.x + Vec3<double>{x(0), x(1), x(2)}));
  };
  if (sliced) {
    block.set_slices([&](auto... place) { return spacetime::slice_of(metric(place...)); },
                     [&](auto... /*place*/) { return cell.curvature(); });
  } else {
    block.set_metric([&](auto... place) { return host::geometry(metric(place...).gcov); });
  }
  a.for_all([&](const Place& p) { a.set(p, cell.primitives()); });
  block.fluxes(a, 0);
  REQUIRE(block.error() == nullptr);
  const auto row = [](const m1rad_field& f, const Place& p) {
    return FourMomentum<double>{at(f, p), {at(f, p, 1), at(f, p, 2), at(f, p, 3)}};
  };
  const Place middle{4, 4, 4};
  double of_flux = 0;
  for (int d = 0; d < 3; ++d) {
    const m1rad_field& F = a.fluxes[d].radiation;
    of_flux = std::max(
        of_flux, spacetime::mismatch(0.5 * (row(F, middle) + row(F, above(middle, d))),
                                     sliced ? cell.sliced_density(d + 1) : cell.density(d + 1)));
  }
  return {of_flux, spacetime::mismatch(row(a.source, middle), cell.source(sliced))};
}

// A beam that crosses the grid obliquely, into darkness.
void set_beam(const Arrays& a, int first_column = 0) {
  a.for_all([&](const Place& p) {
    const double r = std::hypot(p[0] + first_column - 11, p[1] - 8);
    a.set(p, {{1, 1, {}}, {1e-12 + std::exp(-r * r / 2), {0.79, 0.6 * std::cos(r / 9), 0}}});
  });
}

}  // namespace

TEST_CASE("A block's fluxes and sources tend to the covariant ones at second order") {
  for (unsigned seed = 0; seed < 4; ++seed) {
    const spacetime::Cell cell(seed);
    const auto coarse = errors_about(cell, 2e-2, seed % 2 == 1);
    const auto fine = errors_about(cell, 5e-3, seed % 2 == 1);
    CAPTURE(seed, coarse, fine);
    CHECK(std::max(fine[0], fine[1]) < 1e-3);
    CHECK(fine[0] < coarse[0] / 12);
    CHECK(fine[1] < coarse[1] / 12);
  }
}

TEST_CASE("Uniform light feels no force in spherical coordinates, from pole to pole") {
  const bool by_areas = GENERATE(false, true);
  std::vector<double> r(16);
  for (int i = 0; i < 16; ++i) r[i] = std::pow(1.3, i);
  const double dth = pi / 6;
  Arrays a({.cells = {9, 6, 1}, .spacing = {1, dth, 1}, .edges = {r.data()}});
  const auto metric = [&](int where, int i, int j) {
    const double R = where == 0 ? r[i] : (r[i] + r[i + 1]) / 2;
    return Sym4<double>{
        -1, {}, {1, 0, 0, R * R, 0, std::pow(R * std::sin(a.x(1, {i, j, 0}, where)), 2)}};
  };
  const auto size = [&](int where, int i, int j, int /*k*/) {
    const double dr = r[i + 1] - r[i], theta = (j - 3) * dth;
    if (!by_areas) return (where == 0 ? 1 : dr) * (where == 1 ? 1 : dth);
    return (where == 0 ? r[i] * r[i] : (std::pow(r[i + 1], 3) - std::pow(r[i], 3)) / 3) *
           std::abs(where == 1 ? std::sin(theta) : std::cos(theta) - std::cos(theta + dth));
  };
  GreyBlock block(grey(), a.options);
  if (by_areas) {
    block.set_metric(
        [&](int where, int i, int j, int) { return host::geometry(metric(where, i, j), 1); }, size);
  } else {
    block.set_metric(
        [&](int where, int i, int j, int) { return host::geometry(metric(where, i, j)); });
  }
  CHECK(block.fluxes(a, 0.1).first_order == 0);
  a.for_own([&](const Place& p) {
    for (int c = 0; c < 4; ++c) {
      const auto through = [&](int d, const Place& q) {
        return size(d, q[0], q[1], 0) * at(a.fluxes[d].radiation, q, c);
      };
      const double inflow =
          through(0, p) - through(0, above(p, 0)) + through(1, p) - through(1, above(p, 1));
      const double rate = at(a.source, p, c) + inflow / size(M1RAD_CENTRE, p[0], p[1], 0);
      CHECK(std::abs(rate) < 1e-13 * at(a.source, p, 1) * r[p[0]]);
    }
  });
  // The source of uniform light of E = 1 is 2 p / r along r, times the weight.
  a.source = a.conserved.entropy = {};
  block.fluxes(a, 0.1), block.add_source(a, 0.1);
  const Place p{5, 4, 0};
  const double weight = by_areas ? 1 : std::sqrt(metric(3, 5, 4).ss.yy * metric(3, 5, 4).ss.zz);
  CHECK(at(a.conserved.radiation, p, 1) ==
        Approx(0.1 * weight * 2 / 3 / ((r[5] + r[6]) / 2)).epsilon(0.01));
  CHECK(at(a.conserved.radiation, {12, 4, 0}, 1) == 0);
  block.exchange(a, 0.1);
  CHECK(block.error() == nullptr);
}

TEST_CASE("The fallback keeps a beam physical, and two blocks agree on the face between them") {
  const auto repairs_after = [](double tried_dt) {
    Arrays a({.cells = {16, 12, 1}});
    GreyBlock block(grey(), a.options);
    block.set_metric(flat);
    set_beam(a);
    a.conserved.entropy = {};
    block.to_conserved(a);
    const host::Tally moved = block.fluxes(a, tried_dt);
    CHECK((moved.first_order > 0) == (tried_dt > 0));
    CHECK(moved.courant == Approx(1.6 * tried_dt).epsilon(0.15));
    a.for_own([&](const Place& p) {
      for (int c = 0; c < 4; ++c) at(a.conserved.radiation, p, c) += 0.5 * a.rate(p, c);
    });
    return repairs_in(block.exchange(a, 0.5));
  };
  CHECK(repairs_after(0) > 10);
  CHECK(repairs_after(0.5) < repairs_after(0) / 5);

  Arrays whole({.cells = {16, 12, 1}}), part({.cells = {5, 12, 1}});
  const auto find = [](Arrays& a, int first_column) {
    GreyBlock block(grey(), a.options);
    block.set_metric(flat);
    set_beam(a, first_column);
    return block.fluxes(a, 0.5).first_order;
  };
  CHECK(find(whole, 0) > 0);
  for (int first = 0; first < 12; ++first) {
    find(part, first);
    int differences = 0;
    part.for_own([&](const Place& p) {
      for (int c = 0; c < 4; ++c)
        differences += part.rate(p, c) != whole.rate(above(p, 0, first), c);
    });
    CHECK(differences == 0);
  }
}

TEST_CASE("An opaque face has Fick's flux and the speed of sound in gas and light together") {
  Arrays a({.cells = {8, 3, 1}});
  GreyBlock block(grey(0, 1e4), a.options);
  block.set_metric(flat);
  a.for_all([&](const Place& p) {
    const double E = 1e-4 * (1 + 1e-3 * a.x(0, p));
    a.set(p, {{1, 1e-4, {}}, {E, {-1e-7 / 3e4 / E, 0, 0}}});
  });
  block.fluxes(a, 0.1);
  CHECK(-at(a.fluxes[0].radiation, {5, 4, 0}) == Approx(-1e-7 / 3e4).epsilon(1e-3));
  const double sound = std::sqrt(1.4 * 0.4e-4 + 4e-4 / 9);
  for (const int j : {2, 4, 6})
    CHECK(at(a.fluxes[0].trapped_speed, {5, j, 0}) == Approx(sound).epsilon(2e-3));
  for (const m1rad_field& borrowed : {a.fluxes[0].mass, a.fluxes[0].entropy}) {
    a.fluxes[0].trapped_speed = borrowed;
    block.fluxes(a, 0.1);
    CHECK(at(borrowed, {5, 4, 0}) == Approx(sound).epsilon(2e-3));
  }
}

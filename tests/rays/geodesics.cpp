// Null geodesics and the walk through cells, against Bardeen's orbits and the fluxes of Gold et al.
#include "m1rad/diagnostics/observer.hpp"
#include "m1rad/metric/maps.hpp"
#include "solver/states.hpp"

using namespace states;
using namespace m1rad::detail;

namespace {

using Modified = Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>;

const Grid sphere{{8, 2, 20}, {8, 0, pi}, {1, 0, 2 * pi}}, cube{{8, -9, 9}, {8, -9, 9}, {8, -9, 9}};

Grid modified_sphere(int cells, double outer) {
  return {{cells, 0, std::log(outer)}, {cells, 0, 1}, {1, 0, 2 * pi}};
}

template <class Metric>
bool falls_in(const Metric& metric, const Grid& grid, double inclination, double x, double y) {
  const SpacetimeOf<Metric> space(metric);
  const ImagePlane plane(space, grid, {.inclination = inclination, .distance = 1e6});
  const RayEnds ends =
      trace_back(metric, plane.photon(x, y), 1, {0.1, 30}, [](int, const RayArc&) { return true; });
  CHECK(ends.lost == 0);
  return ends.at_horizon != 0;
}

}  // namespace

TEST_CASE("photons keep to both circular orbits of Kerr, and have their periods") {
  const double a = 0.9, sense = GENERATE(1, -1);
  const double r = 2 * (1 + std::cos(2 * std::acos(-sense * a) / 3));
  const double omega = sense / (r * std::sqrt(r) + sense * a);
  double time = 0, angle = 0, worst = 0;
  trace_back(BoyerLindquist{a}, Photon<double>{{r, pi / 2, 0}, {0, 0, 1 / omega}}, 1, {0.1, 30},
             [&](int, const RayArc& arc) {
               time -= arc.duration, angle = arc.to.x.z;
               worst = std::max(worst, std::abs(arc.to.x.x / r - 1));
               return std::abs(angle) < 2 * pi;
             });
  CHECK(std::abs(angle) >= 2 * pi);
  CHECK(worst < 1e-4);
  CHECK(angle / time == Approx(omega).epsilon(1e-4));
}

// Bardeen (1973): the spherical photon orbit at r has these L_z/E and Carter's constant.
TEST_CASE("the edge of Kerr's shadow is right to 1e-4, in three coordinate systems") {
  const double a = 0.9, inclination = GENERATE(0.1, 1.0, pi / 2),
               share = GENERATE(-0.95, 0.02, 0.7);
  const auto edge = [&](double r) {
    const double xi = (r * r * (3 - r) - a * a * (r + 1)) / (a * (r - 1));
    const double eta = r * r * r * (4 * a * a - r * square(r - 3)) / square(a * (r - 1));
    return std::pair(-xi / std::sin(inclination),
                     eta + square(a * std::cos(inclination)) - square(xi / std::tan(inclination)));
  };
  double low = 1.5, high = 4;  // x grows with r
  for (int n = 0; n < 50; ++n) {
    const auto [x, y2] = edge((low + high) / 2);
    (x / std::sqrt(x * x + std::max(y2, 0.0)) < share ? low : high) = (low + high) / 2;
  }
  const double scale = GENERATE(1 - 1e-4, 1 + 1e-4);
  const double x = scale * edge(low).first, y = scale * std::sqrt(edge(low).second);
  CAPTURE(inclination, share, scale);
  CHECK(falls_in(BoyerLindquist{a}, sphere, inclination, x, y) == (scale < 1));
  CHECK(falls_in(CartesianKerrSchild{a}, cube, inclination, x, -y) == (scale < 1));
  CHECK(falls_in(Modified{{KerrSchild{a}, {}}, {0.3}}, modified_sphere(8, 20), inclination, x, y) ==
        (scale < 1));
}

// I_nu / nu^3 is invariant. Lengths are in GM/c^2 of 4.063e6 suns, which are 7778 pc away.
TEST_CASE("the five analytic models of Gold et al. (2020) have their fluxes") {
  const auto [a, A, alpha, h, l0, jansky] = GENERATE(
      table<double, double, double, double, double, double>({{0.9, 0, -3, 0, 0, 1.6465},
                                                             {0, 0, -2, 0, 1, 1.4360},
                                                             {0.9, 0, 0, 10.0 / 3, 1, 0.4418},
                                                             {0.9, 1e5, 0, 10.0 / 3, 1, 0.2710},
                                                             {0.9, 1e6, 0, 100.0 / 3, 1, 0.0255}}));
  const SpacetimeOf<Mapped<Mapped<BoyerLindquist, LogRadius>, EquatorialTheta>> space(
      {{BoyerLindquist{a}, {}}, {0.1}});
  const Grid grid = modified_sphere(64, 60);
  const UnfoldedGrid images = unfolded(space, grid);
  const ImagePlane plane(space, grid, {.inclination = pi / 3, .distance = 1e5});
  const double cm = 1 / Units{4.063e6}.cm();
  const Raster raster{30, 40};
  double sum = 0, transmitted = 1;
  auto shine = [&, A = A, alpha = alpha, h = h, l0 = l0](const Segment& segment) {
    const Point at = space.point(segment.mean.x);
    const double R = at.x.x * std::sin(at.x.y), l = l0 * R * std::sqrt(R) / (1 + R);
    const double speed = at.lapse * l / std::sqrt(at.g.ss.zz) / (1 + l * at.g.ts.z / at.g.ss.zz);
    const double doppler = (1 - speed * segment.mean.direction.z) / std::sqrt(1 - speed * speed);
    const double x = segment.mean.energy * doppler;  // the comoving frequency, over 230 GHz
    const double n = 3e-18 * std::exp(-(square(at.x.x / 10) + square(h * std::cos(at.x.y))) / 2);
    const double column = n * std::pow(x, -alpha) * doppler * segment.length * cm;
    const double depth = A * std::pow(x, -2.5) * column, absorbed = layer_of(depth).absorbed;
    sum += transmitted * column * (depth > 0 ? absorbed / depth : 1) / (x * x * x);
    transmitted *= 1 - absorbed;
  };
  Box{{}, {raster.pixels, raster.pixels, 1}}.for_each([&](const Index& pixel) {
    CellWalk walk;
    transmitted = 1;
    trace_back(space.metric, plane.photon(raster.at(pixel[0]), raster.at(pixel[1])), 1, {1, 70},
               [&](int, const RayArc& arc) { return walk.follow(images, arc, shine), true; });
  });
  CHECK(1e23 * sum * square(raster.pixel() * cm / (7778 * 3.085678e18)) ==
        Approx(jansky).epsilon(0.02));
}

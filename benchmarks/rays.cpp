// Null geodesics in modified Kerr-Schild coordinates, for the camera of Gold et al. (2020).
#include <benchmark/benchmark.h>

#include "m1rad/diagnostics/observer.hpp"
#include "m1rad/metric/maps.hpp"

namespace {

using namespace m1rad;
using namespace m1rad::detail;

void geodesics(benchmark::State& state) {
  const SpacetimeOf<Mapped<Mapped<KerrSchild, LogRadius>, EquatorialTheta>> space(
      {{KerrSchild{0.9}, {}}, {0.3}});
  const Grid grid{{64, 0, std::log(1000.0)}, {64, 0, 1}, {1, 0, 2 * std::numbers::pi}};
  const ImagePlane plane(space, grid, {.inclination = std::numbers::pi / 3, .distance = 1000});
  const Raster raster{30, 64};
  double steps = 0;
  for ([[maybe_unused]] auto each : state) {
    Box{{}, {raster.pixels / pack_width, raster.pixels, 1}}.for_each([&](const Index& pack) {
      trace_back(space.metric, photons_from(plane, raster, pack[0] * pack_width, pack[1]),
                 all_lanes<Pack>, {raster.pixel(), 1000},
                 [&steps](int /*lane*/, const RayArc& /*arc*/) { return ++steps > 0; });
    });
  }
  state.SetItemsProcessed(state.iterations() * raster.pixels * raster.pixels);
  state.counters["steps"] = steps / static_cast<double>(state.items_processed());
}

BENCHMARK(geodesics);

}  // namespace

// Checkpoints with intensities, and from M1.
#if __has_include(<hdf5.h>)
#include "io/scratch.hpp"
#include "m1rad/io/checkpoint.hpp"
#include "ordinates/solvers.hpp"
#include "support/refusal.hpp"

using namespace ordinates;

namespace {

template <class Closure>
auto star() {
  using Star =
      typename Solver<SphericalMinkowski, Closure, Minmod,
                      OpacityPerMass>::template With<FixedGasAndTemperature, RadiativeViscosity>;
  const Axis radius{
      32, 1, 3, {}, {}, RadiationBoundary::temperature(1), RadiationBoundary::vacuum()};
  return Star({.grid = {radius, equator, around}, .opacity = {0, 0}}, dark);
}

}  // namespace

TEST_CASE("ordinates go on from a checkpoint of M1, with its moments") {
  const Scratch scratch;
  auto first = star<M1>();
  first.advance(5);
  write_checkpoint(first, "m1.h5");
  auto second = star<Ordinates<80>>();
  restart(second, "m1.h5");
  const Index cell{7, 0, 0};
  double E = 0, F = 0;
  for (std::size_t i = 0; i < second.directions().size(); ++i) {
    const auto& [n, solid_angle] = second.directions()[i];
    E += solid_angle * second.intensities(cell)[i],
        F += solid_angle * second.intensities(cell)[i] * n.x;
  }
  CHECK(second.totals().energy == first.totals().energy);
  CHECK(E == Approx(first.state(cell).Ehat).epsilon(1e-12));
  CHECK(F == Approx(first.state(cell).Fhat.x).epsilon(1e-10));
  second.advance(12);
  CHECK(second.flow(0, 32).radiation_energy == Approx(pi).epsilon(0.01));

  write_checkpoint(second, "ordinates.h5");
  auto finer = star<Ordinates<160>>();
  CHECK_THAT(refusal([&] { restart(finer, "ordinates.h5"); }), containing("86 ordinates"));
  CHECK_THAT(refusal([&] { restart(first, "ordinates.h5"); }), containing("another closure"));
}
#endif
